"""The one way to open DuckDB."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection as Connection

from sparecast.errors import InputError
from warehouse import migrations
from warehouse.errors import BusyError

__all__ = ["Connection", "open_warehouse", "scratch", "transaction"]

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    # Tools that embed an older DuckDB can open the file too.
    "storage_compatibility_version": "v1.2.0",
}


@contextmanager
def open_warehouse(
    database: Path, *, write: bool = False, wait: float = 30
) -> Iterator[Connection]:
    """Open the warehouse, brought up to date. Keep it open briefly: it locks others out."""
    if not write and database.exists():
        with _connect(database, read_only=True, wait=wait) as connection:
            if migrations.is_current(connection, database):
                yield connection
                return
    migrations.upgrade(database, lambda: _connect(database, read_only=False, wait=wait))
    with _connect(database, read_only=not write, wait=wait) as connection:
        yield connection


def scratch() -> Connection:
    """A database in memory, for SQL on Parquet files."""
    return _quiet(duckdb.connect(config=_CONFIG))


@contextmanager
def transaction(connection: Connection) -> Iterator[None]:
    connection.begin()
    try:
        yield
    except BaseException:
        connection.rollback()
        raise
    connection.commit()


def _connect(database: Path, *, read_only: bool, wait: float) -> Connection:
    deadline = time.monotonic() + wait
    while True:
        try:
            return _quiet(duckdb.connect(database, read_only=read_only, config=_CONFIG))
        except duckdb.IOException as error:
            if "not a valid DuckDB database" in str(error):
                raise InputError(f"{database} is not a DuckDB file. Restore a backup.") from None
            if not any(sign in str(error) for sign in ("set lock", "already open in")):
                raise
            if time.monotonic() >= deadline:
                holder = str(error).partition("held in ")[2].partition(")")[0]
                raise BusyError(
                    f"{database} is open in another program{f', {holder})' if holder else ''}, "
                    f"and still was after {wait:g} s. Close it there and try again."
                ) from None
            time.sleep(0.2)


def _quiet(connection: Connection) -> Connection:
    connection.execute("set enable_progress_bar = false")
    return connection
