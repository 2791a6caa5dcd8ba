"""What is new about each file. Files stay in the inbox, so a run recalls what the last saw."""

from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from pathlib import Path

import pandas as pd

from data_contracts.records import INBOX_FILES
from warehouse.arrivals import Arrival, Sources, find_arrivals
from warehouse.extracts import in_use, known_extracts, readings_of
from warehouse.outgoing import sha256_of
from warehouse.workspace import Run

_Listing = dict[str, tuple[str, int]]
"""By its path in the inbox, a file's hash and the time at which it was written."""


class Change(Enum):
    UNREAD = auto()
    """Its bytes are new, or it is named with other settings for reading it."""
    BACK = auto()
    """Its bytes are known, and it is named, or is in a place of the inbox where it was not."""
    TOUCHED = auto()
    """It was written again, with the same bytes in the same place."""


@dataclass(frozen=True)
class Found:
    arrival: Arrival
    sha256: str
    change: Change
    extract_ids: tuple[int, ...] = ()
    """What it has been read as."""


@dataclass(frozen=True)
class Survey:
    found: list[Found]
    """The files that have arrived, in their order."""
    listing: _Listing
    notices: list[str]

    def record(self, run: Run) -> None:
        # The row without a path tells an empty inbox from a run that did not look.
        rows = [("", None, 0), *((path, *facts) for path, facts in self.listing.items())]
        run.write(INBOX_FILES, pd.DataFrame(rows, columns=INBOX_FILES.names))


def survey(run: Run, sources: Sources) -> Survey:
    today = datetime.now(run.settings.input.zone).date()
    arrivals, notices = find_arrivals(run.project, sources, run.settings.inbox, today)
    known, options = known_extracts(run), run.settings.input.model_dump_json()
    last = _last_listing(run, known)
    # A file that this run does not look at keeps its entry.
    listing = {path: facts for path, facts in last.items() if (run.project.inbox / path).exists()}
    found: dict[tuple[str | None, str], Found] = {}
    for arrival in arrivals:
        written, sha256 = arrival.path.stat().st_mtime_ns, sha256_of(arrival.path)
        place = _place_in_inbox(run, arrival.path)
        if place:
            listing[place] = sha256, written
        earlier = readings_of(known, arrival, sha256)
        was_sha256, was_written = last.get(place, ("", 0))
        if earlier.empty or (arrival.named and options not in set(earlier["read_options"])):
            change = Change.UNREAD
        elif arrival.named or was_sha256 != sha256:
            change = Change.BACK
        elif was_written not in (written, 0):
            change = Change.TOUCHED
        else:
            continue
        usable = in_use(known)["extract_id"]
        ids = earlier.loc[earlier["extract_id"].isin(usable), "extract_id"].tolist()
        found.pop((arrival.table, sha256), None)  # of two copies, the later one counts
        found[arrival.table, sha256] = Found(arrival, sha256, change, tuple(ids))
    return Survey(list(found.values()), listing, notices)


def _place_in_inbox(run: Run, path: Path) -> str:
    inbox, file = run.project.inbox.resolve(), path.parent.resolve() / path.name
    return file.relative_to(inbox).as_posix() if file.is_relative_to(inbox) else ""


def _last_listing(run: Run, known: pd.DataFrame) -> _Listing:
    with run.warehouse() as connection:
        rows = connection.sql(
            """select path, sha256, modified_ns from inbox_files where run_id = (
                select arg_max(run_id, started_at) from runs semi join inbox_files using (run_id)
            )"""
        ).fetchall()
    if rows:
        return {path: (sha256, written) for path, sha256, written in rows if path}
    # Format 1 kept no listing. There a file held what was last read under its name, if anything.
    last_read = dict(zip(known["file_name"], known["sha256"], strict=True))
    return {
        _place_in_inbox(run, path): (last_read.get(path.name) or sha256_of(path), 0)
        for path in run.project.inbox.rglob("*")
        if path.is_file()
    }
