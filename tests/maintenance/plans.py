"""Small monthly plans for tests."""

import numpy as np
import pandas as pd

from sparecast import forecast
from sparecast.assembly import catalogue_of
from sparecast.distributions.base import Grid
from sparecast.methods import parse_method
from tests.samples import monthly


def inputs(demand, links=None, **tasks):
    """Frames for part P. Counts that run on past ``demand`` are the plan."""
    links = links or dict.fromkeys(tasks, 1)
    return {
        "demand": monthly(P=demand),
        "maintenance": monthly(**tasks).rename(columns={"sku": "task", "quantity": "count"}),
        "task_parts": pd.DataFrame({"task": list(links), "sku": "P", "quantity": links.values()}),
    }


def means(frames, method, horizon):
    return forecast(**frames, method=method, horizon=horizon)["mean"].to_numpy()


def fit_of(frames, method):
    (fit,) = parse_method(method).fit(catalogue_of(**frames))
    return fit


def masses(model, periods, count):
    """P(D = 0), ..., P(D = count - 1) of a model's only part."""
    grid = Grid(np.array([0, count]), np.arange(count, dtype=float))
    return -np.diff(model.over(np.array([periods])).tail(grid).survival, prepend=1)
