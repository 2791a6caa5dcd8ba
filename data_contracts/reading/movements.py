"""Which rows of a stock ledger are issues, returns, or no demand at all."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from data_contracts.reading.cells import Cells, beyond_ascii, matches, shown
from data_contracts.reading.header import Header
from data_contracts.reading.headings import Matching
from data_contracts.reading.options import ReadOptions
from data_contracts.reading.profiles import Profile, Rule
from data_contracts.reading.shapes import cells_at
from data_contracts.reading.signs import Movements
from data_contracts.reading.tally import Field, Tally
from sparecast.arrays import Flags

_MOST_NAMED = 20
_CODE = r"^(?:(\d+)[.,]0+|(\d{3}) [-–:(]? ?\pL{2}.*|.* \((\d{3})\))$"
_ONLY_MOVEMENTS = ("*issue*", "*recei*", "*return*", "*gang", "entnahme", "uitgifte", "sortie")
"""A part, unlike these, may be of the type Stock, Purchase or Used."""
_DOUBTFUL_STATUS = "draft|planned|forecast|quot(?:e|ation)|reversed|returned|refunded|entwurf"
_SETTING = "[input.movements] in sparecast.toml"


def with_kind_column(header: Header, options: ReadOptions) -> Header:
    """Under any heading, a column of words such as Issue and Receipt gives the kind of movement."""
    mapped = options.columns.get("demand", {}).keys() & {"movement", "type"}
    settled = mapped or "movement" in header.columns or header.series
    if header.table.name != "demand" or header.profile.name != "generic" or settled:
        return header
    used = {place for name, place in header.columns.items() if name != "type"} | {*header.periods}
    for place in sorted(set(range(len(header.headings))) - used):
        words = Cells.of(sorted(set(cells_at(header.grid.head[header.start :], place))))
        known = words.matching(_words(header.profile.rules))
        issues = words.matching(_words(header.profile.rules, "issue"))
        telling = (known & words.matching(_pattern([*_ONLY_MOVEMENTS]))).any()
        if issues.any() and (known & ~issues).any() and (telling or known.all()):
            matching = header.matching
            found = Matching(matching.columns | {"type": place}, matching.ranks | {"type": 0})
            return replace(header, matching=found)
    return header


def _words(rules: list[Rule], means: str | None = None) -> str:
    """A pattern for the movements that the rules know, or for those of one meaning."""
    chosen = [rule for rule in rules if means in (None, rule.means)]
    return _pattern([pattern for rule in chosen for pattern in rule.when.get("movement", [])])


def sort_movements(
    fields: Mapping[str, Field], signs: Cells, profile: Profile, tally: Tally
) -> Movements:
    """Leave out the rows that are not demand. A movement that no rule knows is a fault."""
    fields = _with_named_places(dict(fields))
    rules = _with_own_rules(profile, tally)
    if profile.name == "generic":
        _settle_type_column(fields, rules, tally)
        if status := fields.get("status"):
            what = "was counted as demand; if it is none, remove such rows"
            tally.warn(status.cells.matching(_DOUBTFUL_STATUS), status, what)
    kinds = [fields[name] for name in profile.movement_fields if name in fields]
    tested = {name: _plain(f.cells) for name, f in fields.items() if name in profile.fields}
    tested["sign"] = signs

    directions = np.zeros(len(signs), np.int8)
    for rule in rules:
        if not rule.when.keys() <= tested.keys():
            continue
        rows = _meeting(rule.when, tested, tally.wanted & (directions == 0))
        if rule.unless:
            rows &= ~_meeting(rule.unless, tested, rows)
        if rule.means == "ignore":
            tally.leave_out(rows, rule.reason)
        elif rule.means == "unknown":
            fix = f"add it to a copy of the {profile.name} profile"
            tally.fault(rows, fields[next(iter(rule.when))], "is not a known value", fix)
            directions[rows] = 1
        else:
            directions[rows] = 1 if rule.means == "issue" else -1
    if not kinds:
        if profile.name not in ("generic", "none") and profile.movement_fields:
            tally.warnings.append(
                "No column gives the kind of movement, so every row counts as an issue or a return."
            )
        return Movements(_debit_credit(fields, None))
    _report_unknown(kinds, directions == 0, profile, tally)
    return Movements(_debit_credit(fields, directions))


def _plain(cells: Cells) -> Cells:
    """Codes as a spreadsheet or a report writes them: 261.0 and "261 GI for order" are 261."""
    cells = cells.distinct()
    values = beyond_ascii(cells.values, lambda text: unicodedata.normalize("NFKC", shown(text)))
    return Cells(values, cells.codes).replaced(r"\s+", " ").replaced(_CODE, r"\1\2\3")


def _with_named_places(fields: dict[str, Field]) -> dict[str, Field]:
    """Without the type of a move's two ends, their names must tell."""
    for end, place in (("source", "location"), ("destination", "return_location")):
        if "return_location" in fields and place in fields:
            fields.setdefault(end, fields[place])
    return fields


