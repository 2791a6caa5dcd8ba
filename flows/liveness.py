"""A flow run that is killed cannot tell Prefect. It leaves a mark, and whoever is next tells."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import UUID

from filelock import FileLock
from prefect.client.orchestration import get_client
from prefect.client.schemas.filters import FlowRunFilter, TaskRunFilter
from prefect.exceptions import ObjectNotFound
from prefect.runtime import flow_run
from prefect.states import Crashed

from flows.notifying import Notice, notify
from warehouse.lock import is_held
from warehouse.project import Project

_KILLED = "Its process ended without a word: it was killed, or the machine went down."
UNDER_WAY = {"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}}


@contextmanager
def alive(project: Project) -> Iterator[None]:
    """Mark the current flow run, and hold a lock beside the mark."""
    mark = _folder(project) / str(flow_run.get_id())
    if mark.exists():
        yield
        return
    try:
        with FileLock(mark.with_suffix(".lock")):
            mark.touch()
            try:
                yield
            finally:
                mark.unlink(missing_ok=True)
    finally:
        mark.with_suffix(".lock").unlink(missing_ok=True)


def is_alive(project: Project, flow_run_id: UUID) -> bool:
    return is_held(_folder(project) / f"{flow_run_id}.lock")


def close_dead_runs(project: Project) -> None:
    """Mark as crashed the flow runs whose process is gone."""
    for lock in list(_folder(project).glob("*.lock")):
        mark = lock.with_suffix("")
        if mark.exists() and not is_held(lock):
            with suppress(FileNotFoundError):  # it has just ended, or another process was first
                mark.unlink()
                lock.unlink(missing_ok=True)
                crash(project, UUID(mark.name))


def crash(project: Project, flow_run_id: UUID) -> None:
    """End a flow run and its open tasks, if this server knows it, and send word."""
    with suppress(ObjectNotFound), get_client(sync_client=True) as client:
        dead = client.read_flow_run(flow_run_id)
        open_tasks = client.read_task_runs(
            flow_run_filter=FlowRunFilter.model_validate({"id": {"any_": [flow_run_id]}}),
            task_run_filter=TaskRunFilter.model_validate({"state": UNDER_WAY}),
        )
        for task_run in open_tasks:
            client.set_task_run_state(task_run.id, Crashed(message=_KILLED), force=True)
        if dead.state and not dead.state.is_final():
            client.set_flow_run_state(flow_run_id, Crashed(message=_KILLED), force=True)
        if not dead.parent_task_run_id:
            notify(project, Notice("failure", dead.name, _KILLED))


def _folder(project: Project) -> Path:
    return project.internal / "flow-runs"
