"""``sparecast.backtest``: from a caller's frames and arguments to a backtest."""

import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from sparecast.assembly import catalogue_of
from sparecast.backtesting.curves import CURRENT
from sparecast.backtesting.options import FILL_RATES, LEAD_TIME, BacktestOptions
from sparecast.backtesting.plan_versions import final_plan, plan_known_on
from sparecast.backtesting.result import Backtest
from sparecast.backtesting.running import backtest_catalogue
from sparecast.errors import DataWarning, InputError
from sparecast.methods import parse_method
from sparecast.methods.base import Method
from sparecast.policies.options import PlanOptions

Methods = str | Method | Iterable[str | Method] | Mapping[str, str | Method]


def backtest(
    demand: pd.DataFrame,
    parts: pd.DataFrame | None = None,
    *,
    methods: Methods,
    periods: int,
    lead_time: float | str | None = None,
    fill_rate: float | Sequence[float] = FILL_RATES,
    quantiles: Sequence[float] | None = None,
    horizons: Sequence[int | str] = (1, LEAD_TIME),
    points: str = "all",
    learn_every: int | None = None,
    as_of: object = None,
    period: str = "month",
    maintenance: pd.DataFrame | None = None,
    task_parts: pd.DataFrame | None = None,
    receipts: pd.DataFrame | None = None,
    units: pd.DataFrame | None = None,
    **options: object,
) -> Backtest:
    """Plan each of the last ``periods`` from those before it, and see what would have happened.

    Args:
        demand, parts, as_of, period, task_parts, receipts, units: as for ``plan``. If ``parts``
            has ``current_min`` or ``current_max``, those levels compete as "current".
        methods: names such as "sba:alpha=0.2", or a dict of them by label. The first is the
            reference for the others.
        lead_time: for parts that have none. If no part has one, only accuracy is measured.
        fill_rate: a target, or the targets that trace each curve of stock against fill.
        quantiles: where pinball loss and coverage are measured. By default 0.9, 0.95 and 0.99,
            or nowhere if there is no lead time.
        horizons: errors are those of total demand over so many periods, or over "lead_time".
        points: "all" origins, or only those just after an "issue".
        learn_every: periods between the times that a method learns from the catalogue; by
            default a month's.
        maintenance: with a column ``known_at``, each origin gets the version known then.
        options: the other options of ``plan``, such as ``scope`` or ``policy``.

    Returns:
        ``.accuracy``, ``.stock``, ``.equal_fill`` and more: see ``Backtest``.
    """
    stated = {"fill_rates": fill_rate, "quantiles": quantiles, "horizons": horizons}
    chosen = BacktestOptions.parse(
        {name: _listed(values) for name, values in stated.items()}
        | {"periods": periods, "points": points, "learn_every": learn_every}
    )
    plan, contenders = PlanOptions.parse({"lead_time": lead_time, **options}), named(methods)
    tables = {"maintenance": maintenance, "task_parts": task_parts}
    catalogue = catalogue_of(
        demand, parts, as_of=as_of, period=period, receipts=receipts, units=units, **tables
    )
    versions = catalogue.tables.get("maintenance", pd.DataFrame())
    if maintenance is not None:
        catalogue = replace(
            catalogue, tables={**catalogue.tables, "maintenance": final_plan(versions)}
        )
    result = backtest_catalogue(
        catalogue, contenders, chosen, plan, partial(plan_known_on, versions)
    )
    for notice in result.notices:
        warnings.warn(notice, DataWarning, stacklevel=2)
    return result


def named(methods: Methods) -> dict[str, Method]:
    """The methods by the labels that the results give them."""
    if isinstance(methods, Mapping):
        labelled = [(str(label), spec) for label, spec in methods.items()]
    else:
        specs = [methods] if isinstance(methods, str | Method) else _listed(methods) or []
        labelled = [(s.name if isinstance(s, Method) else str(s).strip(), s) for s in specs]
    if not labelled:
        raise InputError('methods is empty. Name one at least, such as ["sba", "auto"].')
    counts = Counter([CURRENT, *(label for label, _ in labelled)])
    if repeated := [label for label, count in counts.items() if count > 1]:
        raise InputError(
            f'methods: the name "{repeated[0]}" is taken. List each method once; the levels in '
            "current_min and current_max compete without being named."
        )
    return {label: parse_method(spec) for label, spec in labelled}


def _listed(values: object) -> list[object] | None:
    if values is None:
        return None
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )
