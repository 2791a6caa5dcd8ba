"""Compute a past plan again from what was stored then, and compare. Nothing is published."""

from prefect import flow

from flows.levels import compute_levels
from flows.outputs import find_actions
from flows.partitions import workers_for
from flows.recording import name_run, recorded
from tasks import history
from tasks.rerun import RerunSummary, commit_rerun, compare
from warehouse.lineage import reading, trace_plan
from warehouse.project import Project
from warehouse.settings import Settings, load_settings


@flow(name="rerun", flow_run_name="rerun", persist_result=False)
def rerun_flow(project: str, run_id: str) -> RerunSummary:
    """Repeat a run with its own extracts and settings, even if they were withdrawn or changed."""
    opened = Project.at(project)
    with reading(opened) as connection:
        past = trace_plan(connection, run_id)
    name_run(f"rerun {past.as_of} ({past.run_id})")
    settings = Settings.parse(dict(load_settings(opened)) | past.settings)
    extract_ids = [extract["extract_id"] for extract in past.extracts]
    with recorded(project, "rerun", settings, past.as_of) as run, workers_for(run) as workers:
        scope = compute_levels(run, history.gather_inputs(run, extract_ids, past.as_of), workers)
        find_actions(run, scope, workers)
        summary = compare(run, scope, past.run_id, past.code_version)
        commit_rerun(run, scope, summary)
        return summary
