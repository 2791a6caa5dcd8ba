"""What a replay needs from the parts table and from the policies."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sparecast.arrays import Flags, Floats
from sparecast.backtesting.replay import Levels, Supply
from sparecast.catalogue import Catalogue
from sparecast.ledger import parts_notice
from sparecast.methods.base import Fit
from sparecast.policies.options import PlanOptions
from sparecast.policies.what_if import levels_for_targets

_OWN_CHOICES = [
    *("method", "fill_rate", "cycle_service", "waiting_time", "shortage_cost", "emergency_cost")
]


def has_lead_time(catalogue: Catalogue, options: PlanOptions) -> bool:
    """Whether any source gives any part one."""
    stated = (catalogue.number(f"lead_time_{unit}") for unit in ("days", "weeks", "months"))
    return (
        options.lead_time is not None
        or len(catalogue.tables.get("receipts", ())) > 0
        or any(not np.isnan(column).all() for column in stated)
    )


def without_own_choices(catalogue: Catalogue) -> tuple[Catalogue, list[str]]:
    """A part's own method or target would hide the difference that is being measured."""
    own = np.zeros(len(catalogue), bool)
    for column in catalogue.parts.columns.intersection(_OWN_CHOICES):
        own |= (catalogue.text(column) != "").to_numpy()
    notices = parts_notice(
        "Their own method or target was set aside, so that every method is tried on every part",
        catalogue.keys[own],
    )
    parts = catalogue.parts.drop(columns=_OWN_CHOICES, errors="ignore")
    return replace(catalogue, parts=parts), notices


def supply_of(catalogue: Catalogue) -> Supply:
    """For a catalogue that has been given its terms."""
    count = len(catalogue)
    return Supply(
        catalogue.number("lead_time_periods").copy(),
        np.ones(count),
        np.zeros(count),
        catalogue.steps,
        np.zeros(count, bool),
        np.zeros(count, bool),
    )


def levels_for(parts: Catalogue, fit: Fit, options: PlanOptions, fills: Sequence[float]) -> Levels:
    whole = replace(fit, rows=np.arange(len(parts)))
    return Levels(*levels_for_targets(parts, [whole], options, fills)[:2])


def current_levels(catalogue: Catalogue) -> tuple[Flags, Levels]:
    """The parts that have levels today, and those levels. One alone means base stock."""
    low, high, step = (
        catalogue.number("current_min"),
        catalogue.number("current_max"),
        catalogue.steps,
    )
    stated = ~(np.isnan(low) & np.isnan(high))
    low = np.where(np.isnan(low), high - step, low)
    high = np.maximum(np.where(np.isnan(high), low + step, high), np.maximum(low, 0))
    return stated, Levels(np.nan_to_num(low, nan=-1)[:, None], np.nan_to_num(high)[:, None])


def prices_of(catalogue: Catalogue) -> tuple[Floats, list[str]]:
    """No part is free: one without a price gets the median, or 1 if none has a price."""
    prices = catalogue.number("unit_cost")
    priced = prices > 0
    if not priced.any():
        return np.ones(len(catalogue)), []
    median = float(np.median(prices[priced]))
    notices = parts_notice(
        f"Valued at the median price of {median:,.6g}, for want of a unit_cost",
        catalogue.keys[~priced],
    )
    return np.where(priced, prices, median), notices
