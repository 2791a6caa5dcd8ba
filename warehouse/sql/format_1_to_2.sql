-- Format 2 knows which snapshot a file belongs to, what was in the inbox, and how keys were matched.
alter table raw.parts add column rule_id varchar;
alter table raw.stock add column reserved double;
alter table raw.stock add column unit varchar;

alter table extracts add column snapshot bigint;
alter table extracts add column snapshot_date date;
alter table extracts add column dated_by varchar;
alter table extracts add column place bigint;
alter table extracts add column warnings varchar;
alter table run_inputs add column standing varchar;

create table inbox_files (path varchar, sha256 varchar, modified_ns bigint, run_id varchar);
create table spellings (
    table_name varchar, column_name varchar, written varchar, read_as varchar, run_id varchar
);

-- In format 1, the files of a snapshot that were ingested together were one version.
update extracts set place = extract_id, warnings = '[]', snapshot = (
    select min(extract_id) from extracts as sibling
    where sibling.run_id = extracts.run_id and sibling.table_name = extracts.table_name
        and extracts.table_name not in ('demand', 'receipts', 'maintenance')
        and not extracts.appended
);
