"""The least stock for a catalogue-wide target, or the most service for a budget.

Money is given a price in service, a Lagrange multiplier, and each part takes the level that is
best at that price. This is the same as ranking the steps of all convex hulls, and it lets each
partition choose on its own. The price is found by bisection.
"""

import math

import numpy as np
from pydantic import Field

from sparecast.arrays import Floats, Ints, owners
from sparecast.errors import InputError
from sparecast.kernels import kernel
from sparecast.options import Options
from sparecast.policies.curves import Curves
from sparecast.policies.knapsack import improved
from sparecast.policies.options import PlanOptions

_EXPONENTS, _HALVINGS = 200.0, 40
_ROUNDING = 1e-12
_NO_PART = int(np.iinfo(np.int64).min)


class Allocation(Options):
    """All that a partition needs in order to choose its parts' levels."""

    price: float = Field(description="Service that a unit of money must buy.")
    lower_price: float = Field(description="The same, a hair lower, for the parts up to last_tie.")
    last_tie: int = Field(_NO_PART, description="Splits the parts that are equally good buys.")
    exceptions: dict[int, int] = Field({}, description="By part, the place on its curve.")
    service: float = Field(0, description="Weighted mean of the target's measure, as expected.")
    stock_value: float = Field(0, description="Mean value on hand, as expected.")
    notice: str = Field("", description="Says so if the target is out of reach.")

    def items(self, curves: Curves) -> Ints:
        """The item of its curve that each part takes."""
        price = np.where(curves.part <= self.last_tie, self.lower_price, self.price)
        items = _best(curves, np.arange(price.size), price)
        for row in np.flatnonzero(np.isin(curves.part, list(self.exceptions))):
            items[row] = curves.offsets[row] + self.exceptions[int(curves.part[row])]
        return items


class _Problem:
    """Either goal as a knapsack: the most ``gain`` with ``use`` at most ``room``."""

    def __init__(self, curves: Curves, measure: str, target: float, budget: float | None) -> None:
        self.served = curves.service * curves.weight[owners(curves.offsets)]
        self.demand = math.fsum(curves.weight)
        self.sign = -1 if measure == "waiting_time" else 1
        if budget is None:
            self.gain, self.use = -curves.stock_value, -self.served
            self.room = (_ROUNDING - self.sign * target) * self.demand
        else:
            self.gain, self.use, self.room = self.served, curves.stock_value, budget


def allocation_of(curves: Curves, options: PlanOptions, target: float | None = None) -> Allocation:
    """``curves`` are in order of ``part``, so that no sum depends on the partitioning.

    ``target`` replaces the value of the options' target, and their budget.
    """
    measure, budget = options.target[0], options.budget if target is None else None
    target = options.target[1] if target is None else target
    if budget is not None:
        budget = _afforded(curves, budget)
    problem = _Problem(curves, measure, target, budget)
    found = _priced(curves, problem, is_budget=budget is not None)
    items = found.items(curves)

    slack, notice = problem.room - problem.use[items].sum(), ""
    if slack >= 0:
        worth = problem.served - found.price * curves.stock_value
        scale = 1.0 if budget is None else found.price
        knapsack = problem.gain, problem.use, slack
        better = improved(curves, items, worth, slack * scale, found.price, knapsack)
        rows = np.flatnonzero(better != items)
        places = (better - curves.offsets[:-1])[rows]
        exceptions = dict(zip(curves.part[rows].tolist(), places.tolist(), strict=True))
        found, items = found.model_copy(update={"exceptions": exceptions}), better

    served = problem.sign * problem.served[items].sum()
    service = served / problem.demand if problem.demand else max(problem.sign, 0)
    if slack < 0 and budget is None:
        notice = (
            f"A catalogue-wide {measure} of {target:g} is out of reach, as overrides or a "
            f"method's cap hold levels down. The plan is expected to give {service:.4g}."
        )
    value = curves.stock_value[items].sum()
    summary = {"service": float(service), "stock_value": float(value), "notice": notice}
    return found.model_copy(update=summary)


def _afforded(curves: Curves, budget: float) -> float:
    needed = float(curves.stock_value[curves.offsets[:-1]].sum())
    if needed > budget * (1 + _ROUNDING):
        raise InputError(
            f"The budget of {budget:,.2f} is below the {math.ceil(needed * 100) / 100:,.2f} that "
            "the floors, the parts' own targets and the overrides need. Raise it, or lower those."
        )
    return max(budget, needed)


def _priced(curves: Curves, problem: _Problem, *, is_budget: bool) -> Allocation:
    """The two prices between which the goal is crossed, and how to split the parts between them."""

    def best(rows: Ints, exponent: float) -> Ints:
        return _best(curves, rows, np.full(rows.size, 2.0**exponent))

    everyone, low, high = np.arange(curves.part.size), -_EXPONENTS, _EXPONENTS
    rich, poor = best(everyone, low), best(everyone, high)
    for _ in range(_HALVINGS):
        middle, items = (low + high) / 2, poor.copy()
        undecided = np.flatnonzero(rich != poor)
        items[undecided] = best(undecided, middle)
        if (problem.use[items].sum() <= problem.room) == is_budget:
            high, poor = middle, items
        else:
            low, rich = middle, items

    rich, poor = best(everyone, low), best(everyone, high)
    tied = np.flatnonzero(rich != poor)
    steps = problem.use[rich[tied]] - problem.use[poor[tied]]
    fits = problem.use[poor].sum() + np.append(0, steps).cumsum() <= problem.room
    # As many of the tied parts as the budget allows, or as few as the target needs.
    taken = min(fits.sum() - 1 if is_budget else (~fits).sum(), tied.size)
    last_tie = int(curves.part[tied[taken - 1]]) if taken > 0 else _NO_PART
    return Allocation(price=2.0**high, lower_price=2.0**low, last_tie=last_tie)


def _best(curves: Curves, rows: Ints, price: Floats) -> Ints:
    return _argmax(curves.offsets, curves.weight, curves.service, curves.stock_value, rows, price)


@kernel
def _argmax(
    offsets: Ints, weight: Floats, service: Floats, value: Floats, rows: Ints, price: Floats
) -> Ints:
    items = np.empty(rows.size, np.int64)
    for place, part in enumerate(rows):
        most = -np.inf
        for item in range(offsets[part], offsets[part + 1]):
            worth = weight[part] * service[item] - price[place] * value[item]
            if worth > most or item == offsets[part]:
                most, items[place] = worth, item
    return items
