"""One of several distributions, chosen by chance."""

from collections.abc import Sequence

import numpy as np

from sparecast.arrays import Floats
from sparecast.distributions.base import Distribution, Grid, Tail


class Mixture(Distribution):
    """Each component comes with a weight per part; a part's weights sum to 1."""

    def __init__(self, components: Sequence[tuple[Floats, Distribution]]) -> None:
        self._components = components
        self.mean = np.sum([weight * part.mean for weight, part in components], axis=0)

    def reach(self) -> Floats:
        reaches = [np.where(weight > 0, part.reach(), 0) for weight, part in self._components]
        return np.asarray(np.max(reaches, axis=0))

    def tail(self, grid: Grid) -> Tail:
        total = Tail(np.zeros(grid.points.size), np.zeros(grid.points.size))
        for weight, component in self._components:
            share = weight[grid.owners]
            for summed, values in zip(total, component.tail(grid), strict=True):
                summed += share * np.where(share > 0, values, 0)  # a shortage may be infinite
        return total
