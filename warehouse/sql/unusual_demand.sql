-- At most one row: the new line of demand that is furthest above what its part had in any period of
-- the earlier run, if it is $1 times that. A part without demand is held against the median part.
with peaks as (
    select sku, max(quantity) as most from earlier_demands group by sku
),
lines as (
    select extract_id, source_row, sku, location, quantity,
        greatest(most, (select median(most) from peaks)) as most
    from current_demand
    anti join earlier_demand using (sku, date, quantity)
    left join peaks using (sku)
)
select file_name, source_row, sku, location, quantity
from lines join chosen using (extract_id)
where quantity >= $1 * most
order by quantity / most desc, extract_id, source_row
limit 1
