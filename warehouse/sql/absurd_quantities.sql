-- One row per demand line up to day $2 that is over $1 times the usual size: the $4 largest.
-- The usual size is the catalogue's median, or the part's if that is larger and has three lines.
-- Left out are lines that a return reverses, and those up to day $3 that were published before.
with lines as (
    from current_demand where quantity != 0 and date <= $2
),
large as (
    from lines where abs(quantity) > $1
    qualify sum(quantity) over (partition by sku, location, abs(quantity)) != 0
),
parts as (
    select sku, quantile_disc(abs(quantity), 0.5) as usual
    from lines semi join large using (sku) group by sku having count(*) >= 3
),
catalogue as (
    select quantile_disc(abs(quantity), 0.5) as usual from lines
)
select chosen.file_name, large.source_row, large.sku, large.location, large.date, large.quantity,
    greatest(parts.usual, catalogue.usual) as usual, count(*) over () as count
from large
join chosen using (extract_id)
left join parts using (sku)
cross join catalogue
anti join (from earlier_demand where date <= $3::date) as published
    on (published.sku, published.date, published.quantity) = (large.sku, large.date, large.quantity)
where abs(large.quantity) > $1 * greatest(parts.usual, catalogue.usual)
order by abs(large.quantity) desc, large.extract_id, large.source_row
limit $4
