"""Each part's lead time, settled from its own columns and the options."""

from dataclasses import replace

import numpy as np

from sparecast.catalogue import Catalogue
from sparecast.errors import InputError
from sparecast.ledger import parts_notice
from sparecast.policies.options import PlanOptions

_DAYS = {"days": 1.0, "weeks": 7.0, "months": 30.4375}


def with_terms(catalogue: Catalogue, options: PlanOptions) -> Catalogue:
    """Add to ``catalogue.parts`` what a policy needs to know, ``lead_time_periods`` among it."""
    periods = np.full(len(catalogue), np.nan)
    for unit, days in _DAYS.items():
        stated = catalogue.number(f"lead_time_{unit}") * days / catalogue.period.days
        periods = np.where(np.isnan(periods), stated, periods)
    if options.lead_time is not None:
        periods = np.nan_to_num(periods, nan=float(options.lead_time))
    if notice := parts_notice("No lead time", catalogue.keys[np.isnan(periods)]):
        raise InputError(f"{notice[0]} Give --lead-time.")
    return replace(catalogue, parts=catalogue.parts.assign(lead_time_periods=periods))
