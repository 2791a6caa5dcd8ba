"""The rows of a table that are not data: blanks, repeated headings, totals and notes.

A row is left out only on evidence. What merely looks odd stays, and becomes a fault if it is one.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from data_contracts.reading.cells import Cells
from data_contracts.reading.header import Header
from data_contracts.reading.numerals import Numerals
from data_contracts.reading.tally import Field, Tally
from sparecast.arrays import Flags, Floats

_TOTAL = (
    r"(?:grand|sub|sous|gran|running)?[- ]?tota(?:l|ls|le|les|al|len|ux)(?: g[eé]n[eé]ral)?|sum"
    r"|(?:gesamt|zwischen|end)?(?:summe|ergebnis)|gesamt|insgesamt|eindtotaal|somme|suma"
    r"|(?:overall )?result"
)
_PLAIN_TOTAL = rf"[* ]*(?:{_TOTAL})[ :.*]*"
_NAMED_TOTAL = rf"\*+(?: .*)?|[* ]*(?:{_TOTAL})[ :(].*|.*[ :](?:{_TOTAL}):?"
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
    key = Field(header.heading(header.key), columns[header.columns[header.key]])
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
    key_place = header.columns[header.key]
    for place, above in enumerate(header.grid.head[: header.start]):
        same = tally.wanted
        for column in sorted(columns, key=lambda column: column != key_place):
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
    plain, named = key.cells.matching(_PLAIN_TOTAL), key.cells.matching(_NAMED_TOTAL)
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
    last = np.arange(len(plain)) == np.flatnonzero(tally.wanted).max(initial=-1)
    # Under a sheet without dates, a last row that says Total needs no proof.
    sure = labelled | (plain & (last | (not amounts)) & (not has_dates))
    tally.leave_out(sure, "totals")

    suspects = (plain | named | unlabelled) & tally.wanted
    if amounts and suspects.any():
        stacked = Field("", Cells.stacked([columns[place] for place in amounts]))
        numerals = Numerals.of(stacked, np.tile(tally.wanted, len(amounts)))
        groups = [columns[header.columns[n]] for n in ("date", "month") if n in header.columns]
        for mark in numerals.proven_mark or ".,":
            sums = np.nansum(numerals.values(mark).reshape(len(amounts), -1), axis=0) * tally.wanted
            proven = _adding_up(sums, suspects, [key.cells, *groups], plain | unlabelled)
            tally.leave_out(proven, "totals")
        tally.warn(plain | named, key, "was kept, as it is not the sum of other rows")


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
