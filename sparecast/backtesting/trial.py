"""One method's passage through the holdout: its errors, and the stock that it would have held."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sparecast.arrays import Flags, Ints
from sparecast.backtesting.holdout import Holdout
from sparecast.backtesting.options import LEAD_TIME
from sparecast.backtesting.replay import Levels, Replay, Supply
from sparecast.backtesting.scoring import Forecast, Scores
from sparecast.backtesting.stocking import levels_for
from sparecast.catalogue import Catalogue
from sparecast.forecaster import Forecaster
from sparecast.kernels import map_chunks
from sparecast.methods.base import Method
from sparecast.methods.smoothing import Smoothing
from sparecast.policies.options import PlanOptions


@dataclass(frozen=True)
class Rules:
    """What every method is put through."""

    holdout: Holdout
    horizons: Mapping[str, Ints]
    """By name, the periods for each part."""
    quantiles: Sequence[float]
    fill_rates: Sequence[float]
    supply: Supply | None
    """None for a test of accuracy alone."""
    plan: PlanOptions
    learn_every: int


class Trial:
    def __init__(self, method: Method, rules: Rules) -> None:
        self._method, self._rules = method, rules
        self._forecaster: Forecaster | None = None
        holdout, supply = rules.holdout, rules.supply
        self.scores = {name: Scores(len(holdout.catalogue)) for name in rules.horizons}
        self.replay = supply and Replay(supply, len(rules.fill_rates), len(holdout.origins))
        self._pending = ~self._sweep()

    @property
    def is_finished(self) -> bool:
        """Nothing is left to do origin by origin."""
        return not self._pending.any()

    def advance(self, origin: int, known: Ints, then: Catalogue) -> None:
        """Plan the parts ``known``, whose catalogue at ``origin`` is ``then``; meet the demand."""
        rules = self._rules
        levels = Levels.unstocked(self._pending.size, len(rules.fill_rates))
        if known.size:
            if (
                self._forecaster is None
                or rules.holdout.origins.index(origin) % rules.learn_every == 0
            ):
                self._forecaster = Forecaster.learn(then, self._method)
            self._plan(self._forecaster, origin, known, then, levels)
        if self.replay:
            self.replay.advance(levels, rules.holdout.demand_after(origin))

    def _plan(
        self, forecaster: Forecaster, origin: int, known: Ints, then: Catalogue, levels: Levels
    ) -> None:
        rules, pending = self._rules, np.flatnonzero(self._pending[known])

        def work(places: Ints) -> None:
            chunk = then.take(pending[places])
            for fit in forecaster.fit(chunk):
                parts = chunk if fit.rows.size == len(chunk) else chunk.take(fit.rows)
                rows = known[pending[places[fit.rows]]]
                outcome = rules.holdout.outcome(rows, range(origin, origin + 1))
                self._score(Forecast(rows, fit.model, parts.steps, outcome))
                if self.replay:
                    found = levels_for(parts, fit, rules.plan, rules.fill_rates)
                    levels.reorder_point[rows], levels.order_up_to_level[rows] = found

        if pending.size:
            map_chunks(work, pending.size)

    def _score(self, forecast: Forecast) -> None:
        for name, horizon in self._rules.horizons.items():
            forecast.score(self.scores[name], horizon[forecast.rows], self._rules.quantiles)
            if name == LEAD_TIME:
                forecast.score_lead_time(self.scores[name], horizon[forecast.rows])

    def _sweep(self) -> Flags:
        """Score all origins in one pass, for the parts that allow it, and say which those are.

        A recursive smoother's path holds the forecast of every origin. That fails while its seed
        is still being taken, and for a part whose later returns have changed its earlier demand.
        """
        rules, method = self._rules, self._method
        catalogue, origins = rules.holdout.catalogue, rules.holdout.origins
        means_only = not (rules.supply or rules.quantiles)
        if not (means_only and isinstance(method, Smoothing) and method.is_recursive):
            return np.zeros(len(catalogue), bool)
        swept = (catalogue.history.starts + method.window <= origins.start) | (method.window == 0)
        if catalogue.ledger is not None:
            swept[catalogue.ledger.part[catalogue.ledger.quantity < 0]] = False
        chosen, steps, counted = (
            np.flatnonzero(swept),
            catalogue.steps,
            catalogue.in_steps().history,
        )

        def work(places: Ints) -> None:
            rows = chosen[places]
            history, outcome = counted.take(rows), rules.holdout.outcome(rows, origins)
            path = method.path(history.dense(), history.starts)[:, origins.start - 1 : -1]
            for name, horizon in rules.horizons.items():
                forecasts = path * (horizon[rows] * steps[rows])[:, None]
                self.scores[name].add_errors(rows, forecasts, outcome.totals(horizon[rows]))

        map_chunks(work, chosen.size)
        return swept
