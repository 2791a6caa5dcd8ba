"""Small frames for tests."""

import numpy as np
import pandas as pd


def monthly(start="2020-01", **series):
    """A demand frame with a row for every month of each part: ``monthly(A=[0, 3, 0])``."""
    frames = [
        pd.DataFrame(
            {
                "sku": sku,
                "date": pd.date_range(start, periods=len(values), freq="MS"),
                "quantity": np.asarray(values, float),
            }
        )
        for sku, values in series.items()
    ]
    return pd.concat(frames, ignore_index=True)


def rows(text, columns=("sku", "date", "quantity")):
    """A demand frame from ``"A,2025-01-06,5 / A,2025-01-20,-2"``."""
    frame = pd.DataFrame([row.split(",") for row in text.split(" / ")], columns=columns)
    return frame.astype({"quantity": float})


def random_catalogue(parts, months, seed):
    """Demand of every class from January 2020, with a few returns, and its parts table."""
    rng = np.random.default_rng(seed)
    names = np.array([f"P{number:04}" for number in range(parts)])
    part, month = np.nonzero(rng.random((parts, months)) < rng.beta(1, 2, (parts, 1)))
    sizes = rng.geometric(rng.uniform(0.05, 0.9, parts)[part])
    dates = pd.date_range("2020-01", periods=months, freq="MS")[month]
    demand = pd.DataFrame({"sku": names[part], "date": dates, "quantity": sizes})
    returns = demand[month < months - 1].iloc[::50]
    returns = returns.assign(date=returns["date"] + pd.offsets.MonthBegin(), quantity=-1)
    table = pd.DataFrame(
        {
            "sku": names,
            "lead_time_days": rng.integers(5, 120, parts).astype(float),
            "unit_cost": rng.lognormal(3, 1, parts).round(2),
        }
    )
    return pd.concat([demand, returns], ignore_index=True), table
