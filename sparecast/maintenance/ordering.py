"""Ordering against the plan: the dynamic program of Zhu's thesis, section 3.4.2."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sparecast.arrays import Floats, Ints
from sparecast.errors import InputError
from sparecast.kernels import kernel
from sparecast.maintenance.checks import amount

# A mass function may have been cut off, or rounded for print.
_MISSING_MASS = 0.01
_TIE = 1e-12


def optimal_order(
    period_pmfs: Iterable[ArrayLike],
    on_hand: int,
    *,
    holding_cost: float,
    emergency_cost: float,
    scrap_cost: float,
) -> tuple[int, float]:
    """The quantity to order now, and the expected cost from now to the end of the horizon.

    An order arrives one period later, and a shortage is met by an emergency order. With y on
    hand, h, e and s the three costs, and D the period's demand (equations 3.8 to 3.10):

        f[t](y) = min over x of E[h (y - D)+ + e (D - y)+ + f[t+1]((y - D)+ + x)],  f[T+1](y) = s y

    Args:
        period_pmfs: for this period and each later one, P(D = 0), P(D = 1), and so on.
        on_hand: units on the shelf, with the order that has just arrived.
        holding_cost: of a unit left at the end of a period.
        emergency_cost: of a unit short.
        scrap_cost: of a unit left after the last period.

    Returns:
        The smallest of the best orders, and f[1](on_hand).
    """
    masses = [_mass_function(pmf, period) for period, pmf in enumerate(period_pmfs)]
    if not masses:
        raise InputError("period_pmfs is empty. Give one mass function for each period.")
    if not amount("on_hand", on_hand).is_integer():
        raise InputError(f"on_hand must be a whole number; got {on_hand!r}.")
    table = np.zeros((1, len(masses), max(map(len, masses))))
    for period, mass in enumerate(masses):
        table[0, period, : mass.size] = mass
    quantity, cost = optimal_orders(
        table,
        np.array([int(on_hand)]),
        np.array([amount("holding_cost", holding_cost)]),
        np.array([amount("emergency_cost", emergency_cost)]),
        np.array([amount("scrap_cost", scrap_cost)]),
    )
    return int(quantity[0]), float(cost[0])


def _mass_function(pmf: ArrayLike, period: int) -> Floats:
    name = f"period_pmfs[{period}]"
    try:
        mass = np.asarray(pmf, float)
    except (TypeError, ValueError):
        mass = np.array(np.nan)
    if mass.ndim != 1:
        raise InputError(f"{name} must list the probabilities of a demand of 0, 1, 2, and so on.")
    for demand in np.flatnonzero(~((mass >= 0) & (mass <= 1 + _MISSING_MASS))):
        raise InputError(f"{name}[{demand}] is {mass[demand]}, which is outside 0 to 1.")
    if abs(mass.sum() - 1) > _MISSING_MASS:
        raise InputError(f"{name} adds up to {mass.sum():.4g}. Its probabilities must add up to 1.")
    return np.asarray(mass / mass.sum())


@kernel
def optimal_orders(
    masses: Floats, on_hand: Ints, holding: Floats, emergency: Floats, scrap: Floats
) -> tuple[Ints, Floats]:
    """``optimal_order`` for many parts, whose ``masses`` are indexed by part, period and demand."""
    parts, periods, _ = masses.shape
    quantity, cost = np.zeros(parts, np.int64), np.empty(parts)
    for part in range(parts):
        sizes = np.array([np.flatnonzero(mass)[-1] + 1 for mass in masses[part]])
        # Stock beyond all possible demand only adds its cost, and no order lifts the stock above
        # the largest demand of two periods. So the states are few however much is on hand.
        stock = min(on_hand[part], sizes.sum())
        value = scrap[part] * np.arange(max(stock, 2 * sizes.max()) + 1)
        for period in range(periods - 1, -1, -1):
            mass = masses[part, period, : sizes[period]]
            value, orders = _one_period_earlier(value, mass, holding[part], emergency[part])
        surplus = (on_hand[part] - stock) * (periods * holding[part] + scrap[part])
        quantity[part], cost[part] = orders[stock], value[stock] + surplus
    return quantity, cost


@kernel
def _one_period_earlier(
    later: Floats, mass: Floats, holding: float, emergency: float
) -> tuple[Floats, Ints]:
    """f[t] and its orders, from f[t+1].

    The cost is convex in the order, and the best order never rises with the stock, as in any
    lost-sales system with linear costs. So one downward walk finds them all.
    """
    value, orders = np.empty(later.size), np.empty(later.size, np.int64)
    order = int(np.argmin(later))
    for stock in range(later.size):
        order = min(order, later.size - 1 - stock)
        best = _expected(later, mass, stock, order)
        while order > 0:
            smaller = _expected(later, mass, stock, order - 1)
            if smaller > best * (1 + _TIE):
                break
            order, best = order - 1, smaller
        for demand in range(mass.size):
            left = stock - demand
            best += mass[demand] * (holding * left if left > 0 else -emergency * left)
        value[stock], orders[stock] = best, order
    return value, orders


@kernel
def _expected(later: Floats, mass: Floats, stock: int, order: int) -> float:
    total = 0.0
    for demand in range(mass.size):
        total += mass[demand] * later[max(stock - demand, 0) + order]
    return total
