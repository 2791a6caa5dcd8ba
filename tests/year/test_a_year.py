"""A year of inbox events, on a disk that fails after each kind of write.

After every run the warehouse and the published plan equal the model, or the run has stopped with
its cause and changed nothing. SPARECAST_TEST_YEARS plays more years; every second one has ids.
"""

import os

import pandas as pd
import pytest

from tests.year.faults import CAUSE, Disk
from tests.year.model import FIRST_MONTH, SKUS, Model, Store, table_text

MONTH_DAYS = 30.4375
EVERY_RUN_WRITES = [
    ("read_file", "raw_demand"),
    ("match_extracts", "extracts"),
    ("gather_inputs", "run_inputs"),
    ("set_levels", "reorder_levels"),
    ("write_manifest", "manifest"),
    ("commit_plan", "copy"),
]


class Year:
    def __init__(self, project, disk, seed):
        self.project, self.disk, self.model = project, disk, Model()
        self.store = Store(project.root / "inbox", seed, with_ids=seed % 2 == 1)
        self.month, self.outcomes, self.parts_sent = FIRST_MONTH + 14, [], []
        for month in pd.period_range(FIRST_MONTH, self.month):
            self.store.issue(month)
        self.send_demand("history.csv", self.store.ledger)
        self.new_parts()
        self.dated_stock()
        self.plan()

    # Demand

    def send_demand(self, name, rows):
        self.store.send(name, self.store.demand_text(rows))
        self.model.restate(rows)

    def on_time(self):
        self.send_demand(f"issues-{self.month}.csv", self.store.issue(self.month))

    def late(self):
        rows = self.store.issue(self.month)
        self.stops(f"no demand data for {self.month}", "--as-of", str(self.month))
        self.send_demand(f"issues-{self.month}.csv", rows)

    def overtaken(self):
        """The next month's extract comes first."""
        missing, rows = self.month, self.store.issue(self.month)
        self.month += 1
        self.on_time()
        self.stops(f"demand data for {missing}")
        self.send_demand(f"issues-{missing}.csv", rows)

    def repeated(self):
        text = self.store.demand_text(rows := self.store.issue(self.month))
        self.send_demand(f"issues-{self.month}.csv", rows)
        self.store.send(f"issues-{self.month} (1).csv", text)
        self.store.send("history again.csv", (self.store.inbox / "history.csv").read_text())
        self.store.send(f"issues-{self.month}.csv.sha256", "0f" * 32)

    def overlapping(self):
        self.store.issue(self.month)
        self.store.correct(self.month - 1)
        self.send_demand("last quarter.csv", self.store.since(self.month - 2))

    def cut(self):
        """The copy of an extract that is sorted by part stops between two rows."""
        rows = self.store.issue(self.month).sort_values("sku", kind="stable")
        name = f"issues-{self.month}.csv"
        self.store.send(name, self.store.demand_text(rows[: int(len(rows) * 0.45)]))
        self.stops(name, status="held")
        self.send_demand(name, rows)

    def cut_in_a_row(self):
        text = self.store.demand_text(rows := self.store.issue(self.month))
        name = f"issues-{self.month}.csv"
        self.store.send(name, text[: text.index("\n", len(text) // 2) + len("\nP00,2024-0")])
        self.stops(name)
        self.send_demand(name, rows)

    def back_dated_row(self):
        rows = self.store.issue(self.month)
        months_back = int(self.store.rng.choice([2, 12]))
        day = (self.month - months_back).start_time + pd.Timedelta(days=9)
        stray = self.store.post([rows["sku"].mode()[0]], [day]).assign(quantity=25)
        self.store.ledger.loc[self.store.ledger.index[-1], "quantity"] = 25
        self.store.send(
            f"issues-{self.month}.csv", self.store.demand_text(pd.concat([rows, stray]))
        )
        self.model.restate(rows)
        self.model.add(stray)

    def order_number_as_quantity(self):
        rows = self.store.issue(self.month)
        name, mistyped = f"issues-{self.month}.csv", rows.reset_index(drop=True)
        mistyped.loc[7, "quantity"] = 4500012345
        self.store.send(name, self.store.demand_text(mistyped))
        self.stops(f"{name}, row 9", status="held")
        self.send_demand(name, rows)

    # Stock

    def send_stock(self, name):
        self.model.on_hand, self.model.stock_served = self.store.figures(0, 9), None
        self.store.send(name, table_text("on_hand", self.model.on_hand))

    def dated_stock(self):
        self.send_stock(f"stock-{self.month.end_time:%Y-%m-%d}.csv")

    def undated_stock(self):
        self.send_stock("stock.csv")

    def no_stock(self):
        pass

    def back_dated_stock(self):
        self.dated_stock()
        earlier = table_text("on_hand", self.store.figures(0, 9))
        self.store.send(f"stock-{self.month}-15.csv", earlier)

    def stock_by_halves(self):
        self.model.on_hand, self.model.stock_served = self.store.figures(0, 9), None
        for name, skus in (("bearings", SKUS[:20]), ("seals", SKUS[20:])):
            half = {sku: self.model.on_hand[sku] for sku in skus}
            self.store.send(f"stock of {name}.csv", table_text("on_hand", half))

    def cut_stock(self):
        half = dict(list(self.store.figures(0, 9).items())[:20])
        self.store.send("stock.csv", table_text("on_hand", half))
        self.stops("stock.csv has 20 rows", status="held")
        self.undated_stock()

    # Parts

    def send_parts(self, lead_time_days):
        self.model.lead_time_days = lead_time_days
        self.parts_sent.append(lead_time_days)
        self.store.send("parts.csv", table_text("lead_time_days", lead_time_days, unit_cost=10))

    def new_parts(self):
        self.send_parts(self.store.figures(20, 70))

    def reverted_parts(self):
        """A file is planned with, and then the one before it is put back."""
        self.new_parts()
        self.plan()
        self.send_parts(self.parts_sent[-2])

    def same_parts(self):
        pass

    # Runs

    def plan(self):
        self.project.plan()
        self.outcomes.append("completed")
        self.model.stock_served = self.model.stock_served or self.month
        self.check()

    def stops(self, cause, *arguments, status="failed", exit_code=2):
        before = self.project.fingerprint()
        assert cause in self.project.plan(*arguments, status=exit_code).err
        assert self.project.fingerprint() == before
        self.outcomes.append(status)

    def plan_on_a_disk_that_fills(self):
        site = tuple(self.store.rng.choice(EVERY_RUN_WRITES))
        with self.disk.filling_after(site):
            self.stops(CAUSE, exit_code=1)

    def check(self):
        project, model = self.project, self.model
        assert project.query("select sku, date, quantity from demand order by all") == model.lines()
        history = project.query(
            """select sku, strftime(unnest(periods), '%Y-%m'), unnest(quantities)
            from history join published_runs using (run_id) where is_latest"""
        )
        totals = model.monthly_totals(self.month)
        assert len(history) == len(totals)
        assert {(sku, month): units for sku, month, units in history} == totals

        levels = project.published().set_index("sku")
        assert levels.index.tolist() == SKUS and set(levels["as_of"]) == {str(self.month)}
        lead_times = (levels["lead_time_periods"] * MONTH_DAYS).round().to_dict()
        assert lead_times == model.lead_time_days

        short = {s: n for s, n in model.on_hand.items() if n <= levels["reorder_point"][s]}
        ordered = project.published("order_proposals").set_index("sku")["stock_position"].to_dict()
        assert short and ordered == (short if model.stock_served == self.month else {})

        assert project.query("select status from runs order by started_at") == [
            (status,) for status in self.outcomes
        ]
        stored = "select count(*), count(distinct (run_id, sku)) from all_runs.reorder_levels"
        assert project.query(stored) == [(self.outcomes.count("completed") * len(SKUS),) * 2]
        raw = "select (select count(*) from raw.demand), sum(row_count) from extracts"
        [(rows, recorded)] = project.query(f"{raw} where table_name = 'demand'")
        assert rows == recorded


DEMAND = (
    *(Year.on_time, Year.on_time, Year.late, Year.overtaken, Year.repeated, Year.overlapping),
    *(Year.overlapping, Year.cut, Year.cut_in_a_row, Year.back_dated_row),
    Year.order_number_as_quantity,
)
STOCK = (
    *(Year.dated_stock, Year.undated_stock, Year.no_stock, Year.back_dated_stock) * 2,
    *(Year.stock_by_halves, Year.cut_stock, Year.dated_stock),
)
PARTS = (*[Year.same_parts] * 8, Year.new_parts, Year.new_parts, Year.reverted_parts)
DISK = (*[None] * 9, *[Year.plan_on_a_disk_that_fills] * 2)


@pytest.mark.parametrize("seed", range(int(os.environ.get("SPARECAST_TEST_YEARS", "1"))))
def test_the_warehouse_equals_the_model_or_the_run_stops_with_the_cause(project, monkeypatch, seed):
    year = Year(project, disk := Disk(monkeypatch), seed)
    shuffled = (year.store.rng.permutation(events) for events in (DEMAND, STOCK, DISK, PARTS))
    for events in zip(*shuffled, strict=True):
        year.month += 1
        for event in filter(None, events):
            event(year)
        year.plan()

    assert year.month == FIRST_MONTH + 14 + 12
    commits = [run for task, written, run in disk.failed if written == "commit"]
    assert len(commits) == year.outcomes.count("completed")
