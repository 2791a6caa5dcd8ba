"""Demand that follows the plan as far as it goes, and the ``sba`` forecast from there on."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from sparecast.arrays import Flags, Floats, Ints
from sparecast.catalogue import Catalogue
from sparecast.distributions.base import Distribution
from sparecast.distributions.discrete import Discrete
from sparecast.maintenance.schedule import Schedule, has_plan
from sparecast.maintenance.sums import poisson_like, total
from sparecast.methods.base import DemandModel, Notes
from sparecast.methods.croston import Sba
from sparecast.methods.smoothing import SmoothedModel


@dataclass(frozen=True)
class Unplanned:
    """The periods after the plan's end."""

    sba: SmoothedModel
    poisson: bool
    """As in the thesis. Otherwise the variance is that of ``sba``, which knows of lumps."""

    @classmethod
    def of(cls, catalogue: Catalogue, sba: Sba, *, poisson: bool = False) -> "Unplanned":
        demand, starts = catalogue.history.dense(), catalogue.history.starts
        # Croston's seed would invent a demand for a part that has had none.
        path = sba.path(demand, starts) * (catalogue.history.counts > 0)[:, None]
        return cls(SmoothedModel(sba, demand, starts, path), poisson)

    def over(self, periods: Ints) -> Discrete:
        mean = periods * self.sba.per_period
        return poisson_like(mean, mean if self.poisson else self.sba.variance(periods))


@dataclass
class PhasedModel(DemandModel):
    schedule: Schedule
    unplanned: Unplanned
    skipped: int = field(default=0, kw_only=True)
    """Periods between ``as_of`` and the first that this model speaks of."""

    @abstractmethod
    def planned_means(self, begin: int, end: int) -> Floats:
        """Parts by these periods of the plan."""

    @abstractmethod
    def planned_sources(self, begin: Ints, end: Ints) -> list[tuple[Ints, Discrete]]:
        """The independent pieces of each part's demand in these periods of the plan."""

    def means(self, horizon: int) -> Floats:
        begin, end = np.minimum([self.skipped, self.skipped + horizon], self.schedule.horizon)
        return np.hstack(
            (self.planned_means(begin, end), self.unplanned.sba.means(horizon - (end - begin)))
        )

    def over(self, periods: Ints) -> Distribution:
        begin = np.full(periods.size, min(self.skipped, self.schedule.horizon))
        end = np.minimum(self.skipped + periods, self.schedule.horizon)
        later = np.arange(periods.size), self.unplanned.over(periods - (end - begin))
        return total([*self.planned_sources(begin, end), later], periods.size)

    def ahead(self, periods: int) -> Self:
        return replace(self, skipped=self.skipped + periods)


def unlinked_note(catalogue: Catalogue) -> str:
    return "no linked task" if has_plan(catalogue) else "no maintenance plan"


def note_where(chosen: Flags, note: str) -> Notes:
    return np.where(chosen, note, "").astype(object)


def short_plan_notes(catalogue: Catalogue, schedule: Schedule) -> Notes:
    """For the parts whose next order must cover periods that the plan says nothing of."""
    review = np.nan_to_num(catalogue.number("review_periods"), nan=1.0)
    covered = np.nan_to_num(catalogue.number("lead_time_periods")) + review
    end = catalogue.period.label(catalogue.as_of + schedule.horizon)
    when = f"with {end}" if schedule.horizon else f"by {end}"
    note = f"the maintenance plan ends {when}, before the lead time does: sba from there on"
    return note_where(covered > schedule.horizon + 1e-9, note)
