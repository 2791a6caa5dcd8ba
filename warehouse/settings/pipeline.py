"""Settings for the span of history, and for how the work is divided."""

from collections.abc import Collection

from pydantic import Field, field_validator

from sparecast.options import Options
from sparecast.periods import Period

_PLANNED_HORIZON = 12


class HistoryOptions(Options):
    """How demand is counted in time."""

    period: Period = Field(Period.MONTH, description="month, week or day.")
    quiet_periods: tuple[str, ...] = Field(
        (),
        description="Periods, or ranges of them, that truly had no demand. Any other period that "
        "the extracts do not cover stops the run.",
        examples=[["2025-08", "2025-12-24..2026-01-01"]],
    )
    forecast_horizon: int | None = Field(
        None,
        ge=1,
        le=366,
        description=f"Periods ahead in the published forecasts. By default {_PLANNED_HORIZON} with "
        "a maintenance plan, and 1 without, as all periods then have the same forecast.",
        examples=[3],
    )

    def horizon(self, inputs: Collection[str]) -> int:
        return self.forecast_horizon or (_PLANNED_HORIZON if "maintenance" in inputs else 1)

    @field_validator("quiet_periods")
    @classmethod
    def _are_periods(cls, entries: tuple[str, ...]) -> tuple[str, ...]:
        for entry in entries:
            Period.DAY.range(entry)
        return entries


class ComputeOptions(Options):
    """How the work is divided. None of this changes a result."""

    partition_size: int = Field(
        250_000, ge=1, description="Parts in a partition. Memory grows with it."
    )
    workers: int = Field(2, ge=1, description="Partitions at work at once, without Dask.")
    dask_scheduler: str | None = Field(
        None,
        description="Run partitions on this Dask cluster. Its workers need the same sparecast, "
        "and the project folder under the same path.",
        examples=["tcp://127.0.0.1:8786"],
    )
    writer_wait_seconds: float = Field(
        600, ge=0, description="How long a run waits for another run of this project to end."
    )
    warehouse_wait_seconds: float = Field(
        30, ge=0, description="How long to wait for another program to close the warehouse."
    )
