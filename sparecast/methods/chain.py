"""Demand that comes or stays away by a two-state Markov chain, in independent sizes."""

from dataclasses import dataclass, replace

import numpy as np

from sparecast.arrays import Floats, Ints
from sparecast.distributions.base import Distribution
from sparecast.distributions.compound import compound
from sparecast.distributions.discrete import Discrete
from sparecast.history import History
from sparecast.kernels import kernel
from sparecast.methods.base import DemandModel

_PRIOR_COUNT = 1 / 6


@dataclass(frozen=True)
class ChainModel(DemandModel):
    after_none: Floats
    """The chance of demand in a period that follows one without."""
    after_demand: Floats
    latest: Floats
    """The chance that the period just ended had demand: 0 or 1, unless it lies in the future."""
    sizes: Discrete
    own_chances: Floats
    """Parts by coming periods: a chance of demand that holds whatever came before, or NaN to
    follow the chain, as all later periods do. The chain goes on from the outcome."""

    @classmethod
    def fitted(
        cls, history: History, sizes: Discrete, own_chances: Floats | None = None
    ) -> "ChainModel":
        """The chain of the periods in which ``history`` has demand; its quantities are not used."""
        positions, part = history.positions, history.owners
        repeats = history.sum_by_part(
            ((np.diff(positions, prepend=0) == 1) & (np.diff(part, prepend=-1) == 0)) * 1.0
        )
        opening = history.sum_by_part((positions == history.starts[part]) * 1.0)
        latest = history.sum_by_part((positions == history.length - 1) * 1.0)
        from_demand = history.counts - latest
        from_none = np.maximum(history.spans - 1, 0) - from_demand
        return cls(
            (history.counts - opening - repeats + _PRIOR_COUNT) / (from_none + 2 * _PRIOR_COUNT),
            (repeats + _PRIOR_COUNT) / (from_demand + 2 * _PRIOR_COUNT),
            latest,
            sizes,
            np.empty((len(history), 0)) if own_chances is None else own_chances,
        )

    def chances(self, horizon: int) -> Floats:
        """The chance of demand, parts by the next ``horizon`` periods."""
        return _chances(self.after_none, self.after_demand, self.latest, self.own_chances, horizon)

    def means(self, horizon: int) -> Floats:
        return self.chances(horizon) * self.sizes.mean[:, None]

    def over(self, periods: Ints) -> Distribution:
        counts = _counts(self.after_none, self.after_demand, self.latest, self.own_chances, periods)
        return compound(counts, self.sizes)

    def ahead(self, periods: int) -> "ChainModel":
        if periods == 0:
            return self
        return replace(
            self,
            latest=self.chances(periods)[:, -1].copy(),
            own_chances=self.own_chances[:, periods:].copy(),
        )


@kernel
def _transitions(
    after_none: float, after_demand: float, own_chances: Floats, period: int
) -> tuple[float, float]:
    if period < own_chances.size and not np.isnan(own_chances[period]):
        return own_chances[period], own_chances[period]
    return after_none, after_demand


@kernel
def _chances(
    after_none: Floats, after_demand: Floats, latest: Floats, own_chances: Floats, horizon: int
) -> Floats:
    chances = np.empty((latest.size, horizon))
    for part, chance in enumerate(latest):
        for t in range(horizon):
            start, stay = _transitions(after_none[part], after_demand[part], own_chances[part], t)
            chance = chances[part, t] = (1 - chance) * start + chance * stay
    return chances


@kernel
def _counts(
    after_none: Floats, after_demand: Floats, latest: Floats, own_chances: Floats, periods: Ints
) -> Floats:
    """Parts by k: the chance that k of the next ``periods`` have demand."""
    counts = np.zeros((latest.size, periods.max() + 1 if periods.size else 1))
    for part, span in enumerate(periods):
        quiet, busy, most = np.zeros(span + 1), np.zeros(span + 1), 0
        quiet[0], busy[0] = 1 - latest[part], latest[part]
        for t in range(span):
            start, stay = _transitions(after_none[part], after_demand[part], own_chances[part], t)
            for k in range(most, -1, -1):
                busy[k + 1] = quiet[k] * start + busy[k] * stay
                quiet[k] = quiet[k] * (1 - start) + busy[k] * (1 - stay)
            busy[0] = 0.0
            if busy[most + 1] > 1e-20:
                most += 1
        counts[part, : span + 1] = quiet + busy
    return counts
