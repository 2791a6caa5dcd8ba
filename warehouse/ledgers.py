"""Ledgers on their way in: what each new extract covers, and what it takes out of force."""

from datetime import date, timedelta
from typing import Any

import pandas as pd

from data_contracts.records import SPELLINGS
from sparecast.pages.formats import amount, counted
from sparecast.periods import Period
from warehouse.connection import Connection
from warehouse.cover import covered_days
from warehouse.extracts import amend, in_use, known_extracts, with_staged
from warehouse.holds.findings import Finding
from warehouse.inputs import define_inputs
from warehouse.lineage import rows_of
from warehouse.spellings import find_spellings
from warehouse.sql import sql_file
from warehouse.workspace import Run, query_frame

_Record = dict[Any, Any]
"""An extract's row in ``extracts``."""

_STRAYS_SHOWN = 3
_FEWEST_LOST = 5
"""Losing fewer rows than this is a correction, whatever their share."""


def take_ledgers(run: Run, new: range) -> list[Finding]:
    """Settle the days that each of the staged extracts covers, against the extracts before it."""
    known = known_extracts(run)
    known = known[known["extract_id"] < new.stop]
    dated = known[known["table_name"].isin(("demand", "maintenance")) & known["first_date"].notna()]
    findings, removals = [], []
    for record in dated[dated["extract_id"] >= new.start].to_dict("records"):
        so_far = in_use(known[known["extract_id"] <= record["extract_id"]])
        ledger = so_far.loc[so_far["table_name"] == record["table_name"], "extract_id"].tolist()
        spellings = _spellings(run, so_far) if len(ledger) > 1 else None
        findings += _settle_cover(run, record, ledger[:-1], spellings)
        if record["table_name"] == "demand" and len(ledger) > 1 and not record["appended"]:
            before, after = (_by_month(run, ids, spellings) for ids in (ledger[:-1], ledger))
            kept = after[after["extract_id"] != record["extract_id"]]
            removed = _monthly(before).sub(_monthly(kept), fill_value=0)
            removals.append((record, removed[removed["rows"] > 0]))
    if count := sum(removed["rows"].sum() for _, removed in removals):
        rows = (
            "1 earlier demand row was" if count == 1 else f"{count:,.0f} earlier demand rows were"
        )
        run.notify([f"{rows} replaced by a newer extract. --append would add instead."], "info")
    for record, removed in removals:
        # A later file may bring what this one lacks, as when a cut copy is followed by a whole one.
        brought = _monthly(after[after["extract_id"] >= record["extract_id"]])
        findings += _losses(record["file_name"], removed, brought)
    return findings


def _spellings(run: Run, extracts: pd.DataFrame) -> pd.DataFrame:
    """A part that a new extract spells anew still has its earlier rows replaced."""
    with with_staged(run) as connection:
        define_inputs(connection, extracts["extract_id"].tolist())
        spellings = find_spellings(connection).table
    run.write(SPELLINGS, spellings)
    return spellings


def _settle_cover(
    run: Run, record: _Record, earlier: list[int], spellings: pd.DataFrame | None
) -> list[Finding]:
    number, table = record["extract_id"], record["table_name"]
    with with_staged(run) as connection:
        define_inputs(connection, [] if record["appended"] else earlier, spellings)
        connection.execute(
            f"create temp view new as from given_{table} where extract_id = {number}"
        )
        first, last = _cover(connection, record)
        strays = _strays(connection, record, first, last)
    amend(run, number, first_date=first, last_date=last)
    return [Finding(strays, holds=False)] if strays else []


