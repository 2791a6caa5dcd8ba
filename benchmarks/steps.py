"""Time and peak memory of each step of a whole run, and the library's time on the same data.

python -m benchmarks.steps                  the RAF data
python -m benchmarks.steps 1000000 sbc      that many generated parts, with that method
"""

import re
import sys
import tempfile
from pathlib import Path

import pandas as pd

import sparecast
from benchmarks.common import data_folder, print_table, public_table, seconds
from benchmarks.generated import write_extract
from benchmarks.processes import SPARECAST, measure


def step_table(run):
    """A step lasts until the next begins. The partitions of one step count together."""
    begun = [(0, "Start Python")]
    for moment, line in run.lines:
        if match := re.fullmatch(r"\[ *[\d.]+ s\] (.*?)(, partition \d+)?", line):
            begun.append((moment, match[1]))
    ends = [moment for moment, _ in begun[1:]] + [run.seconds]
    steps = pd.DataFrame(
        {"step": name, "seconds": end - start, "peak GB": run.peak(start, end)}
        for (start, name), end in zip(begun, ends, strict=True)
    )
    table = steps.groupby("step", sort=False).agg({"seconds": "sum", "peak GB": "max"})
    table.loc["Whole run"] = run.seconds, run.peak()
    return table.reset_index()


def main(parts=None, method="auto"):
    with tempfile.TemporaryDirectory() as folder:
        if parts is None:
            demand, table = public_table("raf_demand"), public_table("raf_parts")
            for name in ("sbc", "auto"):
                times = seconds(lambda name=name: sparecast.plan(demand, table, method=name))
                print(f"sparecast.plan, RAF, {name}: {times.min():.2f} to {times.max():.2f} s")
            data = data_folder()
            flags = ["--demand", data / "raf_demand.csv", "--parts", data / "raf_parts.csv"]
        else:
            write_extract(Path(folder, "demand.csv"), int(parts), 60)
            flags = ["--demand", Path(folder, "demand.csv"), "--lead-time", 2]
        project = Path(folder, "project")
        run = measure([*SPARECAST, "plan", "--project", project, "--method", method, *flags])
    print_table(step_table(run), 2)


if __name__ == "__main__":
    main(*sys.argv[1:])
