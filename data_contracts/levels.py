"""The table of reorder levels."""

from data_contracts.results import ADI, AS_OF, CV2, DEMAND_CLASS, LOCATION, METHOD, SKU
from data_contracts.schema import Column, Kind, Table


def _figure(name: str, meaning: str, unit: str = "units", minimum: float = 0) -> Column:
    return Column(name, Kind.NUMBER, meaning, unit, required=True, minimum=minimum, maximum=1e300)


def _share(name: str, meaning: str) -> Column:
    return Column(name, Kind.NUMBER, meaning, "share", required=True, minimum=0, maximum=1)


REORDER_LEVELS = Table(
    "reorder_levels",
    "a planned part",
    (
        AS_OF,
        SKU,
        LOCATION,
        DEMAND_CLASS,
        ADI,
        CV2,
        METHOD,
        _figure("forecast_per_period", "Expected demand in a period"),
        _figure("lead_time_periods", "Lead time that was planned for", "periods"),
        _figure("safety_stock", "Stock beyond the demand that is expected until the next receipt"),
        _figure("reorder_point", "Order at or below this position; -1 if not stocked", minimum=-1),
        _figure("order_up_to_level", "Position that an order restores"),
        _figure("order_quantity", "Smallest order"),
        _share("expected_fill_rate", "Demand that is expected to be served at once"),
        _share("expected_cycle_service", "Order cycles that are expected to have no shortage"),
        Column("expected_stock_value", Kind.NUMBER, "Mean stock on hand", "money", minimum=0),
        Column("note", Kind.TEXT, "Why a fallback, cap or override applied"),
    ),
    ("sku", "location"),
)
