"""The recommended forecaster for each part."""

from typing import Self

import numpy as np

from sparecast.catalogue import Catalogue
from sparecast.methods.base import Fit, Method
from sparecast.methods.pooled import Pooled
from sparecast.methods.sbc import Sbc

FEWEST_PARTS, FEWEST_PERIODS = 30, 6


class Auto(Method):
    name = "auto"
    learnt: Pooled | None = None

    def learn(self, sample: Catalogue) -> Self:
        history = sample.history
        enough = (
            np.count_nonzero(history.counts) >= FEWEST_PARTS and history.length >= FEWEST_PERIODS
        )
        return self.model_copy(update={"learnt": Pooled().learn(sample) if enough else None})

    def fit(self, catalogue: Catalogue) -> list[Fit]:
        return (self.learnt or Sbc()).fit(catalogue)
