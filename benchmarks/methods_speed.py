"""Each method plans the RAF data, and then ten copies of it.

    python -m benchmarks.methods_speed [METHOD ...]

The aim is under 3 s once compiled, and at most ten times the time and memory for ten times the
parts. Memory is the peak of what Python, numpy and numba allocate during a call of its own, as
tracing that slows it down.
"""

import sys
import tracemalloc
from functools import partial

import numpy as np
import pandas as pd

import sparecast
from benchmarks.common import print_table, public_table, seconds
from sparecast.methods import METHODS

COPIES = 10


def copied(table):
    copies = [table.assign(sku=table["sku"] + f"-{copy}") for copy in range(COPIES)]
    return pd.concat(copies, ignore_index=True)


def cost(work):
    """The median seconds and the peak megabytes of a call."""
    elapsed = np.median(seconds(work))
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return elapsed, peak / 1e6


def main():
    raf = public_table("raf_demand"), public_table("raf_parts")
    tenfold = [copied(table) for table in raf]
    rows = []
    for method in sys.argv[1:] or METHODS:
        plan = partial(sparecast.plan, method=method)
        elapsed, memory = cost(partial(plan, *raf))
        large_elapsed, large_memory = cost(partial(plan, *tenfold))
        rows.append(
            {
                "method": method,
                "RAF s": elapsed,
                "RAF MB": memory,
                "tenfold s": large_elapsed,
                "tenfold MB": large_memory,
                "time ratio": large_elapsed / elapsed,
                "memory ratio": large_memory / memory,
            }
        )
    print_table(pd.DataFrame(rows), 2)


if __name__ == "__main__":
    main()
