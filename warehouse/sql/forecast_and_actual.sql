-- One row per part of both runs: what run $2 forecast for the period $3, which starts on the day
-- $4, and the demand that run $1 found in it. The class is the one at the time of the forecast.
select forecasts.sku, forecasts.location, classes.demand_class, forecasts.mean as forecast,
    coalesce(history.quantities[list_position(history.periods, $4)], 0) as actual
from all_runs.forecasts
join all_runs.classes
    on classes.sku = forecasts.sku and classes.location is not distinct from forecasts.location
join all_runs.history
    on history.sku = forecasts.sku and history.location is not distinct from forecasts.location
where history.run_id = $1 and forecasts.run_id = $2 and classes.run_id = $2
    and forecasts.period = $3
