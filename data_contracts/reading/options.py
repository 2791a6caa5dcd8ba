"""The settings that settle what a file leaves open."""

from pydantic import Field

from sparecast.options import Options


class ReadOptions(Options):
    """How extracts are read. All of it is detected where the file allows."""

    profile: str | None = Field(None, description="ERP profile.", examples=["sap"])
    timezone: str = Field("UTC", description="The site's time zone.")
    columns: dict[str, dict[str, str]] = Field(
        {}, description="Which heading holds a column.", examples=[{"demand": {"sku": "Part"}}]
    )
