"""Classes, forecasts and reorder levels, a partition at a time."""

from data_contracts.levels import REORDER_LEVELS
from data_contracts.results import CLASSES, FORECASTS
from sparecast.classification import classify_catalogue
from sparecast.forecaster import Forecaster
from sparecast.forecasting import forecast_catalogue
from sparecast.planning import reorder_levels
from tasks.step import step
from warehouse.catalogues import SAMPLE, load_catalogue, own_methods
from warehouse.inputs import Scope
from warehouse.learnt import learnt_forecaster, remember
from warehouse.workspace import Run


@step("Classify")
def classify(run: Run, scope: Scope, partition: int) -> None:
    catalogue = load_catalogue(run, scope, partition)
    run.write(CLASSES, classify_catalogue(catalogue, run.settings.plan.scheme), partition)


@step("Learn from the catalogue")
def learn(run: Run, scope: Scope) -> None:
    sample = load_catalogue(run, scope, None, SAMPLE)
    forecaster = Forecaster.learn(sample, run.settings.plan.method, own_methods(run))
    remember(run, "forecaster", forecaster.to_json())


@step("Forecast")
def forecast(run: Run, scope: Scope, partition: int) -> None:
    catalogue = load_catalogue(run, scope, partition)
    horizon = run.settings.history.forecast_horizon
    forecasts = forecast_catalogue(catalogue, learnt_forecaster(run), horizon)
    run.write(FORECASTS, forecasts.assign(as_of=catalogue.period.label(scope.as_of)), partition)


@step("Set reorder levels")
def set_levels(run: Run, scope: Scope, partition: int) -> None:
    catalogue = load_catalogue(run, scope, partition)
    levels = reorder_levels(catalogue, learnt_forecaster(run), run.settings.plan)
    run.write(REORDER_LEVELS, levels, partition)
