"""Levels that are set once on a training period and judged on what follows."""

import numpy as np
import pandas as pd

import sparecast
from benchmarks.common import public_table


def demand_matrix(name):
    """A public data set as parts by months."""
    rows = public_table(f"{name}_demand")
    return rows.pivot_table("quantity", "sku", "date", "sum", fill_value=0)


def levels(training, method, covered, parts=None, **target):
    """The base-stock level of each row of ``training``, for ``covered`` periods of demand.

    ``parts`` gives columns of the parts table, an item for each row.
    """
    count, periods = training.shape
    skus = pd.array([f"{part:06}" for part in range(count)], dtype="str")
    demand = pd.DataFrame(
        {
            "sku": skus.repeat(periods),
            "date": np.tile(pd.date_range("1930-01", periods=periods, freq="MS"), count),
            "quantity": training.ravel(),
        }
    )
    table = pd.DataFrame({"sku": skus, "lead_time_months": covered - 1, **(parts or {})})
    return sparecast.plan(demand, table, method=method, **target)["order_up_to_level"].to_numpy()


def run_totals(test, covered):
    """Each row's demand in every run of ``covered`` periods."""
    totals = np.pad(test.cumsum(axis=1), ((0, 0), (1, 0)))
    return totals[:, covered:] - totals[:, :-covered]


def achieved(measure, level, test, covered):
    """The cycle service or the waiting time that the levels deliver, as a mean over the rows."""
    excess = run_totals(test, covered) - level[:, None]
    if measure == "cycle_service":
        return (excess <= 0).mean()
    moved = test.any(axis=1)
    return (excess.clip(0).mean(axis=1)[moved] / test.mean(axis=1)[moved]).mean()
