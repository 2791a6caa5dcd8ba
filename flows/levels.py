"""History → classify → forecast → reorder levels, a partition at a time."""

from flows.partitions import Workers
from tasks import history, levels, validate
from warehouse.inputs import Scope
from warehouse.workspace import Run


def build_catalogue(run: Run, scope: Scope, workers: Workers) -> Scope:
    """From the gathered inputs to each part's history and terms, less any empty partition."""
    scope = history.without_empty(run, scope, workers.each(history.build_history, scope))
    history.find_defaults(run)
    workers.each(history.settle_terms, scope)
    validate.check_catalogue(run, scope)
    return scope


def compute_levels(run: Run, scope: Scope, workers: Workers) -> None:
    """What concerns the whole catalogue is settled between the steps, so that it is the same for
    any partitioning."""
    workers.each(levels.classify, scope)
    levels.learn(run, scope)
    workers.each(levels.forecast, scope)
    if run.settings.plan.is_catalogue_wide:
        workers.each(levels.price_service, scope)
        levels.share_out(run)
    workers.each(levels.set_levels, scope)
