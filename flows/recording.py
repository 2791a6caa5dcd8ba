"""Tie a flow run to the project's own record of it."""

from collections.abc import Iterator
from contextlib import contextmanager

from prefect.runtime import flow_run

from warehouse.project import Project
from warehouse.runs import recorded_run
from warehouse.settings import Overrides, load_settings
from warehouse.workspace import Run


@contextmanager
def recorded(folder: str, kind: str, overrides: Overrides | None) -> Iterator[Run]:
    project = Project.at(folder)
    settings = load_settings(project, overrides)
    with recorded_run(project, kind, settings, flow_run.get_id()) as run:
        yield run
