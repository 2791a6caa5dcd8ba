"""Sheets with a column for each period, unfolded into a row for each part and period."""

import re
from collections.abc import Mapping

import numpy as np

from data_contracts.faults import refusal
from data_contracts.reading.cells import Cells
from data_contracts.reading.clock import Days
from data_contracts.reading.date_forms import meanings
from data_contracts.reading.dates import Dates, check_span, choose_order, composed, day_of
from data_contracts.reading.header import AMOUNTS, YEAR, Header
from data_contracts.reading.tally import Field, Tally
from sparecast.errors import InputError
from sparecast.periods import Period

_ZERO = r"-?0*[.,\x{66b}]?0*|–|—"


def unfold(
    header: Header, fields: Mapping[str, Field], columns: Mapping[int, Cells], tally: Tally
) -> tuple[dict[str, Field], Tally]:
    """The cells that are not zero, and enough zeros to keep every part and period known."""
    places, count = list(header.periods), len(tally.numbers)
    cells = Cells.stacked([columns[place] for place in places]).distinct()
    shape = (len(places), count)
    written = ~cells.empty.reshape(shape) & tally.wanted
    taken = written & ~cells.matching(_ZERO).reshape(shape)
    # Blank columns at the end are months still to come, not quiet ones.
    filled = np.flatnonzero(written.any(axis=1))
    years = fields["year"].cells.distinct() if "year" in fields else Cells.blank(count)
    if count:
        for year in np.unique(years.codes[tally.wanted]):
            of_year = written & (years.codes == year)
            quiet = of_year.any(axis=1) & ~(taken & of_year).any(axis=1)
            taken[quiet, of_year[quiet].argmax(axis=1)] = True
        taken[filled[0] if filled.size else 0] |= tally.wanted & ~taken.any(axis=0)
    row, column = np.nonzero(taken.T)

    headings = Cells.of([header.headings[place] for place in places]).take(column)
    amounts = cells.take(column * count + row).replaced(f"^(?:{_ZERO})$", "0")
    unfolded = {name: Field(f.heading, f.cells.take(row)) for name, f in fields.items()}
    unfolded[AMOUNTS[header.table.name]] = Field("of the periods", amounts, headings)
    if "year" in unfolded:
        months = Field("period", Cells.of(list(header.periods.values())).take(column))
        unfolded["date"] = composed([unfolded.pop("year"), months])
    else:
        unfolded["date"] = Field("period", Cells.of(_labels(header, tally)).take(column))
        _warn_of_repeats(header, fields, tally)
    tally.layout["shape"] = "a column for each period"
    return unfolded, tally.of_rows(tally.numbers[row])


def _labels(header: Header, tally: Tally) -> list[str]:
    """Each column's period in ISO form."""
    texts = list(header.periods.values())
    if not (meanings(texts[0]) or meanings(texts[0], True)):
        texts = [f"{_year_in_titles(header, tally)}-{text}" for text in texts]
    row = tally.numbers[0] - 1 if len(tally.numbers) else header.start
    account = tally.of_rows(np.full(len(texts), row))
    account.faults = []
    names = Cells.of([header.headings[place] for place in header.periods])
    field = Field("headings", Cells.of(texts), names)
    dates = Dates.of(field, account)
    days = dates.read(choose_order([dates], account, regular=True), account, required=True)
    check_span(days, field, account)
    if account.faults:
        raise InputError(str(refusal("", account.faults)).removeprefix(", "))
    tally.dotted_dates = dates.dotted
    _check_steps(header, days, tally)
    period = Period.MONTH if _are_month_edges(days) else dates.period
    return [period.label(number) for number in period.numbers(days.astype("datetime64[D]"))]


def _are_month_edges(days: Days) -> bool:
    """Whether all are the first days of months, or all the last."""
    edges = [{day_of(day + shift).day for day in days} for shift in (0, 1)]
    return len(days) > 1 and {1} in edges


def _year_in_titles(header: Header, tally: Tally) -> str:
    titles = [header.grid.sheet, *(c for row in header.grid.head[: header.start] for c in row)]
    years = {year for title in titles for year in YEAR.findall(title)}
    first = next(iter(header.periods.values()))
    if len(years) == 1:
        year = years.pop()
        dated = [meanings(f"{year}-{text}") for text in header.periods.values()]
        days = [meant.days["ymd"] for meant in dated if meant]
        if days == sorted(days):
            tally.warnings.append(f"The periods have no year, so the title's {year} was taken.")
            return str(year)
    raise InputError(
        f'the heading "{first}" has no year.\n'
        "Fix: write the headings as 2026-11 or Nov 2026, or add a column Year."
    )


def _check_steps(header: Header, days: Days, tally: Tally) -> None:
    """Periods must differ and be at most months. A gap is quiet unless a heading was not read."""
    order = np.argsort(days, kind="stable")
    places = np.array(list(header.periods))[order]
    steps = np.diff(days[order])
    for place in (min(places) - 1, max(places) + 1):
        beside = header.headings[place] if 0 <= place < len(header.headings) else ""
        if re.search(r"\d\d", beside) and not re.search("(?i)tot|sum|gesamt|ytd", beside):
            tally.warnings.append(f'The heading "{beside}" is not a period, and was not read.')
    if not steps.size:
        return

    def pair(step: int) -> str:
        return f'"{header.headings[places[step]]}" and "{header.headings[places[step + 1]]}"'

    if steps.min() == 0:
        raise InputError(
            f"the columns {pair(int(steps.argmin()))} are the same period.\n"
            "Fix: keep one column for each period."
        )
    if steps.size > 1 and steps.min() > 80 and np.ptp(steps) <= 3:
        raise InputError(
            f"the columns {pair(0)} are quarters or years, or days without a year.\n"
            "Fix: export months, weeks or days, with headings such as 2026-11."
        )
    usual = 31 if steps.min() >= 28 else 7 if steps.min() >= 7 else steps.max()
    gaps = np.flatnonzero(steps > usual)
    for step in gaps.tolist():
        left, right = sorted(places[step : step + 2])
        between = [p for p in range(left + 1, right) if p not in header.periods]
        if between and header.headings[between[0]] and len(between) == right - left - 1:
            raise InputError(
                f'the heading "{header.headings[between[0]]}" stands between {pair(step)}, but is '
                "not a period.\nFix: write it like the others."
            )
    if gaps.size:
        unit = Period.MONTH if usual == 31 else Period.WEEK
        after = day_of(days[order][gaps[0]])
        tally.warnings.append(
            f"There is no column for the {unit} after {after}. It counts as one without demand."
        )


def _warn_of_repeats(header: Header, fields: Mapping[str, Field], tally: Tally) -> None:
    key = fields[header.key]
    others = [fields[name].cells for name in ("location", "unit", "movement") if name in fields]
    parts = Cells.joined([key.cells, *others], "\n").distinct()
    repeated = parts.spread(parts.counts(tally.wanted) > 1) & ~key.cells.empty
    tally.warn(repeated, key, "is on several rows, which were added up")
