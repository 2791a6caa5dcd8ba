-- One row per key that is read as another, by the newest run that matched the keys of all demand.
select table_name, column_name, written, read_as from spellings
where run_id = (
    select arg_max(run_id, started_at) from runs
    where kind != 'rerun'
        and run_id in (select run_id from spellings union all select run_id from run_inputs)
)
