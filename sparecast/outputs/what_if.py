"""What other levels and other targets would give, under the same forecasts."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sparecast.arrays import Floats
from sparecast.outputs.situation import Situation
from sparecast.policies.lots import allowed_lots
from sparecast.policies.options import PlanOptions
from sparecast.policies.what_if import levels_for_targets, service_of

IN_FORCE, CURRENT = "This plan", "Current min and max"
CLEAR_GAP = 0.05
_TARGETS = (0.7, 0.8, 0.9, 0.95, 0.97, 0.98, 0.99)


class Comparison(NamedTuple):
    """Totals for the whole catalogue: ``parts``, ``stock`` and ``fill_rate``."""

    curve: pd.DataFrame
    """A row for each ``target``, which is a value of ``measure``."""
    measure: str
    current: pd.DataFrame
    """Empty if no part has current levels. Else, on those that have: ``current`` and ``plan``;
    and ``blend``, on all parts, with the plan's levels for the others."""
    underserved: float
    """The share of current levels that fall short of the plan's fill rate by ``CLEAR_GAP``."""
    together: pd.DataFrame | None
    """The curve if the parts met each target together, for a plan in which each meets it alone."""


def alternatives(situation: Situation) -> pd.DataFrame:
    """For each ``part``, by ``name``: its levels, a step less and more, and others it had."""
    point, top = situation.level("reorder_point"), situation.level("order_up_to_level")
    step, stocked = situation.catalogue.steps, top > 0
    highest = np.where(stocked, point + situation.level("order_quantity"), 0)

    def only(chosen: object, *levels: Floats) -> list[Floats]:
        return [np.where(np.asarray(chosen), level, np.nan) for level in levels]

    computed = map(situation.level, ("computed_reorder_point", "computed_order_up_to_level"))
    previous = map(situation.level, ("previous_reorder_point", "previous_order_up_to_level"))
    kept, unit = point >= step, "unit" if (step == 1).all() else "step"
    pairs = {
        f"One {unit} fewer": only(
            stocked, np.where(kept, point - step, -1), np.where(kept, highest - step, 0)
        ),
        IN_FORCE: [point, top],
        f"One {unit} more": [
            np.where(point < 0, 0, point + step),
            np.where(stocked, highest + step, _first_lot(situation)),
        ],
        "Without the override": only(situation.overridden, *computed),
        f"Levels of {situation.previous}": list(previous),
        CURRENT: _current_levels(situation),
    }
    points, tops = (np.column_stack(levels) for levels in zip(*pairs.values(), strict=True))
    expected = service_of(situation.catalogue, situation.forecaster, situation.plan, points, tops)
    part, choice = np.nonzero(~np.isnan(expected.fill_rate))
    figures = {
        "reorder_point": points,
        "order_up_to_level": tops,
        "fill_rate": expected.fill_rate,
        "cycle_service": expected.cycle_service,
        "stock": np.where(expected.on_hand > 0, expected.on_hand * _worth(situation)[:, None], 0),
    }
    rows = pd.DataFrame({"part": part, "name": np.array(list(pairs))[choice]})
    return rows.assign(**{name: values[part, choice] for name, values in figures.items()})


def compare(sample: Situation, weight: Floats, stock: float, fill_rate: float) -> Comparison:
    """From parts that each stand for ``weight`` parts.

    The plan's true ``stock`` and ``fill_rate`` correct what a sample gets wrong.
    """
    plan = sample.plan
    measure, own = plan.target
    if measure not in ("fill_rate", "cycle_service") or plan.budget is not None:
        measure, own = "fill_rate", 0.95
    worth, demand = np.nan_to_num(_worth(sample)), sample.level("forecast_per_period")
    planned = np.array([sample.level("expected_on_hand"), sample.level("expected_fill_rate")])

    def totals(outcome: Floats, counted: Floats) -> Floats:
        missed = _ratio(counted @ (demand * (1 - outcome[1])), float(counted @ demand), np.nan)
        return np.array([counted @ (worth * outcome[0]), missed])

    true, estimated = (stock, 1 - fill_rate), totals(planned, weight)
    correction = np.array([_ratio(*pair, 1) for pair in zip(true, estimated, strict=True)])

    def standing(outcome: Floats, counted: Floats) -> dict[str, float]:
        held, missed = totals(outcome, counted) * correction
        return {"parts": counted.sum().round(), "stock": held, "fill_rate": 1 - min(missed, 1)}

    # A sample would meet a catalogue-wide target on its own behalf, not on the catalogue's.
    has_saving = not plan.is_catalogue_wide and (weight == 1).all() and len(sample) > 1
    scopes = ["part"] * (not plan.is_catalogue_wide)
    scopes += ["catalogue"] * bool(plan.is_catalogue_wide or has_saving)
    targets = sorted({*_TARGETS, own})
    tried = [
        _levels_for(sample, plan.overridden(**{measure: own}, scope=scope), targets)
        for scope in scopes
    ]
    # All at once, as setting up the distributions takes longer than reading them.
    levels = map(np.column_stack, zip(_current_levels(sample), *tried, strict=True))
    outcomes = _outcomes(sample, *levels)
    today = outcomes[0]
    curves = [
        pd.DataFrame([standing(one, weight) for one in by_target]).assign(target=targets)
        for by_target in np.split(outcomes[1:], len(scopes))
    ]
    stated = ~np.isnan(today[1])
    blend = np.where(stated, today, planned)
    short = blend[1] <= planned[1] - CLEAR_GAP
    current = {
        "current": standing(blend, weight * stated),
        "plan": standing(planned, weight * stated),
        "blend": standing(blend, weight),
    }
    return Comparison(
        curve=curves[0],
        measure=measure,
        current=pd.DataFrame(current if stated.any() else {}).T,
        underserved=_ratio(weight[short].sum(), weight[stated].sum(), 0),
        together=curves[1] if has_saving else None,
    )


def _levels_for(parts: Situation, options: PlanOptions, targets: list[float]) -> list[Floats]:
    """Reorder points and order-up-to levels, parts by targets. An override holds at any."""
    tried = levels_for_targets(parts.catalogue, parts.forecaster, options, targets)
    return [
        np.where(parts.overridden[:, None], parts.level(name)[:, None], getattr(tried, name))
        for name in ("reorder_point", "order_up_to_level")
    ]


def _outcomes(parts: Situation, points: Floats, tops: Floats) -> Floats:
    """For each column of levels, the parts' units on hand and then their fill rates."""
    expected = service_of(parts.catalogue, parts.forecaster, parts.plan, points, tops)
    return np.stack([expected.on_hand.T, expected.fill_rate.T], axis=1)


def _ratio(above: float, below: float, otherwise: float) -> float:
    return above / below if below > 0 else otherwise


def _worth(situation: Situation) -> Floats:
    """What a unit adds to the stock, as the levels count it. Without any price, it counts as 1."""
    counted = situation.plan.is_catalogue_wide or situation.defaults.price is None
    return np.where(situation.has_price | counted, situation.price, np.nan)


def _current_levels(situation: Situation) -> list[Floats]:
    return [situation.catalogue.number(name) for name in ("current_min", "current_max")]


def _first_lot(situation: Situation) -> Floats:
    catalogue = situation.catalogue
    return allowed_lots(catalogue, np.ones(len(catalogue))).lot * catalogue.steps
