import io
import math

import numpy as np
import pandas as pd
import pytest

from sparecast.errors import InputError
from sparecast.outputs.erp import export_levels, moved_by_more_than
from sparecast.outputs.options import ExportOptions
from sparecast.policies.lots import order_size
from tests.outputs.situations import fixed, planned, table
from tests.samples import monthly

CHILD = " (Reorder level based on Warehouse)"


def levels_of(parts=None, **pairs):
    demand = monthly(**dict.fromkeys(pairs, (2, 3, 4)))
    situation = planned(demand, parts, overrides=fixed(**pairs))
    return situation.levels.assign(lead_time_days=30.4375, stock_step=situation.catalogue.steps)


def exported(levels, system, moved=None, **options):
    text = export_levels(levels, system, ExportOptions.parse(options), moved).to_csv()
    rows = pd.read_csv(io.StringIO(text), keep_default_na=False)
    return rows.rename(columns=lambda name: name.removesuffix(CHILD))


@pytest.fixture(scope="module")
def assorted():
    parts = table(
        Packs={"order_multiple": 12},
        Minimum={"min_order_quantity": 20},
        Both={"min_order_quantity": 20, "order_multiple": 6},
    )
    pairs = {"Base": (4, 5), "MinMax": (2, 5), "One": (0, 1), "None": (-1, 0)}
    return levels_of(parts, **pairs, Packs=(3, 8), Minimum=(3, 8), Both=(3, 8))


@pytest.mark.parametrize(
    ("system", "options", "column", "minimums"),
    [
        ("sap", {}, "MINBE", [3, 1]),
        ("odoo", {}, "product_min_qty", [3, 1]),
        ("maximo", {}, "MINLEVEL", [2, 0]),
        ("erpnext", {}, "Re-order Level", [2, 0]),
        ("erpnext", {"erpnext": {"version": 14}}, "Re-order Level", [3, 1]),
    ],
)
def test_the_minimum_has_the_meaning_of_each_system(system, options, column, minimums):
    assert exported(levels_of(A=(2, 5), B=(0, 1)), system, **options)[column].tolist() == minimums


@pytest.mark.parametrize(
    ("system", "column"), [("sap", "MABST"), ("odoo", "product_max_qty"), ("maximo", "MAXLEVEL")]
)
def test_the_maximum_leaves_room_for_a_pack(system, column):
    levels = levels_of(table(A={"order_multiple": 12}), A=(3, 8))
    assert exported(levels, system)[column].tolist() == [15]


def sap_orders(row, position):
    if position >= row["MINBE"]:
        return 0
    if row["DISLS"] == "FX":
        return row["BSTFE"] * math.ceil((row["MINBE"] - position) / row["BSTFE"])
    wanted = max(row["MABST" if row["DISLS"] == "HB" else "MINBE"] - position, row["BSTMI"])
    return row["BSTRF"] * math.ceil(wanted / row["BSTRF"]) if row["BSTRF"] else wanted


def maximo_orders(row, position):
    reached = position <= row["MINLEVEL"]
    return max(row["ORDERQTY"], row["MINLEVEL"] + 1 - position) if reached else 0


def odoo_orders(rounded):
    def orders(row, position):
        if position >= row["product_min_qty"]:
            return 0
        wanted = max(row["product_min_qty"], row["product_max_qty"]) - position
        return row["qty_multiple"] * rounded(wanted / row["qty_multiple"])

    return orders


def erpnext_orders(at_level):
    def orders(row, position):
        level, quantity = row["Re-order Level"], row["Re-order Qty"]
        reached = position <= level if at_level else position < level
        return max(quantity, level - position) if reached and (level or quantity) else 0

    return orders


@pytest.mark.parametrize(
    ("system", "options", "rule"),
    [
        ("sap", {}, sap_orders),
        ("maximo", {}, maximo_orders),
        ("odoo", {"version": 17}, odoo_orders(math.ceil)),
        ("odoo", {"version": 18}, odoo_orders(math.floor)),
        ("erpnext", {"version": 14}, erpnext_orders(at_level=False)),
        ("erpnext", {"version": 15}, erpnext_orders(at_level=True)),
    ],
)
def test_each_system_orders_at_the_positions_at_which_we_do(assorted, system, options, rule):
    rows = exported(assorted, system, **{system: options}).to_dict("records")
    for row, ours in zip(rows, assorted.itertuples(), strict=True):
        # ERPNext has no way to say "only for backorders".
        lowest = 0 if (system, ours.sku) == ("erpnext", "None") else -15
        for position in range(lowest, 40):
            assert (rule(row, position) > 0) == (position <= ours.reorder_point), (
                ours.sku,
                position,
            )
        assert rule(row, ours.reorder_point) == ours.order_quantity or ours.sku == "None"


