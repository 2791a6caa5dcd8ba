-- One row per part that both runs planned: its stock value and its orders, then and now, and what
-- it is expected to use in a period. They are money if both runs have prices, and else units.
-- A change is explained where the part got another lead time, target or policy, or lost an override.
with priced as (
    select (select count(expected_stock_value) > 0 from levels)
        and (select count(expected_stock_value) > 0 from earlier_levels) as is_money
),
paired as (
    select now, was, is_money, if(is_money, terms.price, 1) as price,
        coalesce(orders.quantity, 0) as quantity,
        coalesce(earlier_orders.quantity, 0) as quantity_was
    from levels as now
    join earlier_levels as was using (sku, location)
    join terms using (sku, location)
    left join orders using (sku, location)
    left join earlier_orders using (sku, location)
    cross join priced
)
select now.sku, now.location, is_money,
    if(is_money, coalesce(was.expected_stock_value, was.expected_on_hand * price),
        was.expected_on_hand) as value_was,
    now.expected_on_hand * price as value,
    quantity_was * price as ordered_was, quantity * price as ordered,
    now.forecast_per_period * price as used,
    -- Receipts move a lead time a little every month, which explains no jump.
    abs(now.lead_time_periods - was.lead_time_periods) > 0.1 * was.lead_time_periods
        or (now.target, now.policy) != (was.target, was.policy)
        or (coalesce(was.override_reason, '') != '' and coalesce(now.override_reason, '') = '')
        as is_explained
from paired
