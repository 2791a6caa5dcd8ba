"""Reorder levels in each ERP's own fields, and with its own meaning of the reorder point."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sparecast.arrays import Flags, Floats
from sparecast.errors import InputError, unknown
from sparecast.outputs.options import ExportOptions
from sparecast.pages.formats import counted

_DECIMALS = 6
_CHILD_TABLE = "Reorder level based on Warehouse"
_FORMULA = r"[=+\-@\t\r]"


@dataclass(frozen=True)
class Export:
    rows: pd.DataFrame
    warnings: list[str]

    def to_csv(self) -> str:
        return self.rows.to_csv(index=False, float_format="%.15g", lineterminator="\n")


@dataclass(frozen=True)
class _Rules:
    """Each part's ordering rule, in the terms that the systems share."""

    sku: "pd.Series[str]"
    location: "pd.Series[str]"
    at_or_below: Floats
    below: Floats
    """The reorder point for a system that orders only below it."""
    maximum: Floats
    quantity: Floats
    multiple: Floats
    safety_stock: Floats
    days: Floats

    @property
    def stocked(self) -> Flags:
        return self.quantity > 0

    @property
    def in_packs(self) -> Flags:
        return np.asarray(self.multiple != 1)

    def place(self, default: str) -> "pd.Series[str]":
        return self.location.where(self.location != "", default)


@dataclass(frozen=True)
class _Layout:
    columns: dict[str, object]
    place: str
    """The column that, with the part number, identifies a row."""
    site_fields: dict[str, str]
    """The setting that fills each column that only the site knows."""


def export_levels(
    levels: pd.DataFrame, system: str, options: ExportOptions, moved: Flags | None = None
) -> Export:
    """The file for ``system``, of all parts or of those that ``moved``.

    Args:
        levels: reorder levels in the order of sku, with ``lead_time_days`` and ``stock_step``.
    """
    if system not in SYSTEMS:
        raise unknown("system", system, SYSTEMS)
    layout = SYSTEMS[system](_rules(levels, options), options)
    rows = pd.DataFrame(layout.columns)
    _refuse_shared_places(levels, rows[layout.place])
    if moved is not None and system == "erpnext":  # an import replaces all the rows of an item
        moved = pd.Series(moved).groupby(levels["sku"]).transform("any").to_numpy(bool)
    rows = (rows if moved is None else rows[moved]).round(_DECIMALS).reset_index(drop=True)
    return Export(rows, [*_empty_fields(rows, system, layout), *_formulas(rows)])


def moved_by_more_than(amount: str | float, levels: pd.DataFrame) -> Flags:
    """Which parts are further than ``amount``, "2" or "10%", from their ``loaded_`` levels.

    So is any part that has none, or that begins or ceases to be stocked.
    """
    stated = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(%?)", str(amount).strip())
    if stated is None:
        raise InputError(f'"{amount}" is no change of level. Write units or a share: 2, or 10%.')
    highest = levels["loaded_order_up_to_level"].fillna(levels["loaded_reorder_point"]).abs()
    allowed = float(stated[1]) * (highest / 100 if stated[2] else 1)
    moved = (levels["reorder_point"] < 0) != (levels["loaded_reorder_point"] < 0)
    moved |= highest.isna()
    for name in ("reorder_point", "order_up_to_level"):
        moved |= (levels[name] - levels[f"loaded_{name}"]).abs() > allowed + 10.0**-_DECIMALS
    return moved.to_numpy(bool)


def _rules(levels: pd.DataFrame, options: ExportOptions) -> _Rules:
    def column(name: str, empty: float = 0) -> Floats:
        return levels[name].fillna(empty).to_numpy(float)

    point, quantity, step = (
        column("reorder_point"),
        column("order_quantity"),
        column("stock_step", 1),
    )
    stocked = column("order_up_to_level") > 0
    multiple = np.where(stocked, column("order_multiple"), 1)
    location = levels["location"].fillna("")
    return _Rules(
        sku=levels["sku"],
        location=location.replace(options.locations),
        at_or_below=point,
        below=np.maximum(point + np.minimum(step, 1), 0),
        # An override may leave no room for a pack, and an ERP that rounds down would not order.
        maximum=np.where(stocked, point + quantity, 0),
        quantity=quantity,
        multiple=multiple,
        safety_stock=np.clip(_up_to(column("safety_stock"), step), 0, np.maximum(point, 0)),
        days=_up_to(column("lead_time_days"), 1),
    )


def _up_to(values: Floats, step: Floats | float) -> Floats:
    return np.asarray(np.ceil(np.round(values / step, _DECIMALS)) * step)


