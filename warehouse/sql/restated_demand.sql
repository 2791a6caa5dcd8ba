-- One row: the units of demand up to day $1 in the earlier run and in this one, over the periods
-- and the parts that the earlier one had, with the three parts that changed most. A successor
-- only takes over what its predecessor had, so both are left out where the history moved.
with earlier as (
    select sku, location, fsum(quantity) as units from earlier_demands group by sku, location
),
later as (
    select sku, location, fsum(quantity) as units from demands
    where period between (select min(period) from earlier_demands) and $1 group by sku, location
),
successions as (
    select unnest([sku, replaced_by]) as sku from current_parts where replaced_by is not null
),
parts as (
    select earlier.sku, earlier.location, earlier.units as "then", coalesce(later.units, 0) as now
    from earlier
    anti join successions using (sku)
    left join later on later.sku = earlier.sku and later.location is not distinct from earlier.location
)
select fsum("then") as "then", fsum(now) as now, arg_max(parts, abs(now - "then"), 3) as largest
from parts
