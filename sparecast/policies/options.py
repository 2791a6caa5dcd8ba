"""What the planner asks for."""

from typing import Literal

from pydantic import Field

from sparecast.methods import DEFAULT_METHOD
from sparecast.options import Options

TARGETS = ("fill_rate", "cycle_service", "waiting_time")


class PlanOptions(Options):
    """What to plan for. A part's own columns override these."""

    method: str = Field(DEFAULT_METHOD, description="Forecasting method, with any options.")
    scheme: Literal["all_points", "issue_points"] = Field(
        "all_points", description="Cut-offs of the demand classes."
    )
    lead_time: float | str | None = Field(
        None, description="For parts that have none: periods, or 45d, 6w, 2m.", examples=["45d"]
    )
    fill_rate: float | None = Field(None, gt=0, lt=1, description="Target.", examples=[0.95])
    cycle_service: float | None = Field(None, gt=0, lt=1, description="Target.", examples=[0.99])
    waiting_time: float | None = Field(None, gt=0, description="Target.", examples=[0.03])
    scope: Literal["part", "catalogue"] = Field("part", description="Where the target holds.")
    budget: float | None = Field(None, gt=0, description="Stock value.", examples=[250_000])

    @property
    def is_catalogue_wide(self) -> bool:
        return self.scope == "catalogue" or self.budget is not None

    def overridden(self, **values: object) -> "PlanOptions":
        """These options with ``values`` in their place; a new target replaces the old one."""
        given = {name: value for name, value in values.items() if value is not None}
        replaced = set(TARGETS) if given.keys() & set(TARGETS) else set()
        return self.parse(self.model_dump(exclude=replaced) | given)
