"""The stock that some levels would have held, and the demand that it would have served.

Each period runs in this order:

1. In a period of review, order if the stock position is at or below the reorder point.
2. Receive what was ordered a lead time ago, which is at once for a lead time of 0.
3. Serve the demand from stock on hand, and backorder the rest.
4. Count the stock on hand.

A store starts with its first order-up-to level on hand and nothing on order.
"""

from typing import NamedTuple

import numpy as np

from sparecast.arrays import Flags, Floats, Ints, offsets_of
from sparecast.kernels import kernel

_SLACK = 1e-9


class Supply(NamedTuple):
    """How each part is bought. Times are in periods, and quantities in the part's unit."""

    lead_time: Floats
    review: Floats
    minimum: Floats
    multiple: Floats
    in_lots: Flags
    """An order is the fewest lots that lift the position above the reorder point."""
    rushed: Flags
    """Unmet demand is filled from outside, and leaves no backorder."""


class Levels(NamedTuple):
    """Parts by targets. A lot is the gap between the two."""

    reorder_point: Floats
    order_up_to_level: Floats

    @classmethod
    def unstocked(cls, parts: int, targets: int) -> "Levels":
        return cls(np.full((parts, targets), -1.0), np.zeros((parts, targets)))


class Tallies(NamedTuple):
    """Parts by targets: sums over the periods so far."""

    demand: Floats
    served: Floats
    lines: Floats
    """Periods with demand."""
    lines_served: Floats
    cycles: Floats
    """Stretches from one review's delivery to the next one's."""
    cycles_served: Floats
    backlog: Floats
    orders: Floats
    on_hand: Floats


class Replay:
    """Stores that advance one period at a time, so that no past level need be kept.

    A lead time of 2.25 runs two stores, with lead times 2 and 3 and weights 0.75 and 0.25. That
    is the mixture that the policies plan for, and it takes no random numbers.
    """

    def __init__(self, supply: Supply, targets: int, periods: int) -> None:
        whole = np.floor(supply.lead_time + _SLACK).astype(np.int64)
        beyond = supply.lead_time - whole
        twinned = np.flatnonzero(beyond > _SLACK)
        self._supply, self._elapsed = supply, 0
        self._part = np.append(np.arange(whole.size), twinned)
        self._lead_time = np.append(whole, whole[twinned] + 1)
        self._weight = np.append(np.where(beyond > _SLACK, 1 - beyond, 1), beyond[twinned])
        # Each store has a ring of its orders on the way. One that outlasts the test needs none.
        self._rings = offsets_of(np.where(self._lead_time < periods, self._lead_time + 1, 0))
        self._on_the_way = np.zeros((self._rings[-1], targets))
        self._state = np.zeros((self._part.size, targets, 3))
        self.tallies = Tallies(*np.zeros((len(Tallies._fields), whole.size, targets)))

    def advance(self, levels: Levels, demand: Floats) -> None:
        _advance(
            self._elapsed,
            self._part,
            self._lead_time,
            self._weight,
            self._rings,
            self._on_the_way,
            self._state,
            self._supply,
            levels,
            demand,
            self.tallies,
        )
        self._elapsed += 1


@kernel
def _advance(
    now: int,
    parts: Ints,
    lead_times: Ints,
    weights: Floats,
    rings: Ints,
    on_the_way: Floats,
    state: Floats,
    supply: Supply,
    levels: Levels,
    demand: Floats,
    tallies: Tallies,
) -> None:
    for store in range(parts.size):
        part, lead_time, weight = parts[store], lead_times[store], weights[store]
        ring, slots, asked = rings[store], rings[store + 1] - rings[store], demand[part]
        reviewed = _is_review(now, supply.review[part])
        cycle_ends = _is_review(now + 1 - lead_time, supply.review[part])
        for target in range(state.shape[1]):
            at = part, target
            net, position, ran_out = state[store, target]
            low, high = levels.reorder_point[at], levels.order_up_to_level[at]
            if now == 0:
                net = position = high

            order = 0.0
            if reviewed and position <= low + _SLACK:
                order = _order(position, low, high, supply, part)
                position += order
            if slots:
                on_the_way[ring + (now + lead_time) % slots, target] = order
                net += on_the_way[ring + now % slots, target]

            served = asked if asked <= net + _SLACK else max(net, 0.0)
            taken = served if supply.rushed[part] else asked
            net, position = net - taken, position - taken
            if served < asked or net < -_SLACK:
                ran_out = 1.0

            tallies.demand[at] += weight * asked
            tallies.served[at] += weight * served
            tallies.lines[at] += weight * (asked > 0)
            tallies.lines_served[at] += weight * (asked > 0 and served == asked)
            tallies.backlog[at] += weight * max(-net, 0.0)
            tallies.orders[at] += weight * (order > 0)
            tallies.on_hand[at] += weight * max(net, 0.0)
            if cycle_ends:
                tallies.cycles[at] += weight
                tallies.cycles_served[at] += weight * (1 - ran_out)
                ran_out = 0.0
            state[store, target] = net, position, ran_out


@kernel
def _is_review(period: int, interval: float) -> bool:
    """Period 0 is one. An interval of 1.5 alternates between gaps of 2 and 1."""
    return bool(np.floor(period / interval + _SLACK) > np.floor((period - 1) / interval + _SLACK))


@kernel
def _order(position: float, low: float, high: float, supply: Supply, part: int) -> float:
    wanted, lot = high - position, high - low
    if supply.in_lots[part] and high > 0 and lot > 0:
        wanted = lot * (np.floor((low - position) / lot + _SLACK) + 1)
    if wanted <= _SLACK:
        return 0.0
    multiple = supply.multiple[part]
    return float(multiple * np.ceil(max(wanted, supply.minimum[part]) / multiple - _SLACK))
