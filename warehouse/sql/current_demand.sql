-- One row per demand line in force, from the rows `given` of the extracts `chosen`.
-- A newer extract replaces a line of the same part and transaction_id. Where either side has no id,
-- it replaces the dates that it covers, for the parts that it names on those dates.
with lines as not materialized (
    select extract_id, source_row, sku, location, date, quantity, transaction_id, unit, place
    from given join chosen using (extract_id)
),
replacing_lines as not materialized (
    select lines.*, chosen.first_date, chosen.last_date,
        date not between chosen.first_date and chosen.last_date as is_stray
    from lines join chosen using (extract_id)
    where not chosen.appended
        and lines.place > (select min(place) from chosen where table_name = 'demand')
),
covers as (
    select place, sku, location, first_date, last_date,
        count(transaction_id) = count(*) as has_ids
    from replacing_lines where not is_stray
    group by place, sku, location, first_date, last_date
),
unreplaced as not materialized (
    select lines.*
    from lines
    anti join (from replacing_lines where transaction_id is not null) as newer
        on newer.transaction_id = lines.transaction_id
        and newer.sku = lines.sku
        and newer.location is not distinct from lines.location
        and newer.place > lines.place
        -- Numbering may start again each year, so an id half a year away is another transaction.
        and (abs(newer.date - lines.date) <= 183
            or lines.date between newer.first_date and newer.last_date)
    anti join covers
        on covers.sku = lines.sku
        and covers.location is not distinct from lines.location
        and covers.place > lines.place
        and lines.date between covers.first_date and covers.last_date
        and not (covers.has_ids and lines.transaction_id is not null)
),
-- A stray that repeats an earlier line is that line, as when a file is sent again with one change.
repeated_strays as (
    select stray.extract_id, stray.source_row, stray.date
    from unreplaced as earlier
    join (from replacing_lines where is_stray and transaction_id is null) as stray
        on stray.sku = earlier.sku
        and stray.location is not distinct from earlier.location
        and (stray.date, stray.quantity) = (earlier.date, earlier.quantity)
        and stray.place > earlier.place
)
select unreplaced.* exclude (place)
from unreplaced anti join repeated_strays using (extract_id, source_row, date)
