"""The tables that tell a planner what to do."""

from data_contracts.schema import Table

TABLES: tuple[Table, ...] = ()
