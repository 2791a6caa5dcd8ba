"""The DuckDB file and the published folders: schema, extracts, runs, lineage."""