def _sap(rules: _Rules, options: ExportOptions) -> _Layout:
    # HB rounds up past the maximum, and so would add a pack; FX orders just enough whole lots.
    fixed = rules.in_packs & np.isclose(rules.quantity, rules.multiple)
    rounded = rules.stocked & ~fixed
    columns: dict[str, object] = {
        "MATNR": rules.sku,
        "WERKS": rules.place(options.sap.plant),
        "DISMM": options.sap.mrp_type,
        "MINBE": rules.below,
        "EISBE": rules.safety_stock,
        "DISLS": np.select([fixed, rules.stocked], ["FX", "HB"], "EX"),
        "MABST": rules.maximum,
        "BSTMI": np.where(rounded, rules.quantity, 0),
        "BSTRF": np.where(rules.in_packs, rules.multiple, 0),
        "BSTFE": np.where(fixed, rules.quantity, 0),
        "PLIFZ": rules.days,
    }
    return _Layout(columns, "WERKS", {"WERKS": "plant"})


def _maximo(rules: _Rules, options: ExportOptions) -> _Layout:
    columns: dict[str, object] = {
        "ITEMNUM": rules.sku,
        "ITEMSETID": options.maximo.item_set,
        "SITEID": options.maximo.site,
        "LOCATION": rules.place(options.maximo.storeroom),
        "MINLEVEL": rules.at_or_below,
        "MAXLEVEL": rules.maximum,
        "ORDERQTY": np.where(rules.stocked, rules.quantity, 1),
        "SSTOCK": rules.safety_stock,
        "DELIVERYTIME": rules.days,
    }
    site_fields = {"ITEMSETID": "item_set", "SITEID": "site", "LOCATION": "storeroom"}
    return _Layout(columns, "LOCATION", site_fields)


def _odoo(rules: _Rules, options: ExportOptions) -> _Layout:
    odoo, place = options.odoo, rules.place(options.odoo.location)
    columns: dict[str, object] = {
        "id": [_external_id(*part) for part in zip(rules.sku, place, strict=True)],
        "product_id": rules.sku,
        "location_id": place,
        "warehouse_id": odoo.warehouse,
        "company_id": odoo.company,
        "product_min_qty": rules.below,
        "product_max_qty": rules.maximum,
        "trigger": odoo.trigger,
    }
    site_fields = {"location_id": "location", "warehouse_id": "warehouse", "company_id": "company"}
    if odoo.version < 19:
        return _Layout(columns | {"qty_multiple": rules.multiple}, "location_id", site_fields)
    names = pd.Series(rules.multiple).map(lambda size: odoo.packagings.get(f"{size:.15g}", ""))
    columns["replenishment_uom_id"] = names.where(rules.multiple > 1)
    return _Layout(columns, "location_id", site_fields | {"replenishment_uom_id": "packagings"})


def _external_id(sku: str, location: str) -> str:
    """The same each month, so that an import updates the rule. Odoo allows few signs in it."""
    return "sparecast_" + hashlib.sha256(f"{sku}\0{location}".encode()).hexdigest()[:20]


def _erpnext(rules: _Rules, options: ExportOptions) -> _Layout:
    erpnext, place = options.erpnext, rules.place(options.erpnext.warehouse)
    level = rules.at_or_below if erpnext.version >= 15 else rules.below
    child = {
        "Request for": place,
        "Check in (group)": erpnext.warehouse_group or place,
        "Re-order Level": np.where(rules.stocked, level, 0),
        "Re-order Qty": rules.quantity,
        "Material Request Type": erpnext.request_type,
    }
    columns: dict[str, object] = {"ID": rules.sku.where(~rules.sku.duplicated(), "")}
    columns |= {f"{label} ({_CHILD_TABLE})": values for label, values in child.items()}
    warehouse = f"Request for ({_CHILD_TABLE})"
    return _Layout(columns, warehouse, {warehouse: "warehouse"})


SYSTEMS: dict[str, Callable[[_Rules, ExportOptions], _Layout]] = {
    "sap": _sap,
    "maximo": _maximo,
    "odoo": _odoo,
    "erpnext": _erpnext,
}


def _refuse_shared_places(levels: pd.DataFrame, place: "pd.Series[str]") -> None:
    keys = levels[["sku", "location"]].assign(place=place)
    shared = keys[keys.duplicated(["sku", "place"], keep=False)]
    if not shared.empty:
        sku, _, name = shared.iloc[0]
        own = shared.loc[(shared["sku"] == sku) & (shared["place"] == name), "location"]
        raise InputError(
            f'{sku} has levels for the locations {own.tolist()}, which are all "{name}" in the '
            "ERP, so that one would overwrite the other. Give each its own name in "
            "export.locations, or plan them as one location."
        )


def _empty_fields(rows: pd.DataFrame, system: str, layout: _Layout) -> list[str]:
    return [
        f"{column} is empty in {counted(count, 'row')}. Set {setting} under [export.{system}]."
        for column, setting in layout.site_fields.items()
        if (count := int((rows[column] == "").sum()))
    ]


def _formulas(rows: pd.DataFrame) -> list[str]:
    texts = [cells for _, cells in rows.items() if cells.dtype == "str"]
    risky = [cell for cells in texts for cell in cells[cells.str.match(_FORMULA)]]
    return [
        f'A spreadsheet would run "{risky[0]}" as a formula ({counted(len(risky), "such cell")}). '
        "The file is exact: load it without opening it in one."
    ] if risky else []  # fmt: skip
