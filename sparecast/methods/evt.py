"""The empirical method with a tail from extreme value theory: Zhu et al. (2017)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator

from sparecast.arrays import Flags, Floats, Ints
from sparecast.catalogue import Catalogue
from sparecast.distributions.pareto import ParetoTailed, scheduled_tail_size, steadiest_tail_size
from sparecast.distributions.sample import Sample
from sparecast.methods.base import DemandModel, Fit, Notes, fit_chosen
from sparecast.methods.empirical import Empirical, SampledModel, covered_periods
from sparecast.methods.fitted_tails import ExpTail

_CAP = 1.5


def _one_of(choices: str) -> WrapValidator:
    """One message for an option that is a number or a word, instead of one for each."""

    def validate(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        try:
            return handler(value)
        except ValidationError:
            raise ValueError(f"{value!r} is not valid. Valid choices: {choices}.") from None

    return WrapValidator(validate)


class Evt(Empirical):
    """``tail_size`` is the number of largest sample values that the tail is fitted to."""

    name = "evt"
    needs_two_demands = True
    tail_size: Annotated[
        Annotated[int, Field(ge=2, le=10**9)] | Literal["auto", "wang"],
        _one_of("auto, wang, or a whole number from 2"),
    ] = "auto"
    cap: Annotated[
        Annotated[float, Field(ge=1, le=10**9)] | Literal["none"],
        _one_of("none, or a number from 1"),
    ] = _CAP

    def tailed(self, sample: Sample) -> ParetoTailed:
        if self.tail_size == "auto":
            return ParetoTailed(sample, steadiest_tail_size(sample))
        if self.tail_size == "wang":
            return ParetoTailed(sample, scheduled_tail_size(sample))
        return ParetoTailed(sample, np.full(sample.size.size, self.tail_size))

    def fit_samples(self, catalogue: Catalogue) -> list[Fit]:
        sample = Sample.of_windows(catalogue.history, covered_periods(catalogue))
        defined = self.tailed(sample).defined
        note = "too few distinct demands for the Pareto tail of evt"
        return [
            *fit_chosen(self._fit_tails, catalogue, defined),
            *ExpTail().fit_rows(catalogue, ~defined, note),
        ]

    def _fit_tails(self, catalogue: Catalogue) -> list[Fit]:
        model = ParetoModel(catalogue.history, self, covered_periods(catalogue))
        return self.whole(catalogue, model)


@dataclass
class ParetoModel(SampledModel):
    options: Evt
    covered: Ints

    def distribution(self, sample: Sample) -> ParetoTailed:
        return self.options.tailed(sample)

    def levels(
        self, solve: Callable[[DemandModel], Floats], by_shortage: Flags
    ) -> tuple[Floats, Notes]:
        """A level that rests on expected shortage stays within 1 to ``cap`` empirical ones (4.1.1).

        That shortage is absurd for a shape near 1. From 1 it is infinite and no level is enough,
        so that even ``cap=none`` cannot lift the cap.
        """
        level, cap = solve(self), self.options.cap
        if not by_shortage.any():
            return level, ""
        shape = self.distribution(Sample.of_windows(self.history, self.covered)).shape
        infinite = by_shortage & (shape >= 1)
        held, factor = (infinite, _CAP) if cap == "none" else (by_shortage, cap)
        if not held.any():
            return level, ""
        lowest = solve(SampledModel(self.history))
        highest = np.ceil(factor * lowest - 1e-9)
        capped, raised = infinite | (held & (level > highest)), held & (level < lowest)
        notes = np.full(level.size, "", object)
        notes[raised] = "raised to the empirical level"
        notes[capped] = f"capped at {factor:g} times the empirical level"
        notes[infinite] += ", as the fitted tail has no finite mean"
        return np.select([capped, raised], [highest, lowest], level), notes
