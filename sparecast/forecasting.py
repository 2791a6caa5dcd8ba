"""Expected demand and its quantiles, period by period."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Integral, Real

import numpy as np
import pandas as pd

from sparecast.arrays import Floats
from sparecast.assembly import catalogue_of
from sparecast.catalogue import Catalogue
from sparecast.distributions.search import quantile
from sparecast.errors import InputError
from sparecast.forecaster import Forecaster
from sparecast.methods import DEFAULT_METHOD
from sparecast.methods.base import DemandModel, Fit

LONGEST_HORIZON = 3660


def forecast(
    demand: pd.DataFrame,
    *,
    method: str = DEFAULT_METHOD,
    as_of: object = None,
    period: str = "month",
    horizon: int = 1,
    quantiles: Sequence[float] = (),
    maintenance: pd.DataFrame | None = None,
    task_parts: pd.DataFrame | None = None,
    parts: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Forecast each part's demand in each of the ``horizon`` periods after ``as_of``.

    Args:
        demand: ``sku``, ``date``, ``quantity`` and optionally ``location``.
        method: a name with any options, such as "sba:alpha=0.2,init=first".
        as_of: the last period to use, such as "2002-12"; by default that of the last row.
        period: "month", "week" or "day".
        quantiles: chances between 0 and 1; 0.9 adds a column ``q0.9``.
        maintenance, task_parts: the calendar of tasks, and the parts that they may need.
        parts: the parts table, for ``active_from``, ``replaced_by``, prices and own methods.

    Returns:
        ``sku``, ``location``, ``period`` (a label such as "2003-01"), ``mean``, the quantiles
        of that single period's demand, and the ``method`` that was really used.
    """
    if not isinstance(horizon, Integral) or not 1 <= horizon <= LONGEST_HORIZON:
        raise InputError(f"horizon must be from 1 to {LONGEST_HORIZON} periods, not {horizon!r}.")
    chances = list(quantiles) if np.iterable(quantiles) else [np.nan]
    if not all(isinstance(q, Real) and 0 < float(q) < 1 for q in chances):
        raise InputError(f"quantiles must be a list of chances between 0 and 1, not {quantiles!r}.")
    catalogue = catalogue_of(
        demand, parts, as_of=as_of, period=period, maintenance=maintenance, task_parts=task_parts
    )
    return forecast_catalogue(catalogue, Forecaster.learn(catalogue, method), horizon, chances)


def forecast_catalogue(
    catalogue: Catalogue, forecaster: Forecaster, horizon: int, quantiles: Sequence[float] = ()
) -> pd.DataFrame:
    # A forecast is of single periods, so the time that an order covers must not shape its fit.
    terms = ["lead_time_periods", "review_periods"]
    catalogue = replace(catalogue, parts=catalogue.parts.drop(columns=terms, errors="ignore"))
    labels = [catalogue.period.label(catalogue.as_of + 1 + ahead) for ahead in range(horizon)]

    def describe(parts: Catalogue, fit: Fit) -> pd.DataFrame:
        count, steps = len(parts), parts.steps[:, None]
        figures = {"mean": fit.model.means(horizon)}
        figures |= {f"q{q}": _quantiles(fit.model, count, horizon, q) for q in quantiles}
        return parts.keys.take(np.arange(count).repeat(horizon)).assign(
            period=pd.array(labels, dtype="str").take(np.tile(np.arange(horizon), count)),
            **{name: (values * steps).ravel() for name, values in figures.items()},
            method=fit.method,
        )

    return forecaster.tabulate(catalogue, describe)


def _quantiles(model: DemandModel, parts: int, horizon: int, chance: float) -> Floats:
    def solve(candidate: DemandModel) -> Floats:
        return quantile(candidate.over(np.ones(parts, np.int64)), chance)

    columns: list[Floats] = []
    for ahead in range(horizon):
        later = model.ahead(ahead)
        unchanged = columns and later is model
        columns.append(columns[0] if unchanged else later.levels(solve, np.zeros(parts, bool))[0])
    return np.column_stack(columns)
