"""The tables of a backtest."""

from data_contracts.schema import Table

TABLES: tuple[Table, ...] = ()
