"""What exceptions, orders, the report and the workbook add to a run, and how large they are.

python -m benchmarks.outputs          the RAF data, with invented stock and current levels
python -m benchmarks.outputs 100000   that many generated parts
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import data_folder, print_table, public_table
from benchmarks.generated import write_extract
from benchmarks.processes import SPARECAST, measure
from benchmarks.steps import step_table

STEPS = ["Find exceptions and orders", "Rank the exceptions", "Write the report and the workbook"]
FILES = ["report.html", "plan.xlsx", "exceptions.csv", "order_proposals.csv"]
MOST_SECONDS, MOST_MEGABYTES = 10, 10


def raf_flags(folder):
    """The data has neither stock nor levels in use, without which there would be less to do."""
    parts, rng = public_table("raf_parts"), np.random.default_rng(0)
    demand = public_table("raf_demand").groupby("sku")["quantity"]
    largest = parts["sku"].map(demand.max())
    parts.assign(current_min=largest // 2, current_max=largest + 1).to_csv(
        folder / "parts.csv", index=False
    )
    on_hand = np.rint(largest * rng.lognormal(-0.3, 0.8, len(parts)))
    parts[["sku"]].assign(on_hand=on_hand).to_csv(folder / "stock.csv", index=False)
    tables = {"parts": folder / "parts.csv", "stock": folder / "stock.csv"}
    tables["demand"] = data_folder() / "raf_demand.csv"
    return [word for name, path in tables.items() for word in (f"--{name}", path)]


def main(parts=None):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plan = [*SPARECAST, "plan", "--project", folder / "project"]
        if parts is None:
            measure([*plan, *raf_flags(folder), "--as-of", "2002-11"])  # the plan to compare with
        else:
            write_extract(folder / "demand.csv", int(parts), 60)
            plan += ["--demand", folder / "demand.csv", "--lead-time", 2]
        steps = step_table(measure(plan)).set_index("step")
        latest = folder / "project" / "published" / "latest"
        sizes = pd.Series({file: (latest / file).stat().st_size / 1e6 for file in FILES})
    print_table(steps.loc[[*STEPS, "Whole run"]].reset_index(), 2)
    print_table(sizes.rename_axis("file").reset_index(name="MB"), 2)
    added, whole = steps.loc[STEPS, "seconds"].sum(), steps.at["Whole run", "seconds"]
    print(f"The outputs add {added:.1f} s, {added / whole:.0%} of the run.")
    if parts is None and (added >= MOST_SECONDS or sizes["report.html"] >= MOST_MEGABYTES):
        sys.exit(f"That misses the aim of under {MOST_SECONDS} s and {MOST_MEGABYTES} MB.")


if __name__ == "__main__":
    main(*sys.argv[1:])
