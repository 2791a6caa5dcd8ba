"""Published levels, with what an ERP needs to know besides."""

import pandas as pd

from data_contracts.levels import REORDER_LEVELS
from warehouse.published import Publication
from warehouse.sql import sql_file
from warehouse.workspace import query_frame


def levels_to_export(
    plan: Publication, earlier: Publication | None, *, prefer_current: bool
) -> pd.DataFrame:
    """The levels, and as ``loaded_<level>`` those that the ERP is taken to hold.

    These are the parts' current_min and current_max if so preferred, else the earlier plan's.
    """
    before = f"from {(earlier or plan).scan(REORDER_LEVELS)} where {earlier is not None}"
    query = f"""with levels as (from {plan.scan(REORDER_LEVELS)}), earlier as ({before})
        from ({sql_file("levels_to_export")}) order by sku, location"""
    values = {"period_days": plan.period.days, "prefer_current": prefer_current}
    with plan.inputs() as connection:
        return query_frame(connection, query, values)
