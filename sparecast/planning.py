"""Reorder levels for a catalogue, or for a partition of one.

A catalogue-wide plan takes three steps: each partition makes its ``offers``, ``allocate`` settles
them all, and ``reorder_levels`` applies the outcome to each partition.
"""

import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd

from sparecast.arrays import Flags, Floats
from sparecast.assembly import catalogue_of
from sparecast.catalogue import Catalogue
from sparecast.classification import classes_of
from sparecast.errors import DataWarning
from sparecast.forecaster import Forecaster
from sparecast.methods import DEFAULT_METHOD
from sparecast.methods.base import Fit, Notes
from sparecast.policies.allocation import Allocation, allocation_of
from sparecast.policies.curves import Curves, curves_of
from sparecast.policies.notes import joined, part_notes
from sparecast.policies.options import PlanOptions
from sparecast.policies.stocking import Stocking, to_units
from sparecast.policies.targets import labels, part_targets
from sparecast.policies.terms import catalogue_defaults, with_terms

__all__ = ["Allocation", "allocate", "offers", "plan", "reorder_levels"]

_GroupTargets = Mapping[str, float | Mapping[str, float]]


def plan(
    demand: pd.DataFrame,
    parts: pd.DataFrame | None = None,
    *,
    method: str = DEFAULT_METHOD,
    as_of: object = None,
    period: str = "month",
    lead_time: float | str | None = None,
    fill_rate: float | None = None,
    cycle_service: float | None = None,
    waiting_time: float | None = None,
    scope: str = "part",
    budget: float | None = None,
    maintenance: pd.DataFrame | None = None,
    task_parts: pd.DataFrame | None = None,
    stock: pd.DataFrame | None = None,
    receipts: pd.DataFrame | None = None,
    overrides: pd.DataFrame | None = None,
    units: pd.DataFrame | None = None,
    **options: float | str | _GroupTargets | None,
) -> pd.DataFrame:
    """Reorder levels, a row per part. Order when the position is at or below ``reorder_point``.

    Args:
        demand: ``sku``, ``date``, ``quantity`` and optionally ``location``.
        parts: lead times, prices, order sizes and own targets, which win over the arguments.
        method: a name with any options, such as "sba:alpha=0.2,init=first".
        as_of: the last period to use, such as "2002-12"; by default that of the last row.
        period: "month", "week" or "day".
        lead_time: for parts that have none: periods, or "45d", "6w", "2m".
        fill_rate, cycle_service, waiting_time: one target; by default a fill rate of 0.95.
        scope: "catalogue" meets the target over all parts together, at the least stock value.
        budget: buys the most service that this mean stock value allows.
        maintenance, task_parts: the calendar of tasks, and the parts that they may need.
        stock, receipts, overrides, units: the input tables of those names.
        options: any other setting of the [plan] section: ``shortage_cost``, ``emergency_cost``,
            ``class_targets``, ``criticality_targets``, ``policy``, ``review``, ``order_cost``,
            ``longest_cover_years``, ``holding_rate``, ``scrap_cost``, ``fill_rule``,
            ``weight_by``, ``weights``, ``floors`` or ``scheme``.

    Returns:
        The table ``reorder_levels``, without ``run_id``.
    """
    targets = {"fill_rate": fill_rate, "cycle_service": cycle_service, "waiting_time": waiting_time}
    chosen = PlanOptions.parse(
        {"lead_time": lead_time, "scope": scope, "budget": budget, **targets, **options}
    )
    catalogue = catalogue_of(
        demand,
        parts,
        as_of=as_of,
        period=period,
        maintenance=maintenance,
        task_parts=task_parts,
        stock=stock,
        receipts=receipts,
        overrides=overrides,
        units=units,
    )
    catalogue = with_terms(catalogue, chosen, catalogue_defaults(parts))
    return reorder_levels(catalogue, Forecaster.learn(catalogue, method), chosen)


def offers(catalogue: Catalogue, forecaster: Forecaster, options: PlanOptions) -> pd.DataFrame:
    """Each part's curve of service against stock value."""
    return forecaster.tabulate(
        catalogue, lambda parts, fit: curves_of(Stocking(parts, fit.model, options))[0].frame()
    )


