"""Files become extracts."""

import json
from dataclasses import asdict, replace
from datetime import datetime

import pandas as pd

from data_contracts.inputs import INPUTS
from data_contracts.reading import Extract, describe, read_extract
from sparecast.errors import InputError
from tasks.step import step
from warehouse import extracts
from warehouse.arrivals import Arrival, Sources, find_arrivals
from warehouse.inputs import replaced_rows
from warehouse.outgoing import sha256_of
from warehouse.workspace import Run


@step("Look for new files")
def find_new_files(run: Run, sources: Sources) -> tuple[list[tuple[Arrival, str]], list[int]]:
    """The files to read, with their hashes, and the extracts that named files already are."""
    today = datetime.now(run.settings.input.zone).date()
    arrivals, notices = find_arrivals(run.project, sources, today)
    run.notify(notices)
    known, options = extracts.known_extracts(run), run.settings.input.model_dump_json()
    new: dict[tuple[str | None, str], tuple[Arrival, str]] = {}
    named: list[int] = []
    for arrival in arrivals:
        sha256 = sha256_of(arrival.path)
        earlier = extracts.readings_of(known, arrival, sha256)
        if earlier.empty or (arrival.named and options not in set(earlier["read_options"])):
            new[arrival.table, sha256] = arrival, sha256
        elif arrival.named:
            named += earlier["extract_id"].tolist()
            run.notify([_unchanged(arrival)], "info")
    return list(new.values()), named


@step("Read {arrival.path.name}")
def read_file(run: Run, arrival: Arrival, sha256: str) -> tuple[list[int], list[int]]:
    """The new extracts that the file gives, and any earlier ones that it turns out to be."""
    known = extracts.known_extracts(run)
    table = INPUTS[arrival.table] if arrival.table else None
    extract = read_extract(arrival.path, table, run.settings.input, extracts.layouts(known))
    if sha256_of(arrival.path) != sha256:
        raise InputError(f"{arrival.path} changed while it was read. Wait until it is complete.")

    earlier = extracts.readings_of(known, replace(arrival, table=extract.table.name), sha256)
    sheets = earlier["layout"].map(lambda layout: json.loads(layout).get("sheet"))
    same_sheet = [sheet == extract.layout.get("sheet") for sheet in sheets]
    replaces = max(earlier.loc[same_sheet, "extract_id"].tolist(), default=None)
    if replaces is not None and extracts.has_rows(run, replaces, extract):
        run.notify([_unchanged(arrival)], "info")
        return [], [replaces]

    number = max(known["extract_id"].tolist(), default=0) + 1
    _stage(run, number, arrival, sha256, extract, replaces)
    if extract.parts is not None:
        _stage(run, number + 1, replace(arrival, appended=True), sha256, extract.parts, None)
    name = arrival.path.name
    run.notify([f"{name}: {line}" for line in describe(extract)], "info")
    run.notify(f"{name}: {warning}" for warning in extract.warnings)
    if replaces is not None:
        run.notify([f"{name} reads differently now; the new reading replaces extract {replaces}."])
    return [number, number + 1] if extract.parts else [number], []


@step("Match overlapping extracts")
def match_extracts(run: Run, new: list[int]) -> None:
    if count := replaced_rows(run, new):
        rows = "1 earlier demand row was" if count == 1 else f"{count:,} earlier demand rows were"
        run.notify([f"{rows} replaced by a newer extract. --append would add instead."], "info")


def _stage(
    run: Run, number: int, arrival: Arrival, sha256: str, extract: Extract, replaces: int | None
) -> None:
    if extract.faults:
        run.write(extracts.FAULTS, pd.DataFrame(map(asdict, extract.faults)), number)
    extracts.stage(run, number, arrival, sha256, extract, replaces)


def _unchanged(arrival: Arrival) -> str:
    return f"{arrival.path.name} was ingested before, and changes nothing."
