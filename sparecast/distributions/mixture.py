"""Distributions made of others: one chosen by chance, or two added up."""

from collections.abc import Sequence

import numpy as np

from sparecast.arrays import Floats, offsets_of, owners
from sparecast.distributions.base import Distribution, Grid, Tail
from sparecast.distributions.discrete import Discrete


class Mixture(Distribution):
    """Each component comes with a weight per part; a part's weights sum to 1."""

    def __init__(self, components: Sequence[tuple[Floats, Distribution]]) -> None:
        self._components = components
        self.mean = np.zeros(components[0][0].size)
        for weight, component in components:
            self.mean += weight * component.mean

    def reach(self) -> Floats:
        reaches = [np.where(weight > 0, part.reach(), 0) for weight, part in self._components]
        return np.asarray(np.max(reaches, axis=0))

    def tail(self, grid: Grid) -> Tail:
        total = Tail(np.zeros(grid.points.size), np.zeros(grid.points.size))
        for weight, component in self._components:
            asked, items = _narrowed(grid, weight)
            share = weight[asked.owners]
            for summed, values in zip(total, component.tail(asked), strict=True):
                summed[items] += share * values
        return total


class Shifted(Distribution):
    """A demand plus a whole number of units that is fixed for each part."""

    def __init__(self, demand: Distribution, shift: Floats) -> None:
        self._demand, self._shift, self.mean = demand, shift, demand.mean + shift

    def reach(self) -> Floats:
        return self._demand.reach() + self._shift

    def tail(self, grid: Grid) -> Tail:
        left = grid.points - self._shift[grid.owners]
        tail = self._demand.tail(Grid(grid.offsets, np.maximum(left, 0)))
        return Tail(np.where(left < 0, 1, tail.survival), tail.shortage - np.minimum(left, 0))


def added(demand: Distribution, extra: Discrete) -> Distribution:
    """The sum of two independent demands. A part lists all of its few, whole ``extra`` or none."""
    counts, part = np.diff(extra.offsets), owners(extra.offsets)
    place = np.arange(part.size) - extra.offsets[part]
    shifts, weights = np.zeros((2, counts.max(initial=1), counts.size))
    weights[0] = 1
    shifts[place, part], weights[place, part] = extra.values, extra.masses
    pairs = zip(weights, shifts, strict=True)
    return Mixture([(weight, Shifted(demand, shift)) for weight, shift in pairs])


def _narrowed(grid: Grid, weight: Floats) -> tuple[Grid, "slice | np.ndarray"]:
    """The grid of the parts that have any weight, and where its points are in the whole."""
    if weight.all():
        return grid, slice(None)
    items = np.flatnonzero(weight[grid.owners])
    return Grid(offsets_of(np.diff(grid.offsets) * (weight != 0)), grid.points[items]), items
