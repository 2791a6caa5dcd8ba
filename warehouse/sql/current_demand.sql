-- One row per demand line in force, from the rows `given` of the extracts `chosen`.
-- A newer extract replaces a line with the same transaction_id. Where either side has no id,
-- it replaces the dates that it spans, for the parts that it names.
with lines as not materialized (
    select extract_id, sku, location, date, quantity, transaction_id, unit
    from given semi join chosen using (extract_id)
),
replacing_lines as not materialized (
    select lines.*, chosen.first_date, chosen.last_date
    from lines join chosen using (extract_id)
    where not chosen.appended
        and extract_id > (select min(extract_id) from chosen where table_name = 'demand')
),
newest_ids as (
    select transaction_id, max(extract_id) as extract_id
    from replacing_lines where transaction_id is not null group by transaction_id
),
spans as (
    select extract_id, sku, location, first_date, last_date,
        count(transaction_id) = count(*) as has_ids
    from replacing_lines group by extract_id, sku, location, first_date, last_date
)
select lines.*
from lines
anti join newest_ids
    on newest_ids.transaction_id = lines.transaction_id
    and newest_ids.extract_id > lines.extract_id
anti join spans
    on spans.sku = lines.sku
    and spans.location is not distinct from lines.location
    and spans.extract_id > lines.extract_id
    and lines.date between spans.first_date and spans.last_date
    and not (spans.has_ids and lines.transaction_id is not null)
