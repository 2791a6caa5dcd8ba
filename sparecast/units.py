"""Quantities of one part in several units."""

import numpy as np
import pandas as pd

from sparecast.arrays import Flags, Floats
from sparecast.frames import DemandRows, numbers, standard_table


def in_stock_units(
    rows: DemandRows, parts: pd.DataFrame | None, units: pd.DataFrame | None
) -> tuple[Floats, Flags]:
    """Each row's quantity in its part's stock unit, and the parts for which that is not known.

    Rows with a conversion are converted. What is left of a part must be in one unit, the one that
    the parts table states if it states one: 2 BOX and 5 EA are never 7.
    """
    held_back = np.zeros(len(rows.keys), bool)
    if rows.unit is None:
        return rows.quantity, held_back
    grouped = pd.DataFrame({"part": rows.part, "unit": _spelled(rows.unit).array}).groupby(
        ["part", "unit"]
    )
    pairs = grouped.size().reset_index()[["part", "unit"]]
    pairs["sku"] = rows.keys["sku"].array.take(pairs["part"].to_numpy())
    pairs["stocked_in"] = ""
    if parts is not None and "unit" in parts:
        stated = parts[parts["unit"] != ""].sort_values("location").drop_duplicates("sku")
        unit_of = _spelled(stated.set_index("sku")["unit"])
        pairs["stocked_in"] = pairs["sku"].map(unit_of).astype("str").fillna("")

    conversion = _conversions(pairs, units)
    converted = conversion["factor"].notna() & (pairs["unit"] != pairs["stocked_in"])
    ends_in = conversion["base_unit"].where(converted, pairs["unit"])
    named = pd.concat([pairs.assign(unit=ends_in), pairs.assign(unit=pairs["stocked_in"])])
    kinds = named[named["unit"] != ""].groupby("part")["unit"].nunique()
    held_back[kinds.index[kinds > 1]] = True
    factor = conversion["factor"].where(converted, 1.0).to_numpy(np.float64)
    return rows.quantity * factor[grouped.ngroup().to_numpy()], held_back


def _conversions(pairs: pd.DataFrame, units: pd.DataFrame | None) -> pd.DataFrame:
    """``factor`` and ``base_unit`` for each pair: the part's own, else the general one."""
    if units is None:
        return pd.DataFrame({"factor": np.nan, "base_unit": ""}, index=pairs.index)
    table = standard_table(units, "units", ["unit", "factor"])
    table = pd.DataFrame(
        {
            "sku": table.get("sku", ""),
            "unit": _spelled(table["unit"]),
            "factor": numbers(table["factor"], "units", required=True),
            "base_unit": _spelled(table["base_unit"]) if "base_unit" in table else "",
        }
    ).drop_duplicates(["sku", "unit"], keep="last")
    own = pairs.merge(table, how="left", on=["sku", "unit"])
    general = pairs.assign(sku="").merge(table, how="left", on=["sku", "unit"])
    return own.fillna(general)[["factor", "base_unit"]]


def _spelled(units: "pd.Series[str]") -> "pd.Series[str]":
    return units.str.strip().str.upper()
