"""Finding the row of headings, under any titles, and what it says of the columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, zip_longest

from data_contracts.reading.cells import shown
from data_contracts.reading.date_forms import meanings, month_number
from data_contracts.reading.formats.grid import Grid
from data_contracts.reading.headings import Matching, key_of, match
from data_contracts.reading.options import ReadOptions
from data_contracts.reading.profiles import Profile, choose_profile, keys_of
from data_contracts.reading.vocabulary import AMOUNT_WORDS, HELPERS
from data_contracts.schema import Kind, Table

AMOUNTS = {"demand": "quantity", "maintenance": "count"}
"""The tables that may have a column for each period, and what those columns hold."""
YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_FIGURE = re.compile(r"[-+(]?\d[\d .,:/'\u066b-]*\)?")
_TIME = re.compile(r"[T ]\d\d?:\d\d.*")
_BARE_WEEK = re.compile(r"(?i)(?:w|wk|week|cw|kw|s|sem)\.? ?\d\d?")
_UNNAMED = ("", "unnamed0")
_ROWS_AFTER_A_WEAK_FIT = 25


@dataclass(frozen=True)
class Header:
    grid: Grid
    table: Table
    top: int
    start: int
    """The rows of the grid from ``top`` up to here hold the headings."""
    spellings: list[list[str]]
    """For each place, the ways to read its heading: over two rows there are three."""
    matching: Matching
    periods: dict[int, str]
    """By place, the period that a column stands for. It may lack its year."""
    profile: Profile

    @cached_property
    def headings(self) -> list[str]:
        return [" ".join(shown("".join(ways[:1])).split()) for ways in self.spellings]

    @property
    def columns(self) -> dict[str, int]:
        return self.matching.columns

    @property
    def key(self) -> str:
        """The column that says what a row is about."""
        return _key(self.table)

    @property
    def missing(self) -> list[str]:
        present = set(self.columns)
        if present & {"month", "week", "day"}:
            present.add("date")
        if self.periods and (self.key in present or len(self.periods) > 1):
            present |= {"date", AMOUNTS[self.table.name]}
        return [c.name for c in self.table.columns if c.required and c.name not in present]

    @cached_property
    def score(self) -> tuple[int, float]:
        vague = sum(self.matching.is_loose(name) or name == "lead_time" for name in self.columns)
        # "Part" above "number" is one heading, and not a part called "number".
        ways = self.spellings[self.columns[self.key]] if self.key in self.columns else []
        whole = len(ways) > 1 and all(ways) and _is_key(ways[0], self.table)
        periods = len(self.periods) if ways else 0
        return -len(self.missing), len(self.columns) + periods - vague / 2 + whole / 4

    def heading(self, name: str) -> str:
        return self.headings[self.columns[name]]


def find_header(grid: Grid, table: Table, options: ReadOptions) -> Header | None:
    """The best row of headings, even if it lacks a column. None if the grid is empty."""
    best, last = None, len(grid.head)
    for row, cells in enumerate(grid.head):
        if row > last:
            break
        for rows, spellings in _readings(grid.head, row, table):
            header = _header(grid, table, row, row + rows, spellings, options)
            if best is None or header.score > best.score:
                best = header
                if not header.missing:
                    # "Part:, 4711" in a block of titles fits too, so a weak fit is not the end.
                    strong = header.score[1] >= 3 and not any(c.endswith(":") for c in cells)
                    last = row + (1 if strong else _ROWS_AFTER_A_WEAK_FIT)
    return best


def as_table(header: Header, table: Table, options: ReadOptions) -> Header:
    """The columns beside a wide sheet's periods, read as another table of the same parts."""
    spellings = [[] if p in header.periods else ways for p, ways in enumerate(header.spellings)]
    other = _header(header.grid, table, header.top, header.start, spellings, options)
    for name in ("sku", "location"):
        other.columns.pop(name, None)
        if name in header.columns:
            other.columns[name] = header.columns[name]
    return replace(other, profile=header.profile)


def _key(table: Table) -> str:
    return next(c.name for c in table.columns if c.required and c.kind is Kind.TEXT)


