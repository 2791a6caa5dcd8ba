"""The rows of a table that are not data: blanks, repeated headings, totals and notes.

A row is left out only on evidence. What merely looks odd stays, and becomes a fault if it is one.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from data_contracts.reading.cells import Cells
from data_contracts.reading.header import Header
from data_contracts.reading.headings import key_of
from data_contracts.reading.numerals import Numerals
from data_contracts.reading.tally import Field, Tally
from data_contracts.reading.vocabulary import PIVOT_ROWS, TOTAL
from sparecast.arrays import Flags, Floats
from sparecast.errors import InputError

_PLAIN_TOTAL = rf"[* ]*(?:{TOTAL})[ :.*]*"
_NAMED_TOTAL = rf"\*+(?: .*)?|[* ]*(?:{TOTAL})[ :(].*|.*[ :](?:{TOTAL}):?"
_ALL = r"all(?: (?:parts|items|skus|products|materials))?|alle(?: artikel)?|tous|todos"
_STATISTIC = (
    r"average|avg|mean|median|min(?:imum)?|max(?:imum)?|count|st(?:d|andard)?\.? ?dev(?:iation)?"
    r"|durchschnitt|mittelwert|gemiddelde?|moyenne|promedio"
)
_NOTE = (
    r"#\s.*|`+\w*|\(?\d[\d,.]* (?:rows?|records?|lines?|items?|zeilen|regels|lignes|filas)\b.*"
    r"|(?:page|seite|pagina|página) \d.*|\*{2,}.*|(?:notes?|source|quelle|bron|fuente) ?:.*"
    r"|(?:printed|generated|exported|created|run|report|end of|applied filters|erstellt|gedruckt"
    r"|ende der|afgedrukt|imprimé|édité|impreso|generado)[ :].*"
)
_RUN_TOGETHER = r"|.*\d[-./](?:\d\d?|\pL{3})[-./]\d.*[ ,;\t|][-(]?\d[\d.,]*[-)]?(?: .*)?"
_RULE = r"[-=_+: ]*"
_UNIT_OF_COLUMN = r"[-=_+: ]*|\(.*\)|\[.*\]"


def clear_furniture(
    header: Header, columns: Mapping[int, Cells], amounts: Sequence[int], tally: Tally
) -> None:
    """Leave out what is not data. ``amounts`` are the places of the columns that totals add up."""
    key = Field(header.headings[header.label_place], columns[header.label_place])
    filled = sum((~cells.empty).astype(np.int16) for cells in columns.values())
    blank = np.asarray(filled == 0)
    tally.leave_out(blank, "blank")
    _clear_repeats(header, columns, tally)
    dated = [columns[header.columns[n]] for n in ("date", "month", "week") if n in header.columns]
    undated = ~dated[0].matching(r".*\d.*|\pL{3,10}\.?") if dated else np.zeros(len(blank), bool)
    if dated:
        undated |= dated[0].matching(f"{_PLAIN_TOTAL}|{_NAMED_TOTAL}")
    odd = (key.cells.empty | key.cells.matching(_UNIT_OF_COLUMN) | undated) & tally.wanted

    if odd.any():
        ruled = _all_match(list(columns.values()), odd, _RULE)
        tally.leave_out(ruled, "blank")
        first = np.arange(len(odd)) == 0
        wordy = _all_match(list(columns.values()), odd & first, r"\D*|.*(?i:yy|jj).*")
        if "sku" not in header.table.names or header.table["sku"].required:
            tally.leave_out(wordy & key.cells.matching(_UNIT_OF_COLUMN), "units under the headings")
    if header.periods or header.series:
        statistics = key.cells.matching(_STATISTIC)
        parts = tally.wanted & ~(statistics | key.cells.empty | key.cells.matching(_PLAIN_TOTAL))
        tally.leave_out(statistics & (np.cumsum(parts[::-1])[::-1] == 0), "totals")
    _clear_totals(header, columns, key, amounts, undated, tally)
    _clear_notes(header, columns, key, np.asarray(filled == 1) & tally.wanted, blank, tally)


def _all_match(columns: Sequence[Cells], rows: Flags, pattern: str) -> Flags:
    found = rows.copy()
    for cells in columns:
        found[found] = _matching(cells, found, pattern)
    return found


def _matching(cells: Cells, rows: Flags, pattern: str) -> Flags:
    """For a few rows of a column that may have millions of values."""
    return Cells.of(cells.values.take(cells.codes[rows])).matching(pattern)


def _clear_repeats(header: Header, columns: Mapping[int, Cells], tally: Tally) -> None:
    """Each page of a list repeats the headings, and often the titles."""
    for place, above in enumerate(header.grid.head[: header.start]):
        same = tally.wanted
        for column in sorted(columns, key=lambda column: column != header.label_place):
            text = above[column] if column < len(above) else ""
            same = same & columns[column].equal_to(text)
            if not same.any():
                break
        tally.leave_out(same, "repeated headings" if place >= header.top else "titles and notes")


def _clear_totals(
    header: Header,
    columns: Mapping[int, Cells],
    key: Field,
    amounts: Sequence[int],
    undated: Flags,
    tally: Tally,
) -> None:
    """A part may be called TOTAL, so a complete row is a total only if it adds up."""
    plain, named = key.cells.matching(_PLAIN_TOTAL), key.cells.matching(f"{_NAMED_TOTAL}|{_ALL}")
    incomplete = (key.cells.empty | undated) & tally.wanted
    labelled = np.zeros(len(plain), bool)
    for place, cells in columns.items():
        if place not in amounts and incomplete.any():
            labelled[incomplete] |= _matching(cells, incomplete, f"{_PLAIN_TOTAL}|{_NAMED_TOTAL}")
    location = columns.get(header.columns.get("location", -1))
    if location is not None:
        plain = plain | location.matching(_PLAIN_TOTAL)
    has_dates = bool(header.columns.keys() & {"date", "month", "week"})
    unlabelled = key.cells.empty & (undated | (not has_dates)) & tally.wanted
    if "movement" in header.columns:  # A list with subtotals names the part, but no movement.
        unlabelled |= undated & columns[header.columns["movement"]].empty & tally.wanted
    if not (plain | named | unlabelled | labelled).any():
        return
    last = np.arange(len(plain)) == np.flatnonzero(tally.wanted).max(initial=-1)
    # Under a sheet without dates, a last row that says Total needs no proof.
    sure = labelled | (plain & (last | (not amounts)) & (not has_dates))
    tally.leave_out(sure, "totals")

    suspects = (plain | named | unlabelled) & tally.wanted
    if not amounts:
        return
    stacked = Field("", Cells.stacked([columns[place] for place in amounts]))
    numerals = Numerals.of(stacked, np.tile(tally.wanted, len(amounts)))
    groups = [columns[header.columns[n]] for n in ("date", "month") if n in header.columns]
    readings = [
        np.nansum(numerals.values(mark).reshape(len(amounts), -1), axis=0)
        for mark in numerals.proven_mark or ".,"
    ]
    for sums in readings if suspects.any() else ():
        proven = _adding_up(sums * tally.wanted, suspects, [key.cells, *groups], plain | unlabelled)
        tally.leave_out(proven, "totals")
    tally.warn(plain | named, key, "was kept, as it is not the sum of other rows")
    if plain.sum() == 1 and (plain & last & sure).any():
        _check_grand_total(readings, int(last.argmax()), key, tally)


def _check_grand_total(readings: Sequence[Floats], place: int, key: Field, tally: Tally) -> None:
    """Rows that make twice the total hold groups that cannot be told from parts."""
    pairs = [(sums[tally.wanted].sum(), sums[place]) for sums in readings]
    if any(not total or np.isclose(found, total, rtol=1e-3) for found, total in pairs):
        return
    found, total = pairs[0]
    what = f"row {tally.numbers[place]} gives a total of {total:.12g}, but the rows add up to"
    if found / total in (2, 3, 4) and key_of(key.heading) in PIVOT_ROWS:
        raise InputError(
            f"{what} {found:.12g}, so some are groups of the others.\n"
            "Fix: show the pivot table in tabular form, or with the parts as its only rows."
        )
    tally.warnings.append(f"{what.capitalize()} {found:.12g}. Check for subtotals or lost rows.")


def _adding_up(sums: Floats, suspects: Flags, groups: Sequence[Cells], likely: Flags) -> Flags:
    """The suspects that equal the sum of all rows, the rows above or below, or those of a group."""
    data = np.where(suspects, 0, sums)
    places = np.flatnonzero(suspects)
    running = np.cumsum(data)
    at = running[places]
    candidates = [np.full(len(places), running[-1]), np.diff(at, prepend=0)]
    candidates.append(np.diff(at, append=running[-1]))
    for cells in map(Cells.distinct, groups):
        candidates.append(np.bincount(cells.codes, data)[cells.codes[places]])
    equal = np.isclose(candidates, sums[places], rtol=1e-6, atol=1e-6).any(axis=0)
    proven = np.zeros(len(sums), bool)
    proven[places] = equal & ((sums[places] != 0) | likely[places])
    return proven


def _clear_notes(
    header: Header,
    columns: Mapping[int, Cells],
    key: Field,
    lone: Flags,
    blank: Flags,
    tally: Tally,
) -> None:
    """A lone cell of prose is a note. A lone part number is a row that was cut short."""
    if not lone.any():
        return
    known = key.cells.spread(key.cells.counts(tally.wanted & ~lone) > 0) & ~key.cells.empty
    full = np.flatnonzero(tally.wanted & ~lone)
    below_data = np.arange(len(lone)) > (full[-1] if full.size else len(lone))
    set_apart = (np.cumsum(blank & below_data) > 0) & key.cells.matching(r"|.* .* .*|.*: .*")
    needs_more = sum(c.required for c in header.table.columns) > 1 and not header.periods
    all_columns = list(columns.values())
    notes = _all_match(all_columns, lone, f"|{_NOTE}")
    prose = _all_match(all_columns, lone, r"|.*\pL.* .*|.* .*\pL.*") & ~known
    # A row that lost its separators has a date and ends in a number. So may a page's title.
    titles = [" ".join(cell.split()) for row in header.grid.head[: header.top] for cell in row]
    titled = "|".join(
        re.sub(r"[\W\d_]+", r"\\PL*", title[:200]) for title in [*filter(None, titles)][:20]
    )
    prose &= ~_all_match(all_columns, prose, _RUN_TOGETHER) | _all_match(
        all_columns, prose, f"|{titled}"
    )
    tally.leave_out(notes | (prose & (set_apart | needs_more)), "titles and notes")
