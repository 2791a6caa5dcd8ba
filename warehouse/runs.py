"""A run's life in the warehouse: begun, then committed whole or marked as failed."""

import hashlib
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import duckdb

import sparecast
from data_contracts.inputs import INPUTS
from data_contracts.records import EXTRACTS
from data_contracts.schema import Table
from warehouse import schema
from warehouse.connection import Connection, open_warehouse, transaction
from warehouse.errors import BusyError
from warehouse.lock import has_writer, writer_lock
from warehouse.project import Project
from warehouse.publishing import record_publication, sync_published
from warehouse.settings import Settings
from warehouse.sql import quoted
from warehouse.workspace import Run

_PACKAGES = ("sparecast", "data_contracts", "warehouse", "tasks", "flows")
_UNCHANGED = "Nothing was loaded or published; earlier results are unchanged."


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


@cache
def code_version() -> str:
    """The version, and a hash that tells apart two builds of it."""
    digest = hashlib.sha256()
    for package in _PACKAGES:
        for path in sorted(Path(str(files(package))).rglob("*.*")):
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(path.read_bytes())
    return f"{sparecast.__version__}+{digest.hexdigest()[:12]}"


@contextmanager
def recorded_run(
    project: Project, kind: str, settings: Settings, flow_run_id: str | None = None
) -> Iterator[Run]:
    """Hold the project, clear up after any run that died, and record this one.

    The body ends by calling ``commit``. Until then only the run's own record is in the warehouse.
    """
    with writer_lock(project, kind, settings.compute.writer_wait_seconds):
        run = Run(project, f"{now():%Y%m%d-%H%M%S}-{secrets.token_hex(3)}", settings)
        shutil.rmtree(project.work, ignore_errors=True)
        run.folder.mkdir(parents=True)
        try:
            with run.warehouse(write=True) as connection:
                connection.execute("update runs set status = 'crashed' where status = 'running'")
                sync_published(project, connection)
                connection.execute(
                    """insert into runs
                    (run_id, kind, status, started_at, settings, code_version, flow_run_id)
                    values (?, ?, 'running', ?, ?, ?, ?)""",
                    [run.id, kind, now(), settings.model_dump_json(), code_version(), flow_run_id],
                )
            try:
                yield run
            except BaseException as error:
                # If the disk is full or the file is held, the next run marks this one as crashed.
                with suppress(OSError, BusyError, duckdb.Error):
                    _record_failure(run, error)
                    error.add_note(_UNCHANGED)
                raise
        finally:
            shutil.rmtree(run.folder, ignore_errors=True)


def commit(run: Run, summary: str, as_of: int | None = None, *, publish: bool = False) -> None:
    """Store the run's new extracts and all its tables, in one transaction."""
    period = run.settings.history.period
    with run.warehouse(write=True) as connection, transaction(connection):
        if run.paths(EXTRACTS):
            connection.execute(f"insert into extracts by name from {run.scan(EXTRACTS)}")
        for name in INPUTS:
            if run.paths(f"raw_{name}"):
                connection.execute(f"insert into raw.{name} by name from {run.scan(f'raw_{name}')}")
        _store(connection, run, (*schema.RUN_RECORDS, *schema.RUN_RESULTS))
        _store(connection, run, schema.PLAN_RESULTS, "all_runs")
        connection.execute(
            """update runs set status = 'completed', finished_at = ?, as_of = ?, summary = ?
            where run_id = ?""",
            [now(), None if as_of is None else period.label(as_of), summary, run.id],
        )
        if publish and as_of is not None:
            record_publication(connection, run.id, period.label(as_of), period.last_day(as_of))


def list_runs(project: Project, limit: int) -> list[dict[str, Any]]:
    """The newest runs. One that says it is running, while nobody holds the project, has died."""
    alive = has_writer(project)
    with open_warehouse(project.database) as connection:
        found = connection.execute(
            """select run_id, kind, runs.as_of,
                if(status = 'running' and not ?, 'crashed', status) as status,
                started_at, finished_at, is_latest is not null as is_published,
                coalesce(is_latest, false) as is_latest, code_version, error
            from runs left join published_runs using (run_id)
            order by started_at desc limit ?""",
            [alive or has_writer(project), limit],
        )
        rows: list[dict[str, Any]] = found.to_arrow_table().to_pylist()
    return rows


def _record_failure(run: Run, error: BaseException) -> None:
    with run.warehouse(write=True) as connection:
        with transaction(connection):
            for table in schema.RUN_RECORDS:  # it may have failed after its commit
                connection.execute(f"delete from {table.name} where run_id = ?", [run.id])
            _store(connection, run, schema.RUN_RECORDS)
            if run.paths(EXTRACTS):  # the next extract will get a refused one's number
                connection.execute(
                    """update contract_results set extract_id = null
                    where run_id = ? and extract_id not in (select extract_id from extracts)""",
                    [run.id],
                )
            connection.execute("delete from publications where run_id = ?", [run.id])
            connection.execute(
                "update runs set status = 'failed', finished_at = ?, error = ? where run_id = ?",
                [now(), str(error) or type(error).__name__, run.id],
            )
        sync_published(run.project, connection, undo=run.id)


def _store(connection: Connection, run: Run, tables: Sequence[Table], home: str = "main") -> None:
    for table in tables:
        if run.paths(table):
            connection.execute(
                f"""insert into {home}.{table.name} by name
                select {quoted(table.names)}, ? as run_id from {run.scan(table)}""",
                [run.id],
            )