def _cover(connection: Connection, record: _Record) -> tuple[date, date]:
    table = record["table_name"]
    days = _counts(connection, "select date, count(*) as rows from new group by date")
    # Rows that are not demand, and the empty periods of a wide sheet, also speak for their days.
    ends = pd.Series(1, pd.DatetimeIndex([record["first_date"], record["last_date"]]).unique())
    brought = days.combine_first(ends).sort_index()
    is_monthly = _are_monthly(days.index if len(days) > 1 else brought.index)
    if table == "demand":
        # A total stands for all of its part's rows in the month.
        rows = "distinct sku, location, date_trunc('month', date)" if is_monthly else "date"
        named = (
            "semi join new on new.sku = old.sku and new.location is not distinct from old.location"
        )
        source = f"select {rows} as date from current_demand as old {named}"
        if is_monthly:
            brought.index = pd.DatetimeIndex(brought.index).to_period("M").to_timestamp()
    else:
        # Only what was done is history. Tasks to come may be moved or dropped at will.
        source = (
            f"select date from current_maintenance where date < '{record['known_at']:%Y-%m-%d}'"
        )
    in_force = _counts(connection, f"select date, count(*) as rows from ({source}) group by date")
    first, last = covered_days(brought.groupby(level=0).sum(), in_force)
    if table == "maintenance":
        last = record["last_date"]
    body = days.loc[first:last].index.union([first, last])
    if (is_monthly and len(brought) > 1) or _are_monthly(body):
        return first.date().replace(day=1), Period.MONTH.last_day(Period.MONTH.number(last))
    return first.date(), last.date()


def _are_monthly(days: "pd.Index[Any]") -> bool:
    """Monthly totals cover whole months, whichever end they are dated at."""
    return len(days) > 1 and any(
        ((pd.DatetimeIndex(days) + timedelta(days=shift)).day == 1).all() for shift in (0, 1)
    )


def _counts(connection: Connection, query: str) -> "pd.Series[int]":
    return query_frame(connection, query).set_index("date")["rows"].sort_index()


def _strays(connection: Connection, record: _Record, first: date, last: date) -> str | None:
    subject = "sku" if record["table_name"] == "demand" else "task"
    rows = rows_of(
        connection,
        f"""select source_row, {subject} as subject, date, count(*) over () as count from new
        where date not between ? and ? order by source_row limit {_STRAYS_SHOWN}""",
        first,
        last,
    )
    if not rows:
        return None
    count = rows[0]["count"]
    shown = [f"row {row['source_row']} ({row['subject']} on {row['date']})" for row in rows]
    return (
        f"{record['file_name']} covers {first} to {last}, and has {counted(count, 'stray row')} "
        f"outside that: {', '.join(shown)}{', …' if count > len(rows) else ''}. A stray row is "
        "added and replaces nothing, and it does not lengthen the history. Check its date."
    )


def _by_month(run: Run, extract_ids: list[int], spellings: pd.DataFrame | None) -> pd.DataFrame:
    with with_staged(run) as connection:
        define_inputs(connection, extract_ids, spellings)
        return query_frame(connection, sql_file("demand_by_month"))


def _monthly(totals: pd.DataFrame) -> pd.DataFrame:
    return totals.groupby("month")[["rows", "units"]].sum()


def _losses(file: str, removed: pd.DataFrame, brought: pd.DataFrame) -> list[Finding]:
    """The months from which an extract takes far more than it brings, in rows and in units."""
    brought = brought.reindex(removed.index, fill_value=0)
    thinned = (2 * brought < removed).all(axis=1)
    lost, gained = removed[thinned].sum(), brought[thinned].sum()
    if lost["rows"] - gained["rows"] < _FEWEST_LOST:
        return []
    months = [f"{month:%Y-%m}" for month in removed.index[thinned]]
    message = (
        f"{file} would replace {counted(lost['rows'], 'earlier row')} with {amount(lost['units'])} "
        f"units in {' to '.join(dict.fromkeys([months[0], months[-1]]))}, and brings only "
        f"{counted(gained['rows'], 'row')} with {amount(gained['units'])} units for those dates. "
        "Export it again in full, or give --append if it only adds late postings."
    )
    return [Finding(message, holds=True)]
