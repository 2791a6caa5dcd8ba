"""Each part's own history, read in the light of what became of parts like it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from sparecast.arrays import Ints
from sparecast.catalogue import Catalogue
from sparecast.distributions.base import Distribution
from sparecast.distributions.lumps import Lumps, LumpTotal
from sparecast.methods.base import Fit, Method, SteadyModel
from sparecast.methods.pooled.priors import Priors, learn_priors
from sparecast.methods.pooled.summaries import Summary


class Pooled(Method):
    name = "pooled"
    learnt: Priors = Priors()

    def learn(self, sample: Catalogue) -> Self:
        return self.model_copy(update={"learnt": learn_priors(sample)})

    def fit(self, catalogue: Catalogue) -> list[Fit]:
        parts = np.arange(len(catalogue))
        summary = Summary.of(catalogue, parts, np.full(parts.size, catalogue.history.length))
        return self.whole(catalogue, PooledModel(self.learnt.lumps(summary)))


@dataclass
class PooledModel(SteadyModel):
    lumps: Lumps

    def __post_init__(self) -> None:
        self.per_period = self.lumps.mean

    def over(self, periods: Ints) -> Distribution:
        return LumpTotal(self.lumps, periods)
