"""Settings of the outputs."""

from typing import Literal

from pydantic import Field

from sparecast.options import Options

_EMPTY_CELLS = "Whether your loader skips empty cells. If not, a field with gaps is left out."


class ExceptionOptions(Options):
    """What is brought to the planner's attention."""

    stock_out_chance: float = Field(
        0.3, gt=0, le=1, description="A stock-out within the lead time is likely from this chance."
    )
    excess_months: float = Field(
        12, ge=0, description="Stock is in excess beyond the level plus this much expected demand."
    )
    dead_months: float = Field(
        24, gt=0, description="Stock above the level is dead after this long without demand."
    )
    outlier_factor: float = Field(
        5, gt=1, description="A demand is an outlier from this many times the part's usual size."
    )
    level_change: float = Field(
        0.5, gt=0, description="A level has changed much if it moved by this share of the old one."
    )


class OrderOptions(Options):
    """Orders that are proposed from the stock table."""

    unlisted_stock: Literal["unknown", "zero"] = Field(
        "unknown",
        description="For a part that the stock table leaves out: unknown (an exception, and no "
        "order), or zero, if your extract omits empty bins.",
    )
    last_buy_notice_months: float = Field(
        6, ge=0, description="Propose a last-time buy this long before a part's last_order_date."
    )
    last_buy_service: float = Field(
        0.95, gt=0, lt=1, description="Chance that a last-time buy lasts until service_until."
    )


class ReportOptions(Options):
    """report.html and plan.xlsx."""

    title: str = Field("Spare-parts plan", description="The heading of both.")
    currency: str = Field("", description="Written before sums of money.", examples=["€"])
    all_parts_up_to: int = Field(
        20_000, ge=1, le=100_000, description="A catalogue of up to this many parts is shown whole."
    )
    parts_kept: int = Field(
        2_000, ge=1, le=100_000, description="Of a larger one, this many parts that matter most."
    )


class SapOptions(Options):
    """For export --to sap."""

    plant: str = Field("", description="WERKS of parts without a location.", examples=["1000"])
    mrp_type: str = Field("VB", description="DISMM. VM would calculate the levels anew.")
    unstocked_mrp_type: str = Field(
        "PD", description="DISMM of a part that is not stocked. PD orders it when it is needed."
    )
    empty_cells: bool | None = Field(
        None,
        description=f"{_EMPTY_CELLS} Until you say, it has them, with a warning.",
        examples=[True],
    )


class MaximoOptions(Options):
    """For export --to maximo."""

    site: str = Field("", description="SITEID.", examples=["NORTH"])
    item_set: str = Field("", description="ITEMSETID.", examples=["SET1"])
    storeroom: str = Field(
        "", description="LOCATION of parts without a location.", examples=["MAIN"]
    )
    empty_cells: bool = Field(True, description=_EMPTY_CELLS)


class OdooOptions(Options):
    """For export --to odoo."""

    version: int = Field(18, ge=1, description="From 19 on, a multiple is named as a packaging.")
    location: str = Field(
        "", description="location_id of parts without a location.", examples=["WH/Stock"]
    )
    stock_names: list[str] = Field(
        [],
        description="Locations that Odoo replenishes, besides each warehouse's Stock.",
        examples=[["WH/Spares"]],
    )
    warehouse: str = Field(
        "",
        description="warehouse_id. Best left empty: Odoo then takes the location's own.",
        examples=["Main warehouse"],
    )
    company: str = Field(
        "", description="company_id; the importing user's if empty.", examples=["My Company"]
    )
    trigger: Literal["auto", "manual"] = Field(
        "auto", description="auto or manual. Unless it is set, your own rules keep theirs."
    )
    packagings: dict[str, str] = Field(
        {},
        description="From version 19 on: the packaging for each order multiple.",
        examples=[{"12": "Dozens"}],
    )


class ErpnextOptions(Options):
    """For export --to erpnext."""

    version: int = Field(
        15, ge=1, description="From 15 on it orders at the level; before, only below it."
    )
    warehouse: str = Field(
        "", description="Warehouse of parts without a location.", examples=["Stores - AB"]
    )
    warehouse_group: str = Field(
        "",
        description="The group whose stock is counted; the warehouse alone if empty.",
        examples=["All Warehouses - AB"],
    )
    request_type: Literal["Purchase", "Transfer", "Material Issue", "Manufacture"] = Field(
        "Purchase", description="Purchase, Transfer, Material Issue or Manufacture."
    )


class ExportOptions(Options):
    """What only your site knows about its ERP."""

    min_change: str | float | None = Field(
        None,
        description="Export only parts whose level moved by more than this: units, or a share.",
        examples=["10%"],
    )
    locations: dict[str, str] = Field(
        {},
        description="The ERP's name for a location, where it differs.",
        examples=[{"North store": "1000"}],
    )
    sap: SapOptions = SapOptions()
    maximo: MaximoOptions = MaximoOptions()
    odoo: OdooOptions = OdooOptions()
    erpnext: ErpnextOptions = ErpnextOptions()


class OutputSettings(Options):
    """Each field is a section of the settings."""

    exceptions: ExceptionOptions = ExceptionOptions()
    orders: OrderOptions = OrderOptions()
    report: ReportOptions = ReportOptions()
    export: ExportOptions = ExportOptions()
