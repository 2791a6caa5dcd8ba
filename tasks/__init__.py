"""One thin Prefect task per step: read, call the library, write."""