def _with_own_rules(profile: Profile, tally: Tally) -> list[Rule]:
    """The site's rules come first among those on movements, after those on status."""
    own = [
        Rule(when={name: [movement]}, means=means)
        for movement, means in tally.options.movements.items()
        for name in profile.movement_fields
    ]
    on_movements = [bool(r.when.keys() & set(profile.movement_fields)) for r in profile.rules]
    place = [*on_movements, True].index(True)
    return [*profile.rules[:place], *own, *profile.rules[place:]]


def _settle_type_column(fields: dict[str, Field], rules: list[Rule], tally: Tally) -> None:
    """ "Type" may be the kind of part. It is the kind of movement if its values say so."""
    movement, column = fields.pop("movement", None), fields.pop("type", None)
    if movement and not movement.cells.empty.all():
        fields["movement"] = movement
    elif column:
        cells = column.cells.distinct()
        used = cells.counts(tally.wanted & ~cells.empty) > 0
        known = matches(cells.values, _words(rules)) & used
        issues = matches(cells.values, _words(rules, "issue")) & used
        own = _pattern([*tally.options.movements, *_ONLY_MOVEMENTS])
        if (known & matches(cells.values, own)).any() or (issues.any() and known.sum() > 1):
            fields["movement"] = column
        else:
            what = "was counted as demand; if it is a movement, set movement under [input.columns]"
            tally.warn(cells.spread(known & ~issues), column, what)


def _pattern(patterns: list[str]) -> str:
    escaped = (re.sub(r"([^\w *?\x80-\U0010ffff])", r"\\\1", pattern) for pattern in patterns)
    return "|".join(pattern.replace("*", ".*").replace("?", ".") for pattern in escaped)


def _meeting(tests: Mapping[str, list[str]], tested: Mapping[str, Cells], rows: Flags) -> Flags:
    if not tests.keys() <= tested.keys():
        return np.zeros(len(rows), bool)
    for name, patterns in tests.items():
        rows = rows & tested[name].matching(_pattern(patterns))
    return rows


def _debit_credit(
    fields: Mapping[str, Field], directions: NDArray[np.int8] | None
) -> NDArray[np.int8] | None:
    """SAP's own word on the direction: H is outward and S inward."""
    if "direction" not in fields:
        return directions
    cells = fields["direction"].cells
    stated = cells.matching("H").astype(np.int8) - cells.matching("S").astype(np.int8)
    return np.where(stated != 0, stated, 1 if directions is None else directions).astype(np.int8)


def _report_unknown(kinds: list[Field], unknown: Flags, profile: Profile, tally: Tally) -> None:
    unknown = unknown & tally.wanted
    if not unknown.any():
        return
    cells = Cells.joined([kind.cells for kind in kinds], ", ").replaced("^, |, $", "").distinct()
    column = Field(" and ".join(kind.heading for kind in kinds), cells)
    cause = "is not a known kind of movement"
    cause += f" in the {profile.name} profile" * (profile.name != "generic")
    for code in np.unique(cells.codes[unknown])[:_MOST_NAMED]:
        rows = unknown & (cells.codes == code)
        value = next(filter(None, (kind.cells[rows.argmax()] for kind in kinds[::-1])), "")
        fix = f'set "{value}" = "issue", "return" or "ignore" under {_SETTING}'
        fix += f", or {profile.advice}" * bool(profile.advice)
        tally.fault(rows, column, cause, fix)
        unknown = unknown & ~rows
    tally.fault(unknown, column, cause, f"list it under {_SETTING}")
