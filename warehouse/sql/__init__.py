"""The longer queries, one relation to a file."""

from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path


def sql_file(name: str) -> str:
    return (files(__name__) / f"{name}.sql").read_text(encoding="utf-8")


def literal(text: str | Path) -> str:
    """Text as an SQL string, for views and COPY, which take no bound values."""
    return "'" + str(text).replace("'", "''") + "'"


def parquet_scan(paths: Iterable[Path]) -> str:
    """A table expression for exactly these files, whatever the folder's name looks like."""
    exact = ("".join(f"[{c}]" if c in "*?[" else c for c in str(path)) for path in paths)
    listed = ", ".join(map(literal, exact))
    return f"read_parquet([{listed}], union_by_name = true, hive_partitioning = false)"


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def respelled(rows: str, table: str, columns: Iterable[str], spellings: str) -> str:
    """A query for the ``rows`` of an input, with ``columns`` as the ``spellings`` read them."""
    query = f"from {rows}"
    for column in columns:
        query = f"""select rows.* replace (nullif(coalesce(read_as, {column}), '') as {column})
            from ({query}) as rows left join {spellings} on written = {column}
            and table_name = '{table}' and column_name = '{column}'"""
    return query
