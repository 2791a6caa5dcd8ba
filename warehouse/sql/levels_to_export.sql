-- One row per planned part. A row of the parts table without a location holds at every location
-- that has no row of its own.
with listed as (
    select sku, coalesce(location, '') as location,
        struct_pack(stock_step, current_min, current_max) as terms
    from current_parts
),
described as (
    select levels.*, coalesce(own.terms, general.terms) as terms
    from levels
    left join listed as own using (sku, location)
    left join listed as general on general.sku = levels.sku and general.location = ''
)
select
    sku, location, described.reorder_point, described.order_up_to_level,
    described.order_quantity, described.order_multiple, described.safety_stock,
    described.lead_time_periods * $period_days as lead_time_days,
    terms.stock_step,
    $prefer_current and coalesce(terms.current_min, terms.current_max) is not null as is_current,
    if(is_current, terms.current_min, earlier.reorder_point) as loaded_reorder_point,
    if(is_current, terms.current_max, earlier.order_up_to_level) as loaded_order_up_to_level
from described
left join earlier using (sku, location)
