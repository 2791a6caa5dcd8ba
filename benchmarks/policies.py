"""What each policy and scope costs on the RAF data, in stock and in time.

The figures are those that the plan expects. ``sparecast backtest`` measures what is delivered.
"""

import time
import warnings

import numpy as np
import pandas as pd

import sparecast
from benchmarks.common import print_table, public_table, seconds
from benchmarks.generated import demand_rows

CASES = {
    "base stock": ({}, {}),
    "review every 3 months": ({}, {"review": 3}),
    "continuous review": ({}, {"review": "continuous"}),
    "fixed_lot, order cost 40": ({}, {"policy": "fixed_lot", "order_cost": 40}),
    "min_max, order cost 40": ({}, {"order_cost": 40}),
    "lead time sd 30 days": ({"lead_time_sd_days": 30}, {}),
    "catalogue": ({}, {"scope": "catalogue"}),
    "catalogue by lines": ({}, {"scope": "catalogue", "weight_by": "lines"}),
    "catalogue, floor 0.5": ({"criticality": "A"}, {"scope": "catalogue", "floors": {"A": 0.5}}),
    "budget 1,000,000": ({}, {"budget": 1e6}),
}


def on_raf(demand, parts, columns, options):
    found = []

    def work():
        found.append(sparecast.plan(demand, parts.assign(**columns), method="sbc", **options))

    took = seconds(work, repeats=1).min()
    levels = found[-1]
    return {
        "unit_fill": np.average(levels.expected_fill_rate, weights=levels.forecast_per_period),
        "mean_part_fill": levels.expected_fill_rate.mean(),
        "stock_value": round(levels.expected_stock_value.sum()),
        "lost_stock": levels.lost_stock.sum(),
        "seconds": took,
    }


def scaling(parts):
    demand, row = demand_rows(parts, 60), {"parts": parts}
    for scope in ("part", "catalogue"):
        start = time.perf_counter()
        sparecast.plan(demand, method="sbc", lead_time=2, scope=scope)
        row[f"seconds_{scope}"] = time.perf_counter() - start
    return row


def main():
    warnings.simplefilter("ignore", sparecast.DataWarning)
    demand, parts = public_table("raf_demand"), public_table("raf_parts")
    table = pd.DataFrame(
        [{"case": name, **on_raf(demand, parts, *case)} for name, case in CASES.items()]
    )
    print_table(table.assign(times_base_stock=table.seconds / table.seconds[0]))
    print_table(pd.DataFrame([scaling(count) for count in (20_000, 200_000)]))


if __name__ == "__main__":
    main()
