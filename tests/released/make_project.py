"""Write a small project with the `sparecast` on PATH, to keep as the fixture of a release.

Usage: python tests/released/make_project.py FOLDER ARCHIVE

The warehouse records FOLDER, so choose one that says nothing of the machine, such as /site.
"""

import subprocess
import sys
from pathlib import Path
from zipfile import ZIP_LZMA, ZipFile

import numpy as np
import pandas as pd

SKUS = [f"P-{number:02}" for number in range(98)] + ["00417", "=SUM(A1)"]
MONTHS = pd.period_range("2023-01", "2025-12", freq="M")
KEPT = ("sparecast.toml", "warehouse.duckdb", "inbox", "published", ".sparecast/archive")


def tables():
    rng = np.random.default_rng(1)
    part, month = np.nonzero(rng.random((len(SKUS), len(MONTHS))) < 0.5)
    demand = pd.DataFrame(
        {
            "sku": np.array(SKUS)[part],
            "date": MONTHS[month].to_timestamp()
            + pd.to_timedelta(rng.integers(0, 28, part.size), "D"),
            "quantity": rng.geometric(0.3, part.size),
        }
    )
    parts = pd.DataFrame(
        {
            "sku": SKUS,
            "lead_time_days": rng.integers(10, 90, len(SKUS)),
            "unit_cost": rng.lognormal(3, 1, len(SKUS)).round(2),
        }
    )
    stocks = [pd.DataFrame({"sku": SKUS, "on_hand": rng.integers(0, 15, len(SKUS))}) for _ in "ab"]
    december = demand["date"] >= "2025-12-01"
    november = {
        "issues-to-november": demand[~december],
        "parts": parts,
        "stock": stocks[0],
        "overrides": pd.DataFrame(
            [("P-01", 3, 9, "insurance")],
            columns=["sku", "reorder_point", "order_up_to_level", "reason"],
        ),
        "receipts": pd.DataFrame(
            [("P-02", "2025-03-01", "2025-04-10")], columns=["sku", "ordered", "received"]
        ),
        "maintenance": pd.DataFrame(
            {"task": "overhaul", "date": pd.date_range("2023-01", "2026-12", freq="MS"), "count": 2}
        ),
        "task_parts": pd.DataFrame({"task": ["overhaul"], "sku": ["P-03"]}),
    }
    return november, {"issues-december": demand[december], "stock": stocks[1]}


def main(folder, archive):
    def sparecast(*arguments, status=0):
        ended = subprocess.run(["sparecast", *arguments], cwd=folder, check=False)
        assert ended.returncode == status

    folder.mkdir()
    sparecast("init", ".")
    for arrivals, flags in zip(tables(), (["--method", "sba"], []), strict=True):
        for name, table in arrivals.items():
            table.to_csv(folder / "inbox" / f"{name}.csv", index=False)
        sparecast("plan", *flags)
    sparecast("plan", "--as-of", "2026-06", status=2)
    with ZipFile(archive, "w", ZIP_LZMA) as zipped:
        for name in KEPT:
            for path in sorted([folder / name, *(folder / name).rglob("*")]):
                if path.is_file():
                    zipped.write(path, path.relative_to(folder))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
