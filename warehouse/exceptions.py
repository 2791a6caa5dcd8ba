"""What can be said of exceptions only once all partitions are done."""

from data_contracts.actions import EXCEPTIONS
from data_contracts.levels import REORDER_LEVELS
from warehouse.connection import scratch
from warehouse.sql import literal
from warehouse.workspace import Run

UNRANKED = "unranked_exceptions"


def rank_exceptions(run: Run) -> None:
    """Ties go by part and kind, so that the order is the same for any partitioning."""
    target = run.path(EXCEPTIONS)
    target.parent.mkdir(exist_ok=True)
    with scratch() as connection:
        connection.execute(f"set temp_directory = {literal(run.folder / 'spill')}")
        connection.execute(
            f"""copy (
                select *,
                    row_number() over (order by value_at_stake desc, sku, location, kind) as rank
                from {run.scan(UNRANKED)}
            ) to {literal(target)}"""
        )


def unplanned_stock(run: Run) -> list[str]:
    """A warning of stock that no plan covers, which is often dead or misspelt."""
    if not run.paths("input_stock"):
        return []
    with scratch() as connection:
        count, first = connection.sql(
            f"""select count(distinct sku), min(sku) from {run.scan("input_stock")} as stock
            anti join {run.scan(REORDER_LEVELS)} as levels using (sku) where on_hand > 0"""
        ).fetchall()[0]
    message = (
        f"In stock, but with neither demand nor a row in the parts table: {first}"
        f"{f' and {count - 1:,} more' * (count > 1)}. Add them to it, to have dead stock listed."
    )
    return [message] if count else []
