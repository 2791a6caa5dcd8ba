-- One row per period with demand, from `demands`, which has a row per part and period.
-- bulk_units leaves out the three largest demands, as one lump is no sign of a wrong file.
-- known_parts counts the parts that had demand in an earlier period too.
with firsts as (
    select period, count(*) as parts
    from (select min(period) as period from demands group by sku, location) group by period
),
totals as (
    select period, count(*) as parts, fsum(quantity) as units, list_sum(max(quantity, 3)) as lumps
    from demands group by period
)
select period, units, units - lumps as bulk_units,
    totals.parts - coalesce(firsts.parts, 0) as known_parts
from totals left join firsts using (period)