@pytest.mark.parametrize(
    ("system", "rule", "exempt"),
    [("odoo", odoo_orders(math.floor), ""), ("sap", sap_orders, "Both")],
)
def test_odoo_18_and_sap_order_our_quantities_too(assorted, system, rule, exempt):
    for row, ours in zip(
        exported(assorted, system).to_dict("records"), assorted.itertuples(), strict=True
    ):
        positions = np.arange(-30, 40)
        point = ours.reorder_point
        wanted = order_size(
            positions, point, point + max(ours.order_quantity, 1), ours.order_multiple
        )
        assert ours.sku == exempt or [rule(row, p) for p in positions] == wanted.tolist()


def test_below_the_minimum_is_a_step_below_for_fractions_and_a_unit_for_dozens():
    parts = table(A={"stock_step": 0.1}, B={"stock_step": 12})
    assert exported(levels_of(parts, A=(0.2, 0.7), B=(24, 48)), "sap")["MINBE"].tolist() == [
        0.3,
        25,
    ]


def test_fields_that_only_the_site_knows_are_filled_or_reported(assorted):
    options = ExportOptions.parse({"maximo": {"site": "NORTH"}, "locations": {"Depot": "CENTRAL"}})
    levels = assorted.assign(location=["Depot", "MAIN"] + [""] * 5)
    export = export_levels(levels, "maximo", options)
    assert export.rows["LOCATION"].tolist()[:3] == ["CENTRAL", "MAIN", ""]
    assert set(export.rows["SITEID"]) == {"NORTH"}
    assert export.warnings == [
        "ITEMSETID is empty in 7 rows. Set item_set under [export.maximo].",
        "LOCATION is empty in 5 rows. Set storeroom under [export.maximo].",
    ]


def test_odoo_19_names_a_packaging(assorted):
    options = ExportOptions.parse({"odoo": {"version": 19, "packagings": {"12": "Dozens"}}})
    export = export_levels(assorted, "odoo", options)
    assert export.rows.set_index("product_id").at["Packs", "replenishment_uom_id"] == "Dozens"
    assert "replenishment_uom_id is empty in 1 row" in export.warnings[-1]


def test_an_odoo_rule_keeps_its_id_when_its_levels_change():
    first, second = (exported(levels_of(A=pair, a=pair), "odoo")["id"] for pair in [(1, 2), (5, 9)])
    assert first.tolist() == second.tolist() and first.is_unique


def test_erpnext_gets_every_warehouse_of_an_item_that_moved(assorted):
    levels = assorted[:3].assign(sku=["A", "A", "B"], location=["North", "South", "North"])
    rows = exported(levels, "erpnext", moved=np.array([False, True, False]))
    assert rows[["ID", "Request for"]].to_numpy().tolist() == [["A", "North"], ["", "South"]]


def test_two_locations_may_not_overwrite_one_another(assorted):
    levels = assorted[:2].assign(sku="A", location=["North", "South"])
    with pytest.raises(InputError, match="overwrite"):
        exported(levels, "sap", locations={"North": "1000", "South": "1000"})


def test_a_part_number_stays_exact_and_a_formula_is_warned_of(assorted):
    export = export_levels(
        assorted[:3].assign(sku=["00417", '=A1,"x"', "31E2"]), "sap", ExportOptions()
    )
    assert pd.read_csv(io.StringIO(export.to_csv()), dtype=str)["MATNR"].tolist() == [
        "00417",
        '=A1,"x"',
        "31E2",
    ]
    assert '=A1,"x"' in export.warnings[-1]


@pytest.mark.parametrize(
    ("amount", "moved"),
    [("2", [0, 1, 1, 1, 1, 0]), ("10%", [1, 0, 1, 1, 1, 0]), (0, [1, 1, 1, 1, 1, 0])],
)
def test_a_level_has_moved_if_by_more_than_the_amount_or_into_or_out_of_stock(amount, moved):
    columns = [
        "loaded_reorder_point",
        "loaded_order_up_to_level",
        "reorder_point",
        "order_up_to_level",
    ]
    rows = [
        (4, 5, 6, 7),
        (99, 100, 109, 110),
        (-1, 0, 0, 1),
        (0, 1, -1, 0),
        (None, None, 0, 1),
        (3, None, 3, 9),
    ]
    assert moved_by_more_than(amount, pd.DataFrame(rows, columns=columns)).tolist() == moved
