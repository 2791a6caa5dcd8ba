"""Reorder levels for a catalogue."""

import numpy as np
import pandas as pd

from sparecast.assembly import catalogue_of
from sparecast.catalogue import Catalogue
from sparecast.classification import classes_of
from sparecast.distributions.base import Grid
from sparecast.forecaster import Forecaster
from sparecast.methods import DEFAULT_METHOD
from sparecast.methods.base import Fit, join_notes
from sparecast.policies.options import TARGETS, PlanOptions
from sparecast.policies.service import Service
from sparecast.policies.terms import with_terms


def plan(
    demand: pd.DataFrame,
    parts: pd.DataFrame | None = None,
    *,
    method: str = DEFAULT_METHOD,
    as_of: object = None,
    period: str = "month",
    maintenance: pd.DataFrame | None = None,
    task_parts: pd.DataFrame | None = None,
    **options: object,
) -> pd.DataFrame:
    """Reorder levels, a row per part."""
    chosen = PlanOptions.parse({"method": method, **options})
    catalogue = catalogue_of(
        demand, parts, as_of=as_of, period=period, maintenance=maintenance, task_parts=task_parts
    )
    catalogue = with_terms(catalogue, chosen)
    return reorder_levels(catalogue, Forecaster.learn(catalogue, method), chosen)


def reorder_levels(
    catalogue: Catalogue, forecaster: Forecaster, options: PlanOptions
) -> pd.DataFrame:
    """The levels of a catalogue, or of a partition of one, that has been given its terms."""
    stated = [(name, getattr(options, name)) for name in TARGETS if getattr(options, name)]
    measure, target = stated[0] if stated else ("fill_rate", 0.95)

    def describe(parts: Catalogue, fit: Fit) -> pd.DataFrame:
        lead_time, step = parts.number("lead_time_periods"), parts.steps
        service = Service(fit.model, lead_time)
        level, note = fit.model.levels(
            lambda model: (
                service if model is fit.model else Service(model, lead_time)
            ).lowest_level(measure, target),
            np.full(len(parts), measure != "cycle_service"),
        )
        at, classes = Grid.at(level), classes_of(parts.history, options.scheme).frame()
        safety = level - service.covered.mean
        on_hand = safety + service.covered.tail(at).shortage
        return pd.DataFrame(
            {
                "as_of": parts.period.label(parts.as_of),
                "sku": parts.keys["sku"],
                "location": parts.keys["location"],
                "demand_class": classes["demand_class"],
                "adi": classes["adi"],
                "cv2": classes["cv2"],
                "method": fit.method,
                "forecast_per_period": service.rate * step,
                "lead_time_periods": lead_time,
                "safety_stock": np.maximum(safety, 0) * step,
                "reorder_point": np.where(level > 0, (level - 1) * step, -1),
                "order_up_to_level": level * step,
                "order_quantity": np.where(level > 0, step, 0),
                "expected_fill_rate": service.fill_rate(at),
                "expected_cycle_service": service.cycle_service(at),
                "expected_stock_value": on_hand.clip(0) * step * parts.number("unit_cost"),
                "note": join_notes(fit.note, note),
            }
        )

    return forecaster.tabulate(catalogue, describe)
