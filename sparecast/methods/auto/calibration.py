"""The spread with which the catalogue's own past would have delivered the fill that was asked."""

import numpy as np

from sparecast.arrays import Flags, Floats
from sparecast.catalogue import Catalogue
from sparecast.distributions.lumps import Lumps
from sparecast.methods.auto.rehearsal import Outcome, Rehearsal
from sparecast.methods.pooled.priors import WIDEST_LOG_VARIANCE, Priors
from sparecast.options import Options

TARGETS = np.array([0.8, 0.9, 0.95, 0.99])
_TOLERANCES = np.array([0.15, 0.015, 0.015, 0.01])
# The priors have seen the periods that are replayed, and a shortage is worse than a surplus.
_AIMS = 1 - 0.9 * (1 - TARGETS)

_THRIFTS, _TRIED_SPREADS = np.array([0.0, 0.5, 1.0]), np.array([0.7, 1.3])
_LOG_SPREADS, _LOG_SPREAD_PRIOR = np.linspace(-0.9, 1.0, 381), 0.25
_MOST_WIDENING, _NO_DEMAND_NARROWING = 2, 0.25
_SURPRISE, _SURPRISE_WIDENING = 0.05, 3
# Missing every target by its tolerance is as bad as this share of stock.
_COST_OF_A_MISS = 0.1
# Settings whose costs differ by less than this are blended, so the choice never jumps.
_INDIFFERENCE = 0.03


class Calibration(Options):
    """Corrections to the spread of ``pooled``. None moves a mean.

    ``spread`` widens every part alike. ``thrift`` draws each part's spread towards the ``typical``
    one, and narrows that of a part without demand, as the last points of fill cost most where
    least is known. A small chance of a surprise keeps the far tail.
    """

    spread: float
    thrift: float
    typical: float
    periods: int = 0
    """How many were replayed."""
    delivered: tuple[float, ...] = ()
    """The fill in the replay at each of ``TARGETS``."""

    def correct(self, lumps: Lumps, moved: Flags) -> Lumps:
        drawn = np.minimum(self.typical / lumps.log_variance, _MOST_WIDENING)
        drawn *= np.where(moved, 1, _NO_DEMAND_NARROWING)
        log_variance = lumps.log_variance * self.spread * drawn**self.thrift
        odds = lumps.chance_correlation / (1 - lumps.chance_correlation) * self.spread**2
        surprising = lumps.log_variance * _SURPRISE_WIDENING
        return lumps._replace(
            chance_correlation=odds / (1 + odds),
            log_variance=log_variance.clip(max=WIDEST_LOG_VARIANCE),
            surprise=np.full(odds.size, _SURPRISE),
            surprising_variance=surprising.clip(max=WIDEST_LOG_VARIANCE),
        )


def calibrate(catalogue: Catalogue, priors: Priors) -> Calibration | None:
    """Replay a few settings, and take the one that meets the targets with the least stock."""
    rehearsal = Rehearsal.of(catalogue, priors)
    if rehearsal is None:
        return None
    typical = float(f"{rehearsal.typical_log_variance:.3g}")

    def replay(spread: float, thrift: float) -> Outcome:
        tried = Calibration(spread=spread, thrift=thrift, typical=typical)
        return rehearsal.replay(tried.correct, TARGETS)

    pairs = [[replay(spread, thrift) for spread in _TRIED_SPREADS] for thrift in _THRIFTS]
    log_spreads, misses = np.array([_nearest_spread(*pair) for pair in pairs]).T
    costs = _log_stocks_at_equal_fill(pairs) + _COST_OF_A_MISS * misses
    shares = np.exp((costs.min() - costs) / _INDIFFERENCE)
    spread = round(float(np.exp(np.average(log_spreads, weights=shares))), 3)
    thrift = round(float(np.average(_THRIFTS, weights=shares)), 3)
    return Calibration(
        spread=spread,
        thrift=thrift,
        typical=typical,
        periods=rehearsal.demand.shape[1],
        delivered=tuple(replay(spread, thrift).fill.round(3).tolist()),
    )


def _nearest_spread(narrow: Outcome, wide: Outcome) -> tuple[float, float]:
    """The log of the spread that comes nearest to the targets, and its mean squared miss.

    ``_shortfall`` is taken as linear in the log of the spread. A noisy replay moves it less.
    """
    low, high = np.log(_TRIED_SPREADS)
    along = (_LOG_SPREADS[:, None] - low) / (high - low)
    shortfall = (1 - along) * _shortfall(narrow.fill) + along * _shortfall(wide.fill)
    gaps = np.exp(shortfall) - np.exp(_shortfall(_AIMS))
    noise = ((narrow.error + wide.error) / 2) ** 2 + (_TOLERANCES / 3) ** 2
    best = ((gaps**2 / noise).mean(axis=1) + (_LOG_SPREADS / _LOG_SPREAD_PRIOR) ** 2).argmin()
    return _LOG_SPREADS[best], ((gaps[best] / _TOLERANCES) ** 2).mean()


def _log_stocks_at_equal_fill(pairs: list[list[Outcome]]) -> Floats:
    """For each pair, the mean over the lower targets, as far as every pair's curve reaches."""
    shortfalls = _shortfall(np.array([np.append(a.fill, b.fill) for a, b in pairs]))
    stocks = np.log(np.array([np.append(a.stock, b.stock) for a, b in pairs]) + 1e-9)
    at = _shortfall(TARGETS[:-1]).clip(shortfalls.min(axis=1).max(), shortfalls.max(axis=1).min())
    order = np.argsort(shortfalls, axis=1, kind="stable")
    curves = zip(shortfalls, stocks, order, strict=True)
    return np.array([np.interp(at, x[rising], y[rising]).mean() for x, y, rising in curves])


def _shortfall(fill: Floats) -> Floats:
    """The log of the share that was missed, kept finite."""
    return np.log(1.001 - fill)
