-- One row per planned part, with its row of the parts table as `terms`. A row without a location
-- holds at every location that has no row of its own, but its rule can be that of only one.
with listed as (
    select sku, coalesce(location, '') as location, rule_id,
        struct_pack(
            lead_time_days, lead_time_weeks, lead_time_months, supplier, unit_cost, policy,
            min_order_quantity, order_multiple, stock_step, current_min, current_max
        ) as terms
    from current_parts
),
described as (
    select levels.*, coalesce(own.terms, general.terms) as terms,
        coalesce(
            own.rule_id, if(count(*) over (partition by levels.sku) = 1, general.rule_id, null)
        ) as rule_id
    from levels
    left join listed as own using (sku, location)
    left join listed as general on general.sku = levels.sku and general.location = ''
)
select
    described.as_of, sku, location, described.reorder_point, described.order_up_to_level,
    described.order_quantity, described.order_multiple, described.safety_stock,
    described.lead_time_periods, rule_id, terms,
    coalesce(terms.current_min, terms.current_max) is not null as has_current,
    $prefer_current and has_current as is_current,
    if(is_current, terms.current_min, earlier.reorder_point) as loaded_reorder_point,
    if(is_current, terms.current_max, earlier.order_up_to_level) as loaded_order_up_to_level
from described
left join earlier using (sku, location)
