"""From a row of headings to an extract: load the columns, clear the furniture, convert."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from data_contracts.inputs import PARTS
from data_contracts.reading.asides import Asides, aside_places
from data_contracts.reading.cells import Cells
from data_contracts.reading.converting import typed_extract
from data_contracts.reading.date_forms import meanings
from data_contracts.reading.dates import composed
from data_contracts.reading.extract import SOURCE_ROW, Extract
from data_contracts.reading.formats.grid import SURPLUS
from data_contracts.reading.furniture import clear_furniture
from data_contracts.reading.header import AMOUNTS, Header, as_table
from data_contracts.reading.memory import applicable
from data_contracts.reading.movements import with_kind_column
from data_contracts.reading.options import ReadOptions
from data_contracts.reading.pivots import fill_labels
from data_contracts.reading.tally import Field, Tally
from data_contracts.reading.wide import unfold, unfold_series
from sparecast.errors import InputError

_SUMMED = AMOUNTS | {"stock": "on_hand"}


def read_table(header: Header, options: ReadOptions, last_layout: Mapping[str, str]) -> Extract:
    header = with_kind_column(header, options)
    is_wide_demand = bool(header.periods) and header.table.name == "demand"
    attributes = as_table(header, PARTS, options) if is_wide_demand else None
    # The first column is where totals and notes usually have their label.
    places = {0, *_used(header, attributes)}
    unread = aside_places(header, _used(header, attributes))
    body = header.grid.body(header.start, [*sorted({*places, *unread}), SURPLUS])
    surplus, columns = body.columns[SURPLUS], {p: body.columns[p] for p in sorted(places)}
    asides = Asides.of(header, body.columns, unread, options.columns.get(header.table.name, {}))

    layout = _layout(header, attributes)
    tally = Tally(body.numbers, options, layout, applicable(last_layout, layout))
    if titles := sum(map(any, header.grid.head[: header.top])):
        tally.left_out["titles and notes"] = titles
    summed = header.columns.get(_SUMMED.get(header.table.name, ""))
    fill_labels(header, columns, tally)
    amounts = [*header.periods, *header.series] if summed is None else [summed]
    clear_furniture(header, columns, amounts, tally)
    tally.fault(
        ~surplus.empty,
        Field(f"after {header.headings[-1] or 'the last'}", surplus),
        "stands beyond the last heading",
        "put quotation marks around each cell that holds the separator, such as a decimal comma",
    )
    fields = _fields(header, columns)
    if header.series:
        tally.wanted = tally.kept
        return typed_extract(header, *unfold_series(header, _with_date(fields), columns, tally))
    if not header.periods:
        return typed_extract(header, _with_inflow(header, _with_date(fields)), tally, asides)
    tally.wanted = tally.kept
    parts = _attributes(attributes, _fields(attributes, columns), tally) if attributes else None
    return replace(typed_extract(header, *unfold(header, fields, columns, tally)), parts=parts)


def _fields(header: Header, columns: Mapping[int, Cells]) -> dict[str, Field]:
    fields = {
        name: Field(header.headings[place] or name, columns[place])
        for name, place in header.columns.items()
    }
    if (unit := fields.pop("lead_time_unit", None)) and (time := fields.get("lead_time")):
        both = Cells.joined([time.cells, unit.cells], " ").replaced(r"^\D*$", "")
        fields["lead_time"] = replace(time, cells=both)
    return fields


def _used(header: Header, attributes: Header | None) -> set[int]:
    beside = attributes.columns.values() if attributes else ()
    return {*header.columns.values(), *header.periods, *header.series, *beside}


def _layout(header: Header, attributes: Header | None = None) -> dict[str, str]:
    ordered = sorted(header.columns, key=lambda name: header.columns[name])
    layout = dict(header.grid.layout)
    if header.profile.name not in ("generic", "none"):
        layout["profile"] = header.profile.name
    layout["columns"] = ", ".join(
        name if header.heading(name) == name else f'{name} = "{header.heading(name)}"'
        for name in ordered
    )
    used = _used(header, attributes)
    if unread := [h[:40] for place, h in enumerate(header.headings) if h and place not in used]:
        layout["not read"] = ", ".join(unread[:12]) + ", …" * (len(unread) > 12)
    return layout


def _with_date(fields: dict[str, Field]) -> dict[str, Field]:
    """The date may stand under "Month" or "Week", or be spread over several columns."""
    named = [name for name in ("day", "week", "month") if name in fields]
    if "date" in fields or not named:
        return fields
    for name in named:
        samples = fields[name].cells.distinct().values[:50].to_pylist()
        if any(meanings(re.sub(r"[T ]\d+:.*", "", text), name == "week") for text in samples):
            return fields | {"date": fields[name]}
    for parts in (("year", "month", "day"), ("year", "week"), ("year", "month")):
        if fields.keys() >= set(parts):
            return fields | {"date": composed([fields[name] for name in parts])}
    return fields | {"date": fields[named[-1]]}


def _with_inflow(header: Header, fields: dict[str, Field]) -> dict[str, Field]:
    """An ERP's report that splits its signed quantity into a column in and a column out."""
    if not header.matching.from_profile("inflow"):
        return fields
    out, count = fields["quantity"], len(fields["quantity"].cells)
    both = Cells.stacked([out.cells, fields["inflow"].cells])
    signed = both.take(np.arange(count) + count * out.cells.matching("[0.,]*"))
    return fields | {"quantity": replace(out, cells=signed)}


def _attributes(header: Header, fields: dict[str, Field], rows: Tally) -> Extract | None:
    """The part attributes beside the periods. One that is in doubt does not stop the demand."""
    while fields.keys() - {"sku", "location", "unit"} and "sku" in fields:
        tally = Tally(rows.numbers, rows.options, _layout(header), {})
        tally.layout.pop("not read", None)
        tally.wanted = rows.wanted & ~fields["sku"].cells.empty
        try:
            parts = typed_extract(header, fields, tally)
        except InputError as error:
            if fields.pop("lead_time", None) is None:
                rows.warnings.append(f"The part attributes were not read: {error}")
                return None
            rows.warnings.append(f"The lead times were not read: {error}")
            continue
        rows.warnings += parts.warnings
        attributes = [name for name in parts.rows.column_names if name != SOURCE_ROW]
        first = parts.rows.group_by(attributes, use_threads=False).aggregate([(SOURCE_ROW, "min")])
        once = np.isin(parts.rows[SOURCE_ROW].to_numpy(), first[f"{SOURCE_ROW}_min"].to_numpy())
        return replace(parts, rows=parts.rows.filter(once))
    return None
