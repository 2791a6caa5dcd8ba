"""What a part's history says at some origin, in a few discounted sums."""

from dataclasses import dataclass

import numpy as np

from sparecast.arrays import Floats, Ints
from sparecast.catalogue import Catalogue
from sparecast.kernels import kernel

HALF_LIVES = {"recent": 0.25, "usual": 1.0, "long": 4.0}
"""In years."""


@dataclass(frozen=True)
class Memory:
    """Sums in which a period counts less as it ages."""

    periods: Floats
    periods_in_use: Floats
    """Since the first demand."""
    demands: Floats
    sizes: Floats
    squares: Floats
    logs: Floats


@dataclass(frozen=True)
class Summary:
    """An item for each pair of a part and an origin."""

    recent: Memory
    usual: Memory
    long: Memory
    count: Floats
    quiet: Floats
    """Periods since the last demand, or since the start."""
    age: Floats
    """Periods since the first demand, that one included."""
    least: Floats
    """One step, or the smallest size if that is less."""
    largest: Floats
    latest: Floats
    log_price: Floats
    """NaN without a price."""
    per_year: float

    @classmethod
    def of(cls, catalogue: Catalogue, part: Ints, origin: Ints) -> "Summary":
        """From the periods before position ``origin`` alone."""
        history, per_year = catalogue.history, catalogue.period.per_year
        half_lives = per_year * np.array(list(HALF_LIVES.values()))
        fading = 0.5 ** (np.arange(history.length + 1) / half_lives[:, None])
        sums, marks = _sums(
            history.offsets,
            history.positions,
            history.quantities,
            np.log(history.quantities),
            part,
            origin,
            fading,
        )
        count, quiet, age, least, largest, latest = marks
        span = np.maximum(origin - history.starts[part], 0)
        elapsed = fading.cumsum(axis=1) - fading
        recent, usual, long = (
            Memory(periods[span], periods[age.astype(np.int64)], *totals)
            for periods, totals in zip(elapsed, sums, strict=True)
        )
        price = catalogue.number("unit_cost") * catalogue.steps
        log_price = np.log(np.where(price > 0, price, np.nan))[part]
        quiet = np.where(count > 0, quiet, span)
        return cls(
            recent, usual, long, count, quiet, age, least, largest, latest, log_price, per_year
        )


@kernel
def _sums(
    offsets: Ints,
    positions: Ints,
    sizes: Floats,
    logs: Floats,
    parts: Ints,
    origins: Ints,
    fading: Floats,
) -> tuple[Floats, Floats]:
    sums, marks = np.zeros((fading.shape[0], 4, parts.size)), np.zeros((6, parts.size))
    for row, part in enumerate(parts):
        first = item = offsets[part]
        least, largest = 1.0, 0.0
        while item < offsets[part + 1] and positions[item] < origins[row]:
            size = sizes[item]
            for memory in range(fading.shape[0]):
                weight = fading[memory, origins[row] - 1 - positions[item]]
                sums[memory, 0, row] += weight
                sums[memory, 1, row] += weight * size
                sums[memory, 2, row] += weight * size * size
                sums[memory, 3, row] += weight * logs[item]
            least, largest = min(least, size), max(largest, size)
            item += 1
        marks[0, row], marks[3, row], marks[4, row] = item - first, least, largest
        if item > first:
            marks[1, row] = origins[row] - 1 - positions[item - 1]
            marks[2, row], marks[5, row] = origins[row] - positions[first], sizes[item - 1]
    return sums, marks
