"""Files become extracts.

The flow hands out the numbers of new extracts, so that a task that is tried again overwrites what
it staged before.
"""

import json
from dataclasses import asdict, replace

import pandas as pd

from data_contracts.inputs import INPUTS
from data_contracts.reading import Extract, describe, read_extract
from sparecast.errors import InputError
from tasks.step import step
from warehouse import extracts, inbox
from warehouse.arrivals import Arrival, Sources
from warehouse.holds.findings import hold_or_warn
from warehouse.inbox import Change, Found
from warehouse.ledgers import take_ledgers
from warehouse.outgoing import sha256_of
from warehouse.snapshots import take_snapshots, unchanged
from warehouse.workspace import Run


@step("Look for new files")
def find_new_files(run: Run, sources: Sources) -> tuple[list[Found], int]:
    """The files that have arrived, and the number for the first new extract."""
    survey = inbox.survey(run, sources)
    survey.record(run)
    run.notify(survey.notices)
    return survey.found, max(extracts.known_extracts(run)["extract_id"].tolist(), default=0) + 1


@step("Read {found.arrival.path.name}")
def read_file(run: Run, found: Found, number: int) -> Found:
    """The file with its new extracts, from ``number`` on, or with one that it turns out to be."""
    arrival, sha256, known = found.arrival, found.sha256, extracts.known_extracts(run)
    known = known[known["extract_id"] < number]
    table = INPUTS[arrival.table] if arrival.table else None
    layouts = extracts.layouts(known, run, arrival.path.name)
    extract = read_extract(arrival.path, table, run.settings.input, layouts)
    if sha256_of(arrival.path) != sha256:
        raise InputError(f"{arrival.path} changed while it was read. Wait until it is complete.")

    earlier = extracts.readings_of(known, replace(arrival, table=extract.table.name), sha256)
    sheets = earlier["layout"].map(lambda layout: json.loads(layout).get("sheet"))
    same_sheet = [sheet == extract.layout.get("sheet") for sheet in sheets]
    replaces = max(earlier.loc[same_sheet, "extract_id"].tolist(), default=None)
    if replaces is not None and extracts.has_rows(run, replaces, extract):
        return replace(found, change=Change.BACK, extract_ids=(replaces,))

    _stage(run, number, arrival, sha256, extract, replaces)
    if extract.parts is not None:
        _stage(run, number + 1, replace(arrival, appended=True), sha256, extract.parts, None)
    name = arrival.path.name
    run.notify([f"{name}: {line}" for line in describe(extract)], "info")
    run.notify(f"{name}: {warning}" for warning in extract.warnings)
    if replaces is not None:
        run.notify([f"{name} reads differently now; the new reading replaces extract {replaces}."])
    return replace(found, extract_ids=(number, number + 1) if extract.parts else (number,))


@step("Match overlapping extracts")
def match_extracts(run: Run, arrived: list[Found], new: range, accept: bool) -> list[int]:
    """Settle what each arrival replaces, and give the snapshots that the user named."""
    known = extracts.known_extracts(run).set_index("extract_id")["table_name"]
    hold_or_warn(run, take_ledgers(run, new), accept)
    repeated = [found for found in arrived if found.change is Change.BACK and found.arrival.named]
    ledgers = [f for f in repeated if known[list(f.extract_ids)].isin(extracts.LEDGERS).any()]
    run.notify(map(unchanged, ledgers), "info")
    return take_snapshots(run, arrived, new.start, new.stop)


def _stage(
    run: Run, number: int, arrival: Arrival, sha256: str, extract: Extract, replaces: int | None
) -> None:
    if extract.faults:
        run.write(extracts.FAULTS, pd.DataFrame(map(asdict, extract.faults)), number)
    extracts.stage(run, number, arrival, sha256, extract, replaces)