def _readings(
    head: list[list[str]], row: int, table: Table
) -> Iterator[tuple[int, list[list[str]]]]:
    """The row as headings on its own, and together with the next: how many rows, and spellings."""
    upper = head[row]
    if not any(upper):
        return
    yield 1, [[cell] for cell in upper]
    lower = head[row + 1] if row + 1 < len(head) else []
    years = [cell for cell in upper if YEAR.fullmatch(cell)]
    if not any(lower) or (not years and any(map(_FIGURE.fullmatch, lower))):
        return
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    if any(below and _names_key(above, below, table) for above, below in pairs):
        return
    # A heading that is merged across columns stands in the first of them only.
    uppers = [str(above) for above, _ in pairs]
    spread: Iterator[str] = accumulate(uppers, lambda before, above: above or before)
    yield (
        2,
        [
            [f"{group} {below}".strip(), below, above] if below and below != above else [above]
            for group, (above, below) in zip(spread, pairs, strict=True)
        ],
    )


def _names_key(above: str, below: str, table: Table) -> bool:
    """Whether ``above`` is the whole heading of the key, which makes ``below`` data."""
    together = _is_key(f"{above} {below}", table) or _is_key(below, table)
    return _is_key(above, table) and not together


def _is_key(heading: str, table: Table) -> bool:
    found = match([[heading]], table, {}, {})
    return _key(table) in found.columns and not found.is_loose(_key(table))


def _header(
    grid: Grid, table: Table, top: int, start: int, spellings: list[list[str]], options: ReadOptions
) -> Header:
    keys = {key_of(way) for ways in spellings for way in ways}
    below = {key_of(cell) for row in grid.head[start : start + 5] for cell in row[:40]}
    profile = choose_profile(options.profile, keys, below)
    mapped = options.columns.get(table.name, {})
    periods = _periods(spellings) if table.name in AMOUNTS else {}
    chosen = set(keys_of(filter(None, mapped.values())))
    periods = {place: text for place, text in periods.items() if key_of(text) not in chosen}

    names = {*table.names, *HELPERS.get(table.name, ())}
    names |= profile.fields if table.name == "demand" else set()
    profiled = {name: keys_of(known) for name, known in profile.headings.items() if name in names}
    measure = profile.measure(keys) if table.name == "demand" else None
    if measure:
        profiled |= {"quantity": keys_of(measure.quantity), "unit": keys_of(measure.unit)}
    named = [[] if place in periods else ways for place, ways in enumerate(spellings)]
    matching = match(named, table, mapped, profiled)
    columns = matching.columns
    if measure and "unit" in columns and not matching.is_certain("unit"):
        del columns["unit"]

    is_long = {"date", AMOUNTS.get(table.name)} <= columns.keys()
    # One date among figures is a row of data.
    doubtful = "date" in columns or any(_FIGURE.fullmatch(way) for ways in named for way in ways)
    if len(periods) < (3 if is_long else 2 if doubtful else 1):
        periods = {}
    if periods:
        unread = ["date", "month", "week", "day", "transaction_id", "inflow", AMOUNTS[table.name]]
        unread += ["year"] * all(
            meanings(text) or meanings(text, True) for text in periods.values()
        )
        if len(periods) > 1 and key_of(spellings[0][0]) in _UNNAMED:
            columns.setdefault(_key(table), 0)
            matching.ranks.setdefault(_key(table), 0)
    elif "date" in columns and not (
        matching.is_loose("date") and columns.keys() & {"month", "week"}
    ):
        unread = ["year", "month", "week", "day"]
    else:
        unread = ["date"]
    if columns.keys() & {"lead_time_days", "lead_time_weeks", "lead_time_months"}:
        unread += ["lead_time", "lead_time_workdays"]
    for name in unread:
        columns.pop(name, None)
    return Header(grid, table, top, start, spellings, matching, periods, profile)


def _periods(spellings: Sequence[Sequence[str]]) -> dict[int, str]:
    dated, yearless = {}, {}
    for place, ways in enumerate(spellings):
        # The upper row alone does not count: under "Jan-25" may stand a quantity or a value.
        texts = [_without_amount_words(way) for way in ways[:2]]
        if text := next((t for t in texts if meanings(t) or meanings(t, True)), None):
            dated[place] = text
        elif month_number(texts[-1]) or _BARE_WEEK.fullmatch(texts[-1]):
            yearless[place] = texts[-1]
    return dated if len(dated) >= len(yearless) or len(yearless) < 2 else yearless


def _without_amount_words(heading: str) -> str:
    """ "Qty Jan-25" is "Jan-25", and so is "Jan-25 (pcs)"."""
    words = re.split(r"([^\W\d_]+)", _TIME.sub("", heading[:80]))
    kept = "".join(word for word in words if not re.fullmatch(AMOUNT_WORDS, key_of(word)))
    return re.sub(r"^X(?=\d{4})", "", kept.strip(" _-:()[]\n"))
