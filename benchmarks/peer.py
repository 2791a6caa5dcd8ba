"""The peer's side of benchmarks.speed, run by the Python that has statsforecast."""

import sys
import time

import numpy as np
import pandas as pd
from statsforecast import StatsForecast
from statsforecast.models import CrostonSBA

from benchmarks.generated import demand_rows


def engine(cores):
    return StatsForecast([CrostonSBA()], freq="MS", n_jobs=int(cores))


def library(work, parts, months, origins, cores, target):
    """Save the seconds that one call takes, after a small one to warm up, and its forecasts."""
    demand = demand_rows(int(parts), int(months), dense=True)

    def call(frame):
        if work == "forecast":
            return engine(cores).forecast(df=frame, h=1)
        return engine(cores).cross_validation(df=frame, h=1, n_windows=int(origins))

    call(demand.head(100 * int(months)))
    start = time.perf_counter()
    result = call(demand)
    seconds = time.perf_counter() - start
    actual = result.get("y", [])
    np.savez(target, seconds=seconds, forecast=result["CrostonSBA"], actual=actual)


def bare_script(source, cores, target):
    """Read the CSV, fill the zeros, forecast, and write a CSV."""
    rows = pd.read_csv(source, dtype={"sku": "category"}, parse_dates=["date"])
    months = pd.date_range(rows["date"].min(), rows["date"].max(), freq="MS")
    skus = rows["sku"].cat.categories
    matrix = np.zeros((len(skus), len(months)), np.float32)
    np.add.at(matrix, (rows["sku"].cat.codes, months.get_indexer(rows["date"])), rows["quantity"])
    dense = pd.DataFrame(
        {
            "unique_id": np.arange(len(skus), dtype=np.int32).repeat(len(months)),
            "ds": np.tile(months, len(skus)),
            "y": matrix.ravel(),
        }
    )
    result = engine(cores).forecast(df=dense, h=1)
    result.assign(unique_id=skus[result["unique_id"]]).to_csv(target, index=False)


if __name__ == "__main__":
    {"library": library, "bare_script": bare_script}[sys.argv[1]](*sys.argv[2:])
