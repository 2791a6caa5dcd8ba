"""One thin Prefect task per step: read, call the library, write."""

from data_contracts import offline as offline
