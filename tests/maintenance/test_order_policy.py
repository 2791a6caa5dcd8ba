import numpy as np
import pytest
from scipy import stats

import sparecast
from benchmarks.maintenance_data import plant
from sparecast.assembly import catalogue_of
from sparecast.maintenance.rolling import Costs, best_levels
from sparecast.methods import parse_method
from tests.maintenance.plans import fit_of, inputs


def base_costs(parts):
    return Costs(*np.outer([0.1, 20, 5], np.ones(parts)))


def test_levels_hold_the_orders_of_the_thesis():
    # Section 3.4.2: two periods of 10 tasks with a chance of 0.2, and then a rate of 2.
    frames = inputs([2, 2], overhaul=[10, 10, 10, 10])
    model = fit_of(frames, "task_plan:rule=thesis,alpha=1e-9").model
    levels = [
        best_levels(model, np.array([stock]), base_costs(1), np.array([12]))[0]
        for stock in range(9)
    ]
    assert (levels - np.arange(9)).tolist() == [6, 5, 5, 5, 5, 4, 3, 2, 1]


def test_many_parts_with_their_own_horizons_get_what_each_would_alone():
    rng = np.random.default_rng(0)
    catalogue = catalogue_of(**plant(rng, 30, 36))
    (fit,) = parse_method("sba:distribution=poisson").fit(catalogue)
    stock, horizon = rng.integers(0, 8, 30), rng.integers(1, 9, 30)
    costs = Costs(*rng.lognormal([[-2], [2], [1]], 1, (3, 30)))
    orders = np.maximum(best_levels(fit.model, stock, costs, horizon) - stock, 0)
    alone = [
        sparecast.optimal_order(
            [stats.poisson.pmf(np.arange(120), rate)] * horizon[part],
            stock[part],
            **{f"{name}_cost": cost[part] for name, cost in costs._asdict().items()},
        )[0]
        for part, rate in enumerate(fit.model.per_period)
    ]
    assert any(alone)
    assert orders.tolist() == alone


@pytest.mark.parametrize("size", [6, 6_000_000])
def test_the_order_tops_the_stock_up_for_an_overhaul_of_any_size(size):
    frames = inputs([size, 0, 0] * 4, {"overhaul": size}, overhaul=[1, 0, 0] * 4 + [0, 1, 0, 0])
    model = fit_of(frames, "task_plan:rule=thesis").model
    for stock in (0, size // 3, 5 * size):
        level = best_levels(model, np.array([stock]), base_costs(1), np.array([4]))
        assert level == pytest.approx(size, rel=0.01)
