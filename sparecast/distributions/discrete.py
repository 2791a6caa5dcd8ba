"""Listed values with listed chances: a sample, or the result of a convolution."""

import numpy as np

from sparecast.arrays import Floats, Ints, owners
from sparecast.distributions.base import Distribution, Grid, Tail
from sparecast.kernels import kernel


class Discrete(Distribution):
    """The values rise within each part and need not be whole. Mass that is not listed is at 0."""

    def __init__(self, offsets: Ints, values: Floats, masses: Floats) -> None:
        self.offsets, self.values, self.masses = offsets, values, masses
        self.mean = np.bincount(owners(offsets), values * masses, offsets.size - 1).astype(float)

    def reach(self) -> Floats:
        largest = np.append(0.0, self.values)[self.offsets[1:]]
        return np.where(np.diff(self.offsets) > 0, largest, 0.0)

    def tail(self, grid: Grid) -> Tail:
        return Tail(*_descend(self.offsets, self.values, self.masses, grid.offsets, grid.points))


@kernel
def _descend(
    offsets: Ints, values: Floats, masses: Floats, grid_offsets: Ints, points: Floats
) -> tuple[Floats, Floats]:
    survival, shortage = np.empty(points.size), np.empty(points.size)
    for part in range(offsets.size - 1):
        value, mass, moment = offsets[part + 1] - 1, 0.0, 0.0
        for item in range(grid_offsets[part + 1] - 1, grid_offsets[part] - 1, -1):
            # Ten times 0.1 must not count as more than 1.
            while value >= offsets[part] and values[value] > points[item] + 1e-9:
                mass += masses[value]
                moment += masses[value] * values[value]
                value -= 1
            survival[item], shortage[item] = min(mass, 1.0), max(moment - mass * points[item], 0.0)
    return survival, shortage
