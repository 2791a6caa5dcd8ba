"""A beta-binomial number of demands with heavy-tailed sizes, in closed form."""

import math
from typing import NamedTuple

import numpy as np

from sparecast.arrays import Floats, Ints
from sparecast.distributions.base import Distribution, Grid, Tail
from sparecast.kernels import kernel

_NEGLIGIBLE = 1e-9
_LITTLE_CHANCE = 1e-4


class Lumps(NamedTuple):
    """Each part's demand per period: with some chance, the least size plus a lognormal excess.

    A part's true chance and mean size are not known, and an error in either repeats in every
    period. The two correlations carry that into the total.
    """

    chance: Floats
    chance_correlation: Floats
    """Between two periods, of whether they have demand."""
    least: Floats
    excess: Floats
    """The mean."""
    log_variance: Floats
    """Of the logarithm of one excess."""
    size_correlation: Floats
    """Between two excesses."""

    @property
    def mean(self) -> Floats:
        return self.chance * (self.least + self.excess)

    def take(self, rows: Ints) -> "Lumps":
        return Lumps(*(values[rows] for values in self))


class LumpTotal(Distribution):
    """The total over some periods: a mixture, over the number of demands, of shifted lognormals.

    The sum of several excesses is the lognormal with the same two moments (Fenton, 1960). Totals
    are rounded up or down to whole steps with the chances that keep the mean, so the shortage at
    a whole level is that of the continuous law, and P(D > x) is its fall from x to x + 1.
    """

    def __init__(self, lumps: Lumps, periods: Ints) -> None:
        self.mean = periods * lumps.mean
        self._offsets, self._components = _components(np.column_stack(lumps), periods)

    def reach(self) -> Floats:
        return _reach(self._offsets, self._components)

    def tail(self, grid: Grid) -> Tail:
        return Tail(*_tail(self._offsets, self._components, grid.offsets, grid.points))


@kernel
def _components(lumps: Floats, periods: Ints) -> tuple[Ints, Floats]:
    """A row of weight, shift, mean and log deviation for each band of the number of demands.

    The bands are 1, 2, 3, 4-5, 6-8 and so on, the same for any number of periods: a fill rate is
    the difference of two totals, so their approximations must err alike.
    """
    longest = periods.max() if periods.size else 0
    rows = np.empty((periods.size * min(longest, int(3 * math.log(longest + 1)) + 2), 4))
    offsets, counts, row = np.zeros(periods.size + 1, np.int64), np.empty(longest + 1), 0
    for part, span in enumerate(periods):
        chance, correlation, least, excess, log_variance, size_correlation = lumps[part]
        if chance > 0:
            _beta_binomial(counts, span, chance, correlation)
        variance, low = math.expm1(log_variance) * excess**2, 1
        while low <= span and chance > 0:
            high = min(low + max(low // 2, 1), span + 1)
            weight = first = second = 0.0
            for k in range(low, high):
                mean = k * excess + (k - low) * least
                weight += counts[k]
                first += counts[k] * mean
                second += counts[k] * (mean**2 + k * variance * (1 + (k - 1) * size_correlation))
            if weight > _NEGLIGIBLE * chance:
                rows[row, 0], rows[row, 1], rows[row, 2] = weight, low * least, first / weight
                rows[row, 3] = math.sqrt(max(math.log(second * weight / first**2), 1e-12))
                row += 1
            low = high
        offsets[part + 1] = row
    return offsets, rows[:row]


@kernel
def _beta_binomial(counts: Floats, span: int, chance: float, correlation: float) -> None:
    strength = 1 / correlation - 1
    a, b = chance * strength, (1 - chance) * strength
    counts[0] = total = 1.0
    for k in range(span):
        counts[k + 1] = counts[k] * (span - k) * (a + k) / ((k + 1) * (b + span - k - 1))
        total += counts[k + 1]
        if total > 1e200:
            for earlier in range(k + 2):
                counts[earlier] /= total
            total = 1.0
    for k in range(span + 1):
        counts[k] /= total


@kernel
def _shortage(components: Floats, begin: int, end: int, level: float) -> float:
    total = 0.0
    for row in range(begin, end):
        room, mean, deviation = level - components[row, 1], components[row, 2], components[row, 3]
        short = mean - room
        if room > 0:
            z = math.log(room / mean) / deviation
            above = math.erfc((z + deviation / 2) * math.sqrt(0.5))
            short = (mean * math.erfc((z - deviation / 2) * math.sqrt(0.5)) - room * above) / 2
        total += components[row, 0] * short
    return max(total, 0.0)


@kernel
def _tail(
    offsets: Ints, components: Floats, grid_offsets: Ints, points: Floats
) -> tuple[Floats, Floats]:
    survival, shortage = np.empty(points.size), np.empty(points.size)
    for part in range(offsets.size - 1):
        begin, end = offsets[part], offsets[part + 1]
        next_level, at_next = -1.0, 0.0
        for item in range(grid_offsets[part], grid_offsets[part + 1]):
            level = points[item]
            here = at_next if level == next_level else _shortage(components, begin, end, level)
            # One step is lost in rounding at a very high level.
            gap = max(1.0, level * 1e-7)
            next_level, at_next = level + gap, _shortage(components, begin, end, level + gap)
            survival[item], shortage[item] = min(max(here - at_next, 0.0) / gap, 1.0), here
    return survival, shortage


@kernel
def _reach(offsets: Ints, components: Floats) -> Floats:
    reach = np.zeros(offsets.size - 1)
    for part in range(reach.size):
        moving = 0.0
        for row in range(offsets[part], offsets[part + 1]):
            moving += components[row, 0]
        for row in range(offsets[part], offsets[part + 1]):
            weight, shift, mean, deviation = components[row]
            if weight > _LITTLE_CHANCE * moving:
                z = math.sqrt(max(2 * math.log(weight / moving / _LITTLE_CHANCE) - 4, 0.0))
                reach[part] = max(
                    reach[part], shift + mean * math.exp(deviation * (z - deviation / 2))
                )
    return reach