def allocate(all_offers: pd.DataFrame, options: PlanOptions) -> Allocation:
    """Settle the offers of all partitions, in any order.

    Raises:
        InputError: the budget does not pay for the floors.
    """
    return allocation_of(Curves.of(all_offers.sort_values("part")), options)


def reorder_levels(
    catalogue: Catalogue,
    forecaster: Forecaster,
    options: PlanOptions,
    allocation: Allocation | None = None,
) -> pd.DataFrame:
    """The levels of a catalogue that has been given its terms.

    A partition of a catalogue-wide plan needs the ``allocation`` of the whole.
    """
    if options.is_catalogue_wide and allocation is None:
        allocation = allocate(offers(catalogue, forecaster, options), options)
        if allocation.notice:
            warnings.warn(allocation.notice, DataWarning, stacklevel=3)

    def describe(parts: Catalogue, fit: Fit) -> pd.DataFrame:
        stocking, targets = Stocking(parts, fit.model, options), part_targets(parts, options)
        level, notes = stocking.level(targets)
        lost, target = np.zeros(len(parts), bool), labels(targets, len(parts))
        if allocation is not None:
            curves, levels = curves_of(stocking)
            alone, level = level, levels[allocation.items(curves)]
            overridden = ~np.isnan(stocking.override.lowest)
            level, notes = np.where(overridden, alone, level), stocking.settled[1]
            lost, target[:] = (alone > 0) & (level == 0), _catalogue_goal(options)
        return _table(stocking, fit, level, notes, lost).assign(target=target)

    return forecaster.tabulate(catalogue, describe)


def _catalogue_goal(options: PlanOptions) -> str:
    measure, target = options.target
    if options.budget is not None:
        return f"budget {options.budget:.12g}"
    return f"catalogue {measure} {target:.10g}"


def _table(stocking: Stocking, fit: Fit, level: Floats, notes: Notes, lost: Flags) -> pd.DataFrame:
    parts, steps, options = stocking.parts, stocking.steps, stocking.options
    computed = stocking.rule(level)
    overridden = ~np.isnan(stocking.override.lowest)
    rule = stocking.override.where(overridden, computed)
    stocked, expected = rule.lowest >= 0, stocking.expected_of(rule)
    point, top = rule.in_units(steps)
    computed_point, computed_top = computed.in_units(steps)
    valued = (parts.text("price_source") == "own") | ~stocked | options.is_catalogue_wide
    optimal = ~np.isnan(stocking.settled[0]) & ~stocking.replaced & ~overridden
    classes = classes_of(parts.history, options.scheme).frame()
    columns = {
        "as_of": parts.period.label(parts.as_of),
        "sku": parts.keys["sku"],
        "location": parts.keys["location"],
        **classes[["demand_class", "adi", "cv2"]],
        "method": fit.method,
        "forecast_per_period": stocking.cycle.rate * steps,
        "lead_time_periods": parts.number("lead_time_periods"),
        "safety_stock": np.maximum(rule.lowest - stocking.cycle.covered.mean, 0) * steps,
        "reorder_point": point,
        # An override stays as the planner wrote it, though packs may carry an order past it.
        "order_up_to_level": np.fmin(top, parts.number("override_order_up_to_level")),
        "order_quantity": to_units(rule.lots.lot, steps) * stocked,
        "expected_fill_rate": expected.fill_rate,
        "expected_cycle_service": expected.cycle_service,
        "expected_stock_value": np.where(valued, expected.on_hand * parts.number("price"), np.nan),
        "note": joined(part_notes(parts, options, lost), fit.note, notes),
        "policy": pd.Series(rule.lots.names()).mask(optimal, "optimal_order"),
        "target": "",
        "order_multiple": to_units(rule.lots.pack, steps),
        "expected_waiting_time": expected.waiting_time,
        "expected_on_hand": expected.on_hand,
        "computed_reorder_point": computed_point,
        "computed_order_up_to_level": computed_top,
        "override_reason": parts.text("override_reason"),
        "lost_stock": lost,
    }
    return pd.DataFrame(columns, copy=False)
