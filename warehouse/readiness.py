"""What a scheduled run needs to know before it starts: what has arrived, and what is owed."""

from dataclasses import dataclass
from datetime import date, datetime

import pandas as pd

from warehouse.arrivals import Sources, find_arrivals
from warehouse.coverage import MissingExtractError, history_span
from warehouse.extracts import choose_extracts, known_extracts, with_staged
from warehouse.inputs import define_inputs, demand_by_day
from warehouse.outgoing import sha256_of
from warehouse.settings.pipeline import HistoryOptions
from warehouse.workspace import Run


@dataclass(frozen=True)
class Coverage:
    """The demand that the warehouse holds."""

    extracts: pd.DataFrame
    days: pd.DataFrame
    options: HistoryOptions
    today: date

    @classmethod
    def read(cls, run: Run) -> "Coverage":
        chosen, _ = choose_extracts(known_extracts(run))
        with with_staged(run) as connection:
            define_inputs(connection, chosen)
            spans = connection.sql("from chosen where table_name = 'demand'").df()
            return cls(spans, demand_by_day(connection), run.settings.history, _today(run))

    def lack(self, number: int) -> MissingExtractError | None:
        """Why a period cannot be planned yet. Unattended, half a period is not good enough."""
        label = self.options.period.label(number)
        try:
            _, _, unfinished = history_span(
                self.extracts, self.days, self.options, label, self.today
            )
        except MissingExtractError as error:
            return error
        if not unfinished:
            return None
        return MissingExtractError(
            f"The demand of {label} is incomplete: its rows end on "
            f"{self.days['date'].max():%Y-%m-%d}.\nFix: put the whole extract in inbox/, or, if "
            f"that is all there was, run `sparecast plan --as-of {label}`."
        )


def has_new_files(run: Run, sources: Sources) -> bool:
    known = set(known_extracts(run)["sha256"])
    arrivals, _ = find_arrivals(run.project, sources, _today(run))
    return any(sha256_of(arrival.path) not in known for arrival in arrivals)


def owed_before(run: Run, number: int) -> range:
    """The periods between the newest that was ever published and this one."""
    with run.warehouse() as connection:
        newest = connection.sql("select max(last_day) from publications").fetchall()[0][0]
    return range(
        number if newest is None else run.settings.history.period.number(newest) + 1, number
    )


def _today(run: Run) -> date:
    return datetime.now(run.settings.input.zone).date()
