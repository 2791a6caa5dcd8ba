"""Time and peak memory of a large shutdown and of 5,000 linked parts, each in its own process.

The linked parts are also given as a ratio to ``sba``, which does not read the plan.
"""

import multiprocessing
import resource
import sys

import numpy as np
import pandas as pd

import sparecast
from benchmarks.common import print_table, seconds
from benchmarks.maintenance_data import plant, random_shutdown


def shutdown():
    case = random_shutdown(np.random.default_rng(0), 500, 1_000)
    plans = []
    taken = seconds(lambda: plans.append(sparecast.plan_shutdown(**case)), repeats=1)
    print_table(plans[0].rules)
    return taken[0], peak_gigabytes()


def linked_parts(method):
    frames = plant(np.random.default_rng(0), 5_000, 60)
    taken = seconds(lambda: sparecast.plan(**frames, method=method, lead_time=2))
    return np.median(taken), peak_gigabytes()


def peak_gigabytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def main():
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        rows = [("500 activities, 1,000 risks", *pool.apply(shutdown))]
        print_table(pd.DataFrame(rows, columns=["shutdown", "seconds", "peak_gb"]), 2)
        methods = ("sba", "task_plan", "ifm", "auto")
        rows = [(method, *pool.apply(linked_parts, [method])) for method in methods]
    table = pd.DataFrame(rows, columns=["5,000 linked parts", "seconds", "peak_gb"])
    print_table(table.assign(times_sba=table["seconds"] / table["seconds"][0]), 2)


if __name__ == "__main__":
    main()
