"""Seeded catalogues of the kinds that the public data sets lack. None follows pooled's own law."""

import numpy as np
import pandas as pd


def frames(demand, period="month", **columns):
    """The demand and parts tables of a matrix of parts by periods."""
    skus = np.array([f"P{number:06}" for number in range(len(demand))])
    start, step = ("2015-01-01", "MS") if period == "month" else ("2015-01-05", "7D")
    dates = pd.date_range(start, periods=demand.shape[1], freq=step)
    part, position = np.nonzero(demand)
    rows = {"sku": skus[part], "date": dates[position], "quantity": demand[part, position]}
    return pd.DataFrame(rows), pd.DataFrame({"sku": skus, **columns})


def rare(rng, parts=4000, months=48):
    """Most parts have fewer than three demands. Parts come and go, and dear ones move singly."""
    price, rate = rng.lognormal(3, 1.8, parts), rng.lognormal(-3.6, 1.2, (parts, 1))
    born, now = rng.integers(-60, months, (parts, 1)), np.arange(months)
    alive = (now >= born) & (now < born + rng.exponential(90, (parts, 1)))
    mean = rng.lognormal(0.3, 1.1, (parts, 1)) * (price[:, None] / 20) ** -0.45
    shape = rng.lognormal(0.5, 0.7, (parts, 1))
    sizes = np.rint(rng.gamma(shape, mean / shape, (parts, months))).clip(1)
    demand = (rng.poisson(rate * alive) > 0) * sizes
    return frames(demand, unit_cost=price, lead_time_months=rng.integers(1, 7, parts))


def drifting(rng, parts=2500, months=40, earliest=-80, log_rate=-1.8, log_size=4.0):
    """Sizes in packs that run to thousands, rates that wander, parts that die, and no prices."""
    wander = rng.normal(0, 0.12, (parts, months)).cumsum(axis=1)
    rate = np.exp(rng.normal(log_rate, 1.3, (parts, 1)) + wander).clip(max=5)
    born = np.arange(months) >= rng.integers(earliest, months, (parts, 1))
    orders = rng.poisson(rate * born * (rng.random((parts, months)) > 0.01).cumprod(axis=1))
    mean = rng.lognormal(log_size, 1.6, (parts, 1))
    noise = rng.normal(0, rng.uniform(0.3, 1, (parts, 1)) / np.sqrt(orders.clip(1)))
    pack = 10 ** np.floor(np.log10(mean).clip(0))
    return frames(np.ceil(orders * mean * np.exp(noise) / pack) * pack, lead_time_months=2)


def young(rng, parts=4000, months=40):
    """Much of next year's volume comes from parts that have had no demand yet."""
    return drifting(rng, parts, months, earliest=-20, log_rate=-2.8, log_size=1.5)


def short(rng, parts=1000):
    """A year of history before the last six months."""
    return drifting(rng, parts, 18, log_rate=-1.0, log_size=1.0)


def weekly(rng, parts=1500, weeks=104):
    """Growing demand, in lumps."""
    wander = rng.normal(0.003, 0.05, (parts, weeks)).cumsum(axis=1)
    orders = rng.poisson(np.exp(rng.normal(-2, 1.3, (parts, 1)) + wander))
    extra = rng.negative_binomial(0.8 * orders + 1e-9, 1 / (1 + rng.lognormal(0, 1, (parts, 1))))
    return frames(orders + extra, "week", lead_time_weeks=4)
