"""Ingest → validate → classify → forecast → reorder levels → check results → publish."""

from prefect import flow
from prefect.runtime import flow_run

from flows.ingest import take_in
from flows.levels import build_catalogue, compute_levels
from flows.outputs import find_actions, write_documents
from flows.partitions import workers_for
from flows.recording import name_run, recorded
from tasks import history, holds, publish, validate
from warehouse.arrivals import Sources
from warehouse.settings import Overrides
from warehouse.summary import PlanSummary


def _run_name() -> str:
    return f"plan {flow_run.get_parameters().get('as_of') or ''}".strip()


@flow(name="plan", flow_run_name=_run_name, persist_result=False)
def plan_flow(
    project: str,
    as_of: str | None = None,
    sources: Sources | None = None,
    settings: Overrides | None = None,
    documents: bool = True,
    ingested: list[int] | None = None,
    accept: bool = False,
    as_it_was: bool = False,
) -> PlanSummary:
    """Plan one period and publish it.

    Args:
        project: the project folder.
        as_of: the last period of history; by default the last finished one.
        sources: files to ingest first; by default whatever is new in the inbox.
        settings: values by section that override sparecast.toml.
        documents: whether to publish the report and the workbook beside the tables.
        ingested: ingest nothing, as the caller has; these are the extracts of its named files.
        accept: publish what would be held, and propose orders from old stock.
        as_it_was: use the parts, stock and overrides that the period had, as a backfill does.
    """
    with recorded(project, "plan", settings, as_of) as run, workers_for(run) as workers:
        named = take_in(run, sources or Sources(), accept) if ingested is None else ingested
        chosen = history.choose_inputs(run, named, as_of, as_it_was)
        scope = history.gather_inputs(run, chosen, as_of)
        name_run(f"plan {run.settings.history.period.label(scope.as_of)}")

        scope = build_catalogue(run, scope, workers)
        holds.compare_inputs(run, scope, accept, as_of)
        compute_levels(run, scope, workers)
        find_actions(run, scope, workers)
        validate.check_results(run, scope)
        holds.compare_results(run, scope, accept)

        publish.write_tables(run)
        if documents:
            write_documents(run, scope)
        summary = publish.write_manifest(run, scope)
        publish.commit_plan(run, scope, summary)
        publish.publish(run)
        return summary
