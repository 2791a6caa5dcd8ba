"""What the planner is given besides the levels."""

from flows.partitions import Workers
from tasks import outputs
from warehouse.inputs import Scope
from warehouse.workspace import Run


def find_actions(run: Run, scope: Scope, workers: Workers) -> None:
    """The tables of exceptions and order proposals."""
    workers.each(outputs.find_actions, scope)
    outputs.rank_exceptions(run)


def write_documents(run: Run, scope: Scope) -> None:
    """The report and the workbook."""
    outputs.write_documents(run, scope)
