"""A backtest from end to end."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from sparecast.arrays import Ints
from sparecast.assembly import catalogue_of
from sparecast.backtesting.accuracy import Scales, accuracy_table, head_to_head_table
from sparecast.backtesting.curves import CURRENT, Current, Curves
from sparecast.backtesting.holdout import Holdout
from sparecast.backtesting.options import FILL_RATES, LEAD_TIME, QUANTILES, BacktestOptions
from sparecast.backtesting.plan_versions import PlanHistory, final_plan, plan_known_on
from sparecast.backtesting.replay import Replay, Supply
from sparecast.backtesting.result import Backtest
from sparecast.backtesting.stocking import (
    current_levels,
    has_lead_time,
    prices_of,
    supply_of,
    without_own_choices,
)
from sparecast.backtesting.trial import Rules, Trial
from sparecast.catalogue import Catalogue
from sparecast.classification import classes_of
from sparecast.errors import DataWarning, InputError
from sparecast.methods import parse_method
from sparecast.methods.base import Method
from sparecast.policies.options import PlanOptions
from sparecast.policies.terms import with_terms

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
    learn_every: int = 1,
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
        learn_every: periods between the times that a method learns from the catalogue.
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


def backtest_catalogue(
    catalogue: Catalogue,
    methods: Mapping[str, Method],
    options: BacktestOptions,
    plan: PlanOptions,
    plans: PlanHistory,
    progress: Callable[[str], None] = lambda period: None,
) -> Backtest:
    if not len(catalogue):
        raise InputError("There is no part to test.")
    catalogue, notices = without_own_choices(catalogue)
    holdout = Holdout.of(catalogue, options.periods, options.points, plans)
    supply = supply_of(with_terms(catalogue, plan)) if has_lead_time(catalogue, plan) else None
    rules = Rules(
        holdout,
        _horizons(options, supply, len(catalogue)),
        (QUANTILES if supply else ()) if options.quantiles is None else options.quantiles,
        options.fill_rates,
        supply,
        plan,
        options.learn_every,
    )
    trials = {label: Trial(method, rules) for label, method in methods.items()}
    unfinished = [trial for trial in trials.values() if not trial.is_finished]
    for origin in holdout.origins if unfinished else ():
        progress(holdout.label(origin))
        known, then = holdout.known_at(origin)
        then = with_terms(then, plan) if supply and known.size else then
        for trial in unfinished:
            trial.advance(origin, known, then)

    target = min(options.fill_rates, key=lambda fill: abs(fill - (plan.fill_rate or 0.95)))
    stock = equal_fill = by_part = pd.DataFrame()
    if supply:
        prices, unpriced = prices_of(catalogue)
        tallies = {label: trial.replay.tallies for label, trial in trials.items() if trial.replay}
        current = _current(holdout, supply)
        curves = Curves(tallies, options.fill_rates, current, prices, len(holdout.origins))
        stock, equal_fill = curves.tables(_labels(holdout, plan))
        by_part = curves.by_part(catalogue.keys, target)
        notices += unpriced
    cards = {label: trial.scores for label, trial in trials.items()}
    scales = Scales.of(catalogue.history, holdout.origins.start)
    return Backtest(
        accuracy=accuracy_table(cards, rules.horizons, scales),
        head_to_head=head_to_head_table(cards, rules.horizons),
        stock_by_segment=stock,
        equal_fill_by_segment=equal_fill,
        by_part=by_part,
        methods=tuple(methods),
        target=target,
        first_period=holdout.label(holdout.origins[0]),
        last_period=holdout.label(holdout.origins[-1]),
        periods=len(holdout.origins),
        period=str(catalogue.period),
        parts=len(catalogue),
        is_priced=bool((catalogue.number("unit_cost") > 0).any()),
        notices=(*holdout.notices(), *notices),
    )


def _listed(values: object) -> list[object] | None:
    if values is None:
        return None
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )


def _horizons(options: BacktestOptions, supply: Supply | None, parts: int) -> dict[str, Ints]:
    horizons = {}
    for horizon in options.horizons:
        if horizon != LEAD_TIME:
            horizons[str(horizon)] = np.full(parts, horizon)
        elif supply:
            horizons[LEAD_TIME] = np.ceil(supply.lead_time - 1e-9).clip(1).astype(np.int64)
    if not horizons:
        raise InputError("horizons needs a number of periods, as no part has a lead time.")
    return horizons


def _current(holdout: Holdout, supply: Supply) -> Current | None:
    stated, levels = current_levels(holdout.catalogue)
    if not stated.any():
        return None
    replay = Replay(supply._replace(in_lots=np.zeros_like(stated)), 1, len(holdout.origins))
    for origin in holdout.origins:
        replay.advance(levels, holdout.demand_after(origin))
    return Current(stated, replay.tallies)


def _labels(holdout: Holdout, plan: PlanOptions) -> dict[str, "pd.Series[str]"]:
    """Classes are those of the first origin, as later ones would sort parts by their outcome."""
    before = holdout.catalogue.until(holdout.origins.start)
    labels = {"demand_class": classes_of(before.history, plan.scheme).frame()["demand_class"]}
    if ((criticality := before.text("criticality")) != "").any():
        labels["criticality"] = criticality
    return labels
