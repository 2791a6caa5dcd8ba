-- One row per calendar line in force, from the rows `given` of the extracts `chosen`.
-- A newer version of the plan replaces every task on the dates that it covers, so that a task
-- that was moved or dropped is gone. A stray line replaces only that of its own task and day.
-- Files that were ingested together are one version.
with lines as (
    select given.*, chosen.run_id, chosen.appended, (chosen.known_at, chosen.place) as recency,
        date < chosen.first_date as is_stray
    from given join chosen using (extract_id)
)
select lines.extract_id, lines.task, lines.location, lines.date, lines.count
from lines
anti join chosen as newer
    on newer.table_name = 'maintenance'
    and not newer.appended
    and newer.run_id <> lines.run_id
    and (newer.known_at, newer.place) > lines.recency
    and lines.date between newer.first_date and newer.last_date
anti join (from lines where is_stray and not appended) as stray
    on (stray.task, stray.date) = (lines.task, lines.date)
    and stray.location is not distinct from lines.location
    and stray.run_id <> lines.run_id
    and stray.recency > lines.recency
