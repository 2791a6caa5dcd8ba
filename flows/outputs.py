"""What the planner is given besides the levels."""

from flows.partitions import Workers
from warehouse.inputs import Scope
from warehouse.workspace import Run


def find_actions(run: Run, scope: Scope, workers: Workers) -> None:
    """The tables of exceptions and order proposals."""


def write_documents(run: Run, scope: Scope) -> None:
    """The report and the workbook."""
