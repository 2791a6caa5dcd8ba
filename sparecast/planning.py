"""Reorder levels for a catalogue, or for a partition of one.

A catalogue-wide plan takes three steps: each partition makes its ``offers``, ``allocate`` settles
them all, and ``reorder_levels`` applies the outcome to each partition.
"""

import warnings
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from sparecast.assembly import catalogue_of
from sparecast.catalogue import Catalogue
from sparecast.errors import DataWarning
from sparecast.forecaster import Forecaster
from sparecast.methods import DEFAULT_METHOD
from sparecast.methods.base import Fit
from sparecast.policies.allocation import Allocation, allocation_of
from sparecast.policies.curves import Curves, curves_of
from sparecast.policies.options import PlanOptions
from sparecast.policies.stocking import Stocking
from sparecast.policies.table import levels_table, planned_figures
from sparecast.policies.terms import unused_notices, with_terms

__all__ = ["Allocation", "allocate", "offers", "plan", "reorder_levels"]

_FOR_NOTES = ["lead_time_source", "override_reason", "override_expired"]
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
            ``weight_by``, ``weights``, ``floors``, ``scheme`` or ``zero_lead_time``.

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
    for notice in unused_notices(catalogue.parts, chosen, catalogue.tables.get("overrides")):
        warnings.warn(notice, DataWarning, stacklevel=2)
    catalogue = with_terms(catalogue, chosen)
    forecaster = Forecaster.learn(catalogue, method, scheme=chosen.scheme)
    return reorder_levels(catalogue, forecaster, chosen)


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
    *,
    with_method_note: bool = False,
) -> pd.DataFrame:
    """The levels of a catalogue that has been given its terms.

    A partition of a catalogue-wide plan needs the ``allocation`` of the whole. The column
    ``method_note`` is the method's share of the note. It is for the exceptions, and not published.
    """
    if options.is_catalogue_wide and allocation is None:
        allocation = allocate(offers(catalogue, forecaster, options), options)
        if allocation.notice:
            warnings.warn(allocation.notice, DataWarning, stacklevel=3)

    def describe(parts: Catalogue, fit: Fit) -> pd.DataFrame:
        return planned_figures(Stocking(parts, fit.model, options), fit, allocation)

    # Text is slow to deal out to the fits, and only the notes read these columns.
    lean = replace(catalogue, parts=catalogue.parts.drop(columns=_FOR_NOTES, errors="ignore"))
    levels = levels_table(catalogue, options, forecaster.tabulate(lean, describe))
    return levels if with_method_note else levels.drop(columns="method_note")
