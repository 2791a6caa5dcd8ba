"""Ingest → validate → classify → forecast → reorder levels → check results → publish."""

from prefect import flow

from flows.ingest import take_in
from flows.outputs import find_actions, write_documents
from flows.partitions import Workers, workers_for
from flows.recording import recorded
from tasks import history, levels, publish, validate
from warehouse.arrivals import Sources
from warehouse.inputs import Scope
from warehouse.settings import Overrides
from warehouse.summary import PlanSummary
from warehouse.workspace import Run


@flow(name="plan", flow_run_name="plan", persist_result=False)
def plan_flow(
    project: str,
    as_of: str | None = None,
    sources: Sources | None = None,
    settings: Overrides | None = None,
    documents: bool = True,
) -> PlanSummary:
    """Plan one period and publish it.

    Args:
        project: the project folder.
        as_of: the last period of history; by default the last finished one.
        sources: files to ingest first; by default whatever is new in the inbox.
        settings: values by section that override sparecast.toml.
        documents: whether to publish the report and the workbook beside the tables.
    """
    with recorded(project, "plan", settings) as run, workers_for(run) as workers:
        named = take_in(run, sources or Sources())
        scope = history.gather_inputs(run, history.choose_inputs(run, named, as_of), as_of)
        scope = compute_levels(run, scope, workers)
        find_actions(run, scope, workers)
        validate.check_results(run, scope)
        publish.write_tables(run)
        if documents:
            write_documents(run, scope)
        summary = publish.write_manifest(run, scope)
        publish.commit_plan(run, scope, summary)
        publish.publish(run)
        return summary


def compute_levels(run: Run, scope: Scope, workers: Workers) -> Scope:
    """From the gathered inputs to the levels. The scope comes back less any empty partition."""
    scope = history.without_empty(run, scope, workers.each(history.build_history, scope))
    validate.check_catalogue(run, scope)
    workers.each(levels.classify, scope)
    levels.learn(run, scope)
    workers.each(levels.forecast, scope)
    workers.each(levels.set_levels, scope)
    return scope
