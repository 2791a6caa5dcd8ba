"""A user's own SQL."""

from typing import Any

import duckdb

from sparecast.errors import InputError
from warehouse.connection import open_warehouse
from warehouse.project import Project
from warehouse.settings import load_settings


def answer(project: Project, sql: str) -> tuple[list[str], list[tuple[Any, ...]]]:
    """Column names and rows, fetched whole so that a slow reader does not hold the file."""
    wait = load_settings(project).compute.warehouse_wait_seconds
    with open_warehouse(project.database, wait=wait) as connection:
        try:
            statements = connection.extract_statements(sql)
            if [statement.type for statement in statements] != [duckdb.StatementType.SELECT]:
                raise InputError(
                    "Give one query, such as a SELECT: the warehouse is read-only here."
                )
            result = connection.sql(sql).to_arrow_table()
        except duckdb.Error as error:
            raise InputError(f"The query failed. {error}") from None
    columns = [column.to_pylist() for column in result.columns]
    return result.column_names, list(zip(*columns, strict=True))
