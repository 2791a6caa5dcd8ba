"""The experiments of Zhu et al. (2017), 4.1 and 4.2, and of Wang (2013), 3.5.

    python -m benchmarks.papers [simulated] [automotive] [raf] [wang] [--replications N]

Every level comes from ``sparecast.plan``; a replication is a part.
"""

import argparse

import numpy as np
import pandas as pd
from scipy import integrate, optimize, stats

import sparecast
from benchmarks.common import print_table, public_table
from benchmarks.holdout import achieved, demand_matrix, levels

ZHU_METHODS = {
    "empirical": "empirical",
    "evt": "evt",
    "wss": "wss",
    "croston": "croston:alpha=0.2",
    "sba": "sba:alpha=0.2",
    "sba normal": "sba:alpha=0.2,distribution=normal",
    "evt_sba": "evt_sba:alpha=0.2",
}
WANG_METHODS = {
    "evt": "evt:tail_size=wang,cap=none",
    "evt capped": "evt:tail_size=wang",
    "exp_tail": "exp_tail",
    "normal_tail": "normal_tail",
    "empirical": "empirical",
}
LENGTHS = (60, 80, 120, 250, 500)
TEST_PERIODS = 1000


def zhu_demand(rng, sizes, planned, shape):
    """Section 4.1.2: failures in a fifth of the periods, and perhaps maintenance every 12th."""
    if sizes == "compound":
        orders = rng.poisson(2.5, shape)
        # A sum of n geometric(0.5) orders is n plus a negative binomial.
        size = orders + (orders > 0) * rng.negative_binomial(np.maximum(orders, 1), 0.5)
    else:
        size = np.rint(rng.normal(5, np.sqrt(3), shape)).clip(0)
    demand = (rng.random(shape) < 0.2) * size.astype(float)
    if planned:
        demand[:, 11::12] = np.rint(rng.normal(12, np.sqrt(2), demand[:, 11::12].shape)).clip(0)
    return demand


def delivered(training, test, covered, measure, target):
    return {
        name: achieved(
            measure, levels(training, method, covered, **{measure: target}), test, covered
        )
        for name, method in ZHU_METHODS.items()
    }


def simulated(replications):
    designs = {
        "figure 2": [(False, n, 5, "cycle_service", 0.97) for n in LENGTHS],
        "figure 3": [(False, 60, 5, "cycle_service", p) for p in (0.85, 0.99)],
        "figure 4": [(False, 80, h, "cycle_service", 0.97) for h in (2, 6)],
        "figure 5": [(False, n, 5, "waiting_time", 0.03) for n in LENGTHS],
        "figure 6": [(False, 60, 5, "waiting_time", w) for w in (0.01, 0.15)],
        "figure 7": [(True, n, 5, "cycle_service", 0.99) for n in LENGTHS],
        "figure 8": [(True, 60, 5, "cycle_service", p) for p in (0.85, 0.95)],
    }
    for figure, settings in designs.items():
        rows = []
        for sizes in ("compound", "normal"):
            for planned, periods, covered, measure, target in settings:
                rng = np.random.default_rng(2017)
                test = zhu_demand(rng, sizes, planned, (replications, TEST_PERIODS))
                training = zhu_demand(rng, sizes, planned, (replications, periods))
                setting = {"sizes": sizes, "periods": periods, "H": covered, "target": target}
                rows.append(setting | delivered(training, test, covered, measure, target))
        print(f"Zhu et al., {figure}: {measure}", "with planned maintenance" * planned)
        print_table(pd.DataFrame(rows))


def automotive(_replications):
    training, test = np.hsplit(demand_matrix("auto").to_numpy(float), [13])
    targets = {"cycle_service": (0.85, 0.9, 0.95, 0.99), "waiting_time": (0.15, 0.03)}
    rows = [
        {"measure": measure, "target": target} | delivered(training, test, 3, measure, target)
        for measure, values in targets.items()
        for target in values
    ]
    print("Zhu et al., figure 9: automotive parts, 13 months of training, H = 3")
    print_table(pd.DataFrame(rows))


def raf(_replications):
    demand, parts, rows = public_table("raf_demand"), public_table("raf_parts"), []
    for method in ("empirical", "evt", "evt:cap=none", "evt_sba", "evt_sba:cap=none", "sba"):
        plan = sparecast.plan(demand, parts, method=method, cycle_service=0.99)
        notes = {word: plan["note"].str.contains(word).sum() for word in ("capped", "raised")}
        rows.append({"method": method, "stock": plan["expected_stock_value"].sum() / 1e6} | notes)
    print("What the cap saves: RAF parts at a cycle service of 0.99, stock value in millions")
    print_table(pd.DataFrame(rows), 1)


def exact_reorder_point(law, fill_rate):
    """Where the expected shortage of the folded ``law`` is 1 - ``fill_rate`` of a lot of 1."""

    def shortage(point):
        return integrate.quad(lambda x: law.sf(x) + law.cdf(-x), point, np.inf)[0]

    return optimize.brentq(lambda point: shortage(point) - (1 - fill_rate), 0, 1000)


def wang(replications):
    tables = {
        "3.1, folded normal": (stats.norm(6, 5), (0.9, 0.95, 0.99), (10, 20, 50, 100)),
        "3.2, folded t": (stats.t(2, 6), (0.95, 0.97, 0.99), (20, 100, 1000)),
    }
    for table, (law, fill_rates, sizes) in tables.items():
        rows = []
        for fill_rate in fill_rates:
            exact = exact_reorder_point(law, fill_rate)
            for size in sizes:
                sample = np.abs(law.rvs((replications, size), np.random.default_rng(2013)))
                # A waiting time is the shortage over mean demand, so this is Wang's rule.
                parts = {"waiting_time": (1 - fill_rate) / sample.mean(axis=1), "stock_step": 0.01}
                row = {"target": fill_rate, "exact": exact, "n": size}
                for name, method in WANG_METHODS.items():
                    points = levels(sample, method, 1, parts)
                    row[name] = f"{points.mean():.4g} ({np.median(points):.4g})"
                rows.append(row)
        print(f"Wang, table {table}: mean (median) reorder point")
        print_table(pd.DataFrame(rows), 4)


def main():
    experiments = {run.__name__: run for run in (simulated, automotive, raf, wang)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="|".join(experiments))
    parser.add_argument("--replications", type=int, default=500)
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(experiments):
        parser.error(f"no experiment is called {', '.join(unknown)}")
    for name in arguments.names or experiments:
        experiments[name](arguments.replications)


if __name__ == "__main__":
    main()
