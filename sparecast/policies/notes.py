"""What a planner should know about a part's level."""

import numpy as np
import pandas as pd

from sparecast.arrays import Flags
from sparecast.catalogue import Catalogue
from sparecast.history import History
from sparecast.periods import Period
from sparecast.policies.lead_times import stated_days
from sparecast.policies.lots import orders_in_lots
from sparecast.policies.options import LONGEST_YEARS, PlanOptions

CAPPED = f"lead time capped at {LONGEST_YEARS} years"
_FEWEST_DEMANDS = 3
_UNLIKELY = 0.01
_ROUNDING = 1e-6
_FINE_STEPS = 20
"""With this many steps to a demand, the position's fraction of a step hardly matters."""


def thin_history(history: History) -> Flags:
    return (history.counts > 0) & (history.counts < _FEWEST_DEMANDS)


def possibly_obsolete(history: History, period: Period) -> Flags:
    """Quiet for half a year or more, and for longer than chance would explain.

    If nothing had changed, the n demands after the first would fall anywhere in the N periods
    since. They all miss the last q with a chance below (1 - q/N)^n.
    """
    positions, offsets = np.append(history.positions, 0), history.offsets
    quiet = history.length - 1 - positions[offsets[1:] - 1]
    since_first = np.maximum(history.length - 1 - positions[offsets[:-1]], 1)
    chance = (1 - quiet / since_first).clip(0, 1) ** np.maximum(history.counts - 1, 0)
    return np.asarray((quiet >= np.floor(period.per_year / 2)) & (chance < _UNLIKELY))


def zero_lead_time(parts: Catalogue, options: PlanOptions) -> Flags:
    """Some parts do come at once, but 0 is also what an ERP exports for an empty field."""
    in_use = (parts.text("replaced_by") == "").to_numpy()
    return np.asarray((stated_days(parts.parts, options) == 0) & in_use)


def part_notes(
    parts: Catalogue, options: PlanOptions, lost_stock: Flags, notes_no_demand: Flags
) -> "pd.Series[str]":
    """The remarks that follow from a part's history and terms."""
    history, successor = parts.history, parts.text("replaced_by")
    idle = (history.counts == 0) & (successor == "") & ~notes_no_demand
    in_steps = history.quantities / parts.steps[history.owners]
    fractional = history.sum_by_part(np.abs(in_steps - np.rint(in_steps))) > _ROUNDING
    lead_time, price = parts.text("lead_time_source"), parts.text("price_source")
    economic = orders_in_lots(parts) & (options.order_cost is not None)
    uses_price = economic | options.is_catalogue_wide
    remarks = {
        "no demand in its history": idle,
        "demand comes in fractions of a step: a finer stock_step would serve it better": (
            fractional & (history.sum_by_part(in_steps) < _FINE_STEPS * history.counts)
        ),
        f"thin history: fewer than {_FEWEST_DEMANDS} demands": thin_history(history),
        "possibly obsolete: quiet for unusually long": possibly_obsolete(history, parts.period),
        "no lead time: the catalogue's median is used": lead_time == "median",
        "no lead time: its supplier's is used": lead_time == "supplier",
        "lead time of 0: check that it is not an empty field": zero_lead_time(parts, options),
        CAPPED: lead_time == "capped",
        "missing price: the catalogue's median is used": (price == "median") & uses_price,
        "missing price": (price == "median") & ~uses_price,
        "missing price: no economic order quantity": (price == "none") & economic,
        "lost its stock: the money buys more service elsewhere": lost_stock,
    }
    code = sum(np.asarray(holds) << bit for bit, holds in enumerate(remarks.values()))
    codes, present = pd.factorize(np.asarray(code))
    texts = ["; ".join(text for bit, text in enumerate(remarks) if n >> bit & 1) for n in present]
    return joined(
        pd.Series(pd.array(texts, dtype="str").take(codes)),
        _introduced("replaced by ", successor),
        _introduced("override expired: ", parts.text("override_expired")),
        _introduced("override: ", parts.text("override_reason")),
    )


def joined(
    notes: "pd.Series[str]", *more: "str | pd.Series[str]", joint: str = "; "
) -> "pd.Series[str]":
    for note in more:
        text = pd.Series(note, index=notes.index, dtype="str")
        if (said := text != "").any():
            notes = notes.mask(said & (notes != ""), notes + joint) + text
    return notes


def _introduced(words: str, texts: "pd.Series[str]") -> "str | pd.Series[str]":
    return texts.mask(texts != "", words + texts) if (texts != "").any() else ""
