"""A caller's frames, checked and brought into one shape."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sparecast.arrays import Floats, Ints
from sparecast.errors import InputError

KEY = ["sku", "location"]
Days = NDArray[np.datetime64]

_ALIASES = {"unique_id": "sku", "ds": "date", "y": "quantity"}
_TEXTS = {"sku", "location", "replaced_by", "method", "policy", "criticality", "supplier", "task"}
_TEXTS |= {"unit", "base_unit"}
_DATES = {"date", "active_from", "ordered", "received", "until", "last_order_date", "service_until"}
# Wide enough for any real history, and a mistyped year cannot ask for millennia of zeros.
_LONGEST_SPAN = np.timedelta64(100 * 365, "D")


@dataclass(frozen=True)
class DemandRows:
    """The non-zero rows of a demand frame, and what its zero rows add: parts and a span."""

    keys: pd.DataFrame
    """``sku``, ``location`` and ``first_day`` of each part that has a row."""
    part: Ints
    day: Days
    quantity: Floats
    unit: "pd.Series[str] | None"
    last_day: np.datetime64 | None


def demand_rows(demand: pd.DataFrame) -> DemandRows:
    frame = _with_columns(demand, "demand", ["sku", "date", "quantity"])
    moments = _moments(frame["date"], "demand", required=True)
    quantity = numbers(frame["quantity"], "demand", required=True)

    # A part's rows usually stand together, so only the first of each run need be hashed.
    present = [name for name in KEY if name in frame]
    changes = np.arange(len(frame)) == 0
    for name in present:
        changes[1:] |= _differs_from_previous(frame[name])
    heads = np.flatnonzero(changes)
    runs = standard_table(frame[present].take(heads), "demand", ["sku"])
    runs["first_day"] = np.minimum.reduceat(moments, heads).astype("datetime64[D]")
    grouped = runs.groupby(KEY, sort=False)
    keys = grouped.agg(first_day=("first_day", "min")).reset_index()

    last_day = moments.max().astype("datetime64[D]") if len(frame) else None
    if last_day is not None and last_day - days_of(keys["first_day"]).min() > _LONGEST_SPAN:
        raise InputError(
            f"The demand runs from {keys['first_day'].min():%Y-%m-%d} to {last_day}, more than "
            "100 years. Correct the mistyped year."
        )
    moving = np.flatnonzero(quantity != 0)
    rows_per_run = np.diff(np.searchsorted(moving, heads), append=moving.size)
    return DemandRows(
        keys=keys,
        part=np.repeat(grouped.ngroup().to_numpy(np.int64), rows_per_run),
        day=moments[moving].astype("datetime64[D]"),
        quantity=quantity[moving],
        unit=_text(frame["unit"].take(moving)) if "unit" in frame else None,
        last_day=last_day,
    )


def standard_table(table: pd.DataFrame, name: str, required: list[str]) -> pd.DataFrame:
    """``table`` with a ``location``, its names as text ("" if empty) and its dates as dates."""
    frame = _with_columns(table, name, required)
    if "location" not in frame:
        frame = frame.assign(location="")
    converted = {column: _text(frame[column]) for column in _TEXTS.intersection(frame.columns)}
    for column in converted.keys() & required:
        _refuse(converted[column], (converted[column] == "").to_numpy(), name, "is empty")
    dates = {
        column: _moments(frame[column], name, required=column in required)
        for column in _DATES.intersection(frame.columns)
    }
    return frame.assign(**converted, **dates).reset_index(drop=True)


def numbers(column: "pd.Series[float]", table: str, *, required: bool = False) -> Floats:
    """A column as floats, NaN where it is empty."""
    values = pd.to_numeric(column, errors="coerce").to_numpy(np.float64, na_value=np.nan)
    bad = ~np.isfinite(values)
    if not required:
        bad &= (column.notna() & (column != "")).to_numpy(bool)
    _refuse(column, bad, table, "is not a number")
    return values


def days_of(column: "pd.Series[pd.Timestamp]") -> Days:
    return column.to_numpy().astype("datetime64[D]")


def _with_columns(table: pd.DataFrame, name: str, required: list[str]) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{name} must be a pandas DataFrame, not {type(table).__name__}.")
    frame = table.rename(columns={a: b for a, b in _ALIASES.items() if b not in table})
    if missing := [column for column in required if column not in frame]:
        found = ", ".join(map(str, table.columns))
        raise InputError(f"{name} has no column {', '.join(missing)}. It has: {found}.")
    return frame


def _differs_from_previous(column: "pd.Series[str]") -> NDArray[np.bool_]:
    categorical = isinstance(column.dtype, pd.CategoricalDtype)
    values = (column.cat.codes if categorical else column).array
    differs = pd.Series(values[1:] != values[:-1], copy=False)
    return differs.to_numpy(bool, na_value=True)


def _text(column: "pd.Series[str]") -> "pd.Series[str]":
    if column.dtype.kind == "f" and (column.dropna() % 1 == 0).all():
        column = column.astype("Int64")  # type: ignore[assignment]  # a gap made 417 into 417.0
    return column.astype("str").fillna("")


def _moments(column: "pd.Series[str]", table: str, *, required: bool) -> Days:
    """Dates or times as the clock on the wall showed them, NaT where the cell is empty."""
    if isinstance(column.dtype, pd.PeriodDtype):
        moments = column.dt.start_time.to_numpy()
    elif column.dtype.kind == "M":
        moments = pd.DatetimeIndex(column, copy=False).tz_localize(None).to_numpy()
    else:
        codes, distinct = pd.factorize(column, use_na_sentinel=False)
        text = pd.Series(distinct).astype("str").fillna("").str.strip()
        iso = text.str.extract(r"^(\d{4}-\d\d?(?:-\d\d?)?|\d{8})(?:$|[T ])")[0]
        parsed = pd.to_datetime(iso, format="ISO8601", errors="coerce")
        unread = (parsed.isna() & (text != "")).to_numpy()
        _refuse(column, unread[codes], table, "is not a date such as 2026-11-19")
        moments = parsed.to_numpy()[codes]
    if required:
        _refuse(column, np.isnat(moments), table, "is not a date")
    return moments


def _refuse(
    column: "pd.Series[str] | pd.Series[float]", bad: NDArray[np.bool_], table: str, cause: str
) -> None:
    if bad.any():
        first = int(bad.argmax())
        raise InputError(
            f'{table}, row {column.index[first]}, column {column.name}: "{column.iloc[first]}" '
            f"{cause}."
        )
