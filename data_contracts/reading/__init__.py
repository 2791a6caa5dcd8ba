"""Files in, typed rows out."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from data_contracts.inputs import INPUTS
from data_contracts.reading.extract import SOURCE_ROW, Extract, describe
from data_contracts.reading.options import ReadOptions
from data_contracts.schema import Table
from sparecast.errors import InputError

__all__ = ["SOURCE_ROW", "Extract", "ReadOptions", "describe", "find_files", "read_extract"]


def find_files(sources: Iterable[str | Path]) -> list[Path]:
    """The files that ``sources`` name, in order."""
    return [Path(source) for source in sources]


def read_extract(
    path: Path,
    table: Table | None,
    options: ReadOptions,
    remembered: Mapping[str, Mapping[str, str]] | None = None,
) -> Extract:
    """Read ``path`` as ``table``, or as the input that its headings fit if that is None.

    ``remembered`` holds, by table name, the layout of the last extract that was ingested.
    """
    types = {c.name: c.kind.arrow for t in INPUTS.values() for c in t.columns}
    rows = pyarrow.csv.read_csv(
        path,
        convert_options=pyarrow.csv.ConvertOptions(
            column_types=types, null_values=[""], strings_can_be_null=True
        ),
    )
    fitting = [
        candidate
        for candidate in ([table] if table else INPUTS.values())
        if all(c.name in rows.column_names for c in candidate.columns if c.required)
    ]
    if not fitting:
        raise InputError(f"{path}: a required column is missing.")
    table = max(fitting, key=lambda t: len(set(t.names) & set(rows.column_names)))
    rows = rows.select([name for name in table.names if name in rows.column_names])
    rows = rows.append_column(SOURCE_ROW, pa.array(np.arange(len(rows)) + 2))
    dates = rows["date"].to_numpy() if "date" in rows.column_names and len(rows) else None
    span = None if dates is None else (dates.min().item(), dates.max().item())
    return Extract(table, rows, span=span)
