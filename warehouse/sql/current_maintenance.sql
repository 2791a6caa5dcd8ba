-- One row per calendar line in force, from the rows `given` of the extracts `chosen`.
-- A newer version of the plan replaces every task on the dates that it spans, so that a task
-- that was moved or dropped is gone. Files that were ingested together are one version.
select given.extract_id, given.task, given.location, given.date, given.count
from given
join chosen as own using (extract_id)
anti join chosen as newer
    on newer.table_name = 'maintenance'
    and not newer.appended
    and newer.run_id <> own.run_id
    and (newer.known_at, newer.extract_id) > (own.known_at, own.extract_id)
    and given.date between newer.first_date and newer.last_date
