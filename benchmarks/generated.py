"""The generated catalogue of the speed benchmarks. It needs only numpy and pandas."""

import numpy as np
import pandas as pd


def demand_rows(parts, months, dense=False):
    """Each part's chance of a demand is drawn from Beta(1, 9), and sizes from a geometric(0.3)."""
    rng = np.random.default_rng(parts)
    happens = rng.random((parts, months), np.float32) < rng.beta(1, 9, (parts, 1))
    part, month = np.nonzero(np.ones_like(happens) if dense else happens)
    quantity = np.zeros(part.size)
    quantity[happens[part, month]] = rng.geometric(0.3, happens.sum())
    names = pd.Series([f"P{number:07}" for number in range(parts)])
    dates = pd.date_range("2018-01", periods=months, freq="MS")
    return pd.DataFrame(
        {"unique_id": names.take(part).array, "ds": dates[month], "y": quantity}, copy=False
    )


def write_extract(path, parts, months):
    rows = demand_rows(parts, months).astype({"y": int})
    rows.set_axis(["sku", "date", "quantity"], axis=1).to_csv(path, index=False)
    return len(rows)
