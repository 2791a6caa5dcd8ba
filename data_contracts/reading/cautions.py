"""Warnings of unread columns that would change what a row means, were they read."""

from data_contracts.reading import words
from data_contracts.reading.asides import Asides
from data_contracts.reading.cells import Cells
from data_contracts.reading.quantities import are_pieces, are_units
from data_contracts.reading.tally import Tally, listed

_MOST_UNITS = 30


def warn_of_asides(table: str, key: Cells, asides: Asides, has_unit: bool, tally: Tally) -> None:
    counted = "was read like the other rows; if it should not count, remove such rows"
    for column in asides["void"]:
        tally.warn(column.cells.matching(words.YES), column, counted)
    for column in asides["status"] if table == "parts" else ():
        what = "is planned like the other parts; to end that, give a last_order_date or an override"
        tally.warn(column.cells.matching(words.RETIRED), column, what)
    for column in asides.columns:
        if column.heading in asides.used or table == "parts":
            continue
        if table != "stock":
            tally.warn(column.cells.matching(words.VOID), column, counted)
        units = tally.values(column.cells)
        if table in ("demand", "stock") and not has_unit and 1 < len(units) <= _MOST_UNITS:
            names = Cells.of(units)
            if (
                are_units(names).all()
                and not are_pieces(names).all()
                and tally.varies(column.cells, key)
            ):
                tally.warnings.append(
                    f'"{column.heading}" gives a part several units ({listed(units.to_pylist())}), '
                    f"which were added up. Name it as unit under [input.columns.{table}]."
                )
