-- One row per extract that still has demand in force from day $1 to day $2, or has strays while all
-- the days that it covers lie between those, with the first $3 such rows.
select extract_id, any_value(file_name) as file_name, count(*) as count,
    min({source_row: source_row, subject: sku, date: date}, $3) as shown
from current_demand join chosen using (extract_id)
where date between $1 and $2 or (first_date >= $1 and last_date <= $2)
group by extract_id
order by extract_id
