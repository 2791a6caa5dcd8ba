"""Ingest → validate."""

from prefect import flow

from flows.recording import recorded
from tasks.ingest import find_new_files, match_extracts, read_file
from tasks.publish import commit_extracts
from tasks.validate import validate_extract
from warehouse.arrivals import Sources
from warehouse.settings import Overrides
from warehouse.summary import IngestSummary
from warehouse.workspace import Run


@flow(name="ingest", flow_run_name="ingest", persist_result=False)
def ingest_flow(
    project: str, sources: Sources | None = None, settings: Overrides | None = None
) -> IngestSummary:
    """Check extracts and keep them in the warehouse: all of them, or none."""
    with recorded(project, "ingest", settings) as run:
        take_in(run, sources or Sources())
        return commit_extracts(run)


def take_in(run: Run, sources: Sources) -> list[int]:
    """Stage what is new, and return the extracts of the files that the user named."""
    files, named = find_new_files(run, sources)
    staged: list[int] = []
    for arrival, sha256 in files:
        new, known = read_file(run, arrival, sha256)
        for extract_id in new:
            validate_extract(run, extract_id, arrival.path.name)
        staged += new
        named += [*new, *known] if arrival.named else []
    if staged:
        match_extracts(run, staged)
    return named
