"""The maintenance plan as advance demand information: Zhu's thesis, section 3.4.1."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from sparecast.arrays import Flags, Floats, Ints
from sparecast.catalogue import Catalogue
from sparecast.distributions.discrete import Discrete
from sparecast.maintenance.phased import (
    PhasedModel,
    Unplanned,
    note_where,
    short_plan_notes,
    unlinked_note,
)
from sparecast.maintenance.rates import Usage, regressed_usage, smoothed_usage
from sparecast.maintenance.schedule import Schedule, linked
from sparecast.maintenance.sums import poisson_like, uses
from sparecast.methods.base import Fit, Method, join_notes
from sparecast.methods.croston import Sba
from sparecast.methods.sbc import Sbc

_HALF_LIFE_YEARS = 2


class TaskPlan(Method):
    """A rate for each linked task and one for the background, applied to the planned counts.

    ``half_life`` is the age, in periods, at which history counts half: two years by default.
    ``rule=thesis`` smooths the chance of one task by ``alpha`` instead. ``alpha`` and ``init``
    are also those of the ``sba`` forecast that takes over where the plan ends.
    """

    name = "task_plan"
    rule: Literal["regression", "thesis"] = "regression"
    half_life: float | None = Field(None, ge=1)
    alpha: float = Field(0.1, gt=0, le=1)
    init: Literal["window", "first"] = "window"

    def fit(self, catalogue: Catalogue) -> list[Fit]:
        has_task = linked(catalogue)
        if not has_task.all():
            fallback = Sbc(alpha=self.alpha, init=self.init)
            return [
                *self.fit_rows(catalogue, has_task),
                *fallback.fit_rows(catalogue, ~has_task, unlinked_note(catalogue)),
            ]
        schedule, sba = Schedule.of(catalogue), Sba(alpha=self.alpha, init=self.init)
        unplanned = Unplanned.of(catalogue, sba, poisson=self.rule == "thesis")
        demand = unplanned.sba.demand
        if self.rule == "regression":
            half_life = self.half_life or _HALF_LIFE_YEARS * catalogue.period.per_year
            usage = regressed_usage(demand, schedule, half_life)
        elif (suited := _suits_thesis(demand, schedule)).all():
            usage = smoothed_usage(demand, schedule, self.alpha, sba.window)
        else:
            general = self.model_copy(update={"rule": "regression"})
            why = "the thesis' rule needs one task, done before, and no other demand"
            return [*self.fit_rows(catalogue, suited), *general.fit_rows(catalogue, ~suited, why)]
        untried = "a planned task has no history: taken to need the part half the time"
        notes = join_notes(
            short_plan_notes(catalogue, schedule), note_where(schedule.untried(), untried)
        )
        return self.whole(catalogue, TaskModel(schedule, unplanned, usage), notes)


def _suits_thesis(demand: Floats, schedule: Schedule) -> Flags:
    first = schedule.offsets[:-1]
    on_record = np.arange(demand.shape[1]) >= schedule.starts[:, None]
    most = schedule.done[schedule.calendar[first]] * schedule.quantity[first, None] * on_record
    explained = (demand * on_record <= most + 1e-9).all(axis=1)
    return np.asarray((np.diff(schedule.offsets) == 1) & explained & most.any(axis=1))


@dataclass
class TaskModel(PhasedModel):
    usage: Usage

    def planned_means(self, begin: int, end: int) -> Floats:
        schedule, usage = self.schedule, self.usage
        by_link = schedule.planned[schedule.calendar, begin:end] * usage.per_task.mean[:, None]
        return np.add.reduceat(by_link, schedule.offsets[:-1]) + usage.background.mean[:, None]

    def planned_sources(self, begin: Ints, end: Ints) -> list[tuple[Ints, Discrete]]:
        schedule, usage = self.schedule, self.usage
        tasks, bounded = schedule.planned_between(begin, end), usage.bounded[schedule.owners]
        by_task = uses(
            np.where(bounded, schedule.quantity, 1.0),
            *usage.per_task.over(tasks),
            np.where(bounded, tasks, np.inf),
        )
        background = poisson_like(*usage.background.over((end - begin).astype(float)))
        return [(schedule.owners, by_task), (np.arange(begin.size), background)]
