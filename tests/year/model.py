"""A store that sends extracts, and a simple model of what must be in force after each.

The model is told what each file means. The product must work that out from the file alone.
"""

import os
from dataclasses import dataclass, field
from itertools import count

import numpy as np
import pandas as pd

SKUS = [f"P{number:02}" for number in range(40)]
FIRST_MONTH = pd.Period("2023-01")


@dataclass
class Model:
    demand: pd.DataFrame = field(default_factory=pd.DataFrame)
    lead_time_days: dict = field(default_factory=dict)
    on_hand: dict = field(default_factory=dict)
    stock_served: pd.Period | None = None
    """The first period that was planned with the stock in force."""

    def restate(self, rows):
        """An extract stands for all demand of its parts, from its first day to its last."""
        if not self.demand.empty:
            old = self.demand
            covered = old["date"].between(rows["date"].min(), rows["date"].max())
            self.demand = old[~(covered & old["sku"].isin(rows["sku"]))]
        self.add(rows)

    def add(self, rows):
        self.demand = pd.concat([self.demand, rows], ignore_index=True)

    def lines(self):
        columns = self.demand["sku"], self.demand["date"].dt.date, self.demand["quantity"]
        return sorted(zip(*columns, strict=True))

    def monthly_totals(self, as_of):
        rows = self.demand[self.demand["date"] <= as_of.end_time]
        return rows.groupby(["sku", rows["date"].dt.strftime("%Y-%m")])["quantity"].sum().to_dict()


class Store:
    """Its true ledger, and the inbox into which it writes."""

    def __init__(self, inbox, seed, with_ids):
        self.inbox, self.rng, self.with_ids = inbox, np.random.default_rng(seed), with_ids
        self.ledger = pd.DataFrame()
        self._rates = self.rng.uniform(0.5, 4, len(SKUS))
        self._clock = count(1_700_000_000, 60)
        self._numbers = {}

    def issue(self, month):
        """Add a month to the ledger, and give its rows."""
        skus = np.repeat(SKUS, self.rng.poisson(self._rates))
        days = self.rng.integers(0, month.days_in_month, skus.size)
        return self.post(skus, month.start_time + pd.to_timedelta(days, "D"))

    def post(self, skus, dates):
        rows = pd.DataFrame({"sku": skus, "date": dates}).sort_values("date", kind="stable")
        rows["quantity"] = self.rng.geometric(0.4, len(rows))
        # The numbering starts again each year.
        numbers = [next(self._numbers.setdefault(day.year, count(1))) for day in rows["date"]]
        rows["transaction_id"] = numbers
        self.ledger = pd.concat([self.ledger, rows], ignore_index=True)
        return rows

    def since(self, month):
        rows = self.ledger[self.ledger["date"] >= month.start_time]
        return rows.sort_values("date", kind="stable")

    def correct(self, month):
        """Change the quantities of a few rows of a month."""
        rows = self.ledger.index[self.ledger["date"].dt.to_period("M") == month]
        self.ledger.loc[self.rng.choice(rows, 5, replace=False), "quantity"] += 1

    def figures(self, low, high):
        return dict(zip(SKUS, self.rng.integers(low, high, len(SKUS)).tolist(), strict=True))

    def demand_text(self, rows):
        kept = rows if self.with_ids else rows.drop(columns="transaction_id")
        return kept.to_csv(index=False, lineterminator="\n")

    def send(self, name, text):
        """Each file is written later than the one before."""
        path, moment = self.inbox / name, next(self._clock)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        os.utime(path, (moment, moment))


def table_text(column, values, **constants):
    table = pd.DataFrame({"sku": values.keys(), column: values.values()}).assign(**constants)
    return table.to_csv(index=False, lineterminator="\n")
