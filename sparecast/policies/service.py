"""The service that each base-stock level gives, and the lowest level that meets a target."""

import numpy as np

from sparecast.arrays import Flags, Floats, Ints
from sparecast.distributions.base import Distribution, Grid
from sparecast.distributions.mixture import Mixture
from sparecast.distributions.search import TOLERANCE, lowest_level
from sparecast.kernels import kernel
from sparecast.methods.base import DemandModel


def demand_during(model: DemandModel, periods: Floats) -> Distribution:
    """Demand over a fractional time: a mixture of the whole times on either side."""
    whole = np.floor(periods + 1e-9).astype(np.int64)
    beyond = np.where(periods - whole > 1e-9, periods - whole, 0)
    if not beyond.any():
        return model.over(whole)
    return Mixture([(1 - beyond, model.over(whole)), (beyond, model.over(whole + 1))])


class Service:
    """Base stock with a lead time L and a review interval R, so that an order covers H = L + R."""

    def __init__(self, model: DemandModel, lead_time: Floats, review: float = 1) -> None:
        self.covered = demand_during(model, lead_time + review)
        self.waiting = demand_during(model, lead_time)
        self.rate = model.rate(np.ceil(lead_time + review).astype(np.int64))
        self.grid = Grid.covering(self.covered.reach())
        self._gap = self._shortage_gap(self.grid)
        self._served, self._total = _served(self.grid.offsets, self._gap)

    def _shortage_gap(self, grid: Grid) -> Floats:
        return self.covered.tail(grid).shortage - self.waiting.tail(grid).shortage

    def fill_rate(self, grid: Grid) -> Floats:
        """With g(x) = max(0, P(D(H) > x) - P(D(L) > x)): its sum below S over its whole sum."""
        part, offsets = grid.owners, self.grid.offsets
        step = self.grid.points[offsets[part] + 1]
        knot = np.minimum(offsets[part] + (grid.points // step).astype(int), offsets[part + 1] - 1)
        served = self._served[knot] + np.maximum(self._gap[knot] - self._shortage_gap(grid), 0)
        total = self._total[part]
        return np.divide(served, total, out=np.ones(part.size), where=total > 0).clip(0, 1)

    def cycle_service(self, grid: Grid) -> Floats:
        return 1 - self.covered.tail(grid).survival

    def lowest_level(self, measure: str, target: float) -> Floats:
        def meets(grid: Grid) -> Flags:
            if measure == "waiting_time":
                allowed = target * self.rate[grid.owners]
                return self.covered.tail(grid).shortage <= allowed + TOLERANCE
            service = self.fill_rate if measure == "fill_rate" else self.cycle_service
            return service(grid) >= target - TOLERANCE

        return lowest_level(meets, np.full(self.rate.size, -1.0), np.ceil(self.covered.reach()))


@kernel
def _served(offsets: Ints, gap: Floats) -> tuple[Floats, Floats]:
    served, total = np.zeros(gap.size), np.zeros(offsets.size - 1)
    for part in range(total.size):
        last = offsets[part + 1] - 1
        for item in range(offsets[part], last):
            served[item + 1] = served[item] + max(gap[item] - gap[item + 1], 0.0)
        total[part] = served[last] + max(gap[last], 0.0)
    return served, total
