"""report.html: one file, which loads nothing and can be mailed."""

import base64
import hashlib
import json
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from sparecast.classification import CLASSES, cutoffs
from sparecast.outputs.kinds import KINDS
from sparecast.outputs.overview import Overview
from sparecast.outputs.part_data import part_data
from sparecast.outputs.phrases import chance, counted
from sparecast.outputs.reasons import CLASS_MEANINGS
from sparecast.outputs.what_if import CLEAR_GAP, CURRENT
from sparecast.pages import render
from sparecast.pages.charts import Axis, Series, chart
from sparecast.pages.formats import MISSING, compact, number, percent

LISTED = 8
"""Rows in each short list of exceptions or orders."""
_FEWEST_PLANS_FOR_A_TREND = 3
_TOGETHER = "One target for the catalogue"


def report(overview: Overview) -> str:
    currency = overview.options.currency * overview.is_priced

    def money(value: float, short: bool = False) -> str:
        text = (
            compact(value) if short and value >= 1e4 else number(value, 0 if value >= 10 else None)
        )
        return text if text == MISSING else currency + text

    script = (files("sparecast.pages") / "templates" / "report.js").read_text(encoding="utf-8")
    exceptions, current = overview.exceptions, overview.comparison.current
    contracts = overview.lineage.contracts.assign(failed=lambda rows: ~rows["success"])
    return render(
        "report.html",
        overview=overview,
        lineage=overview.lineage,
        money=money,
        records=_records,
        counted=counted,
        chance=chance,
        change=_change,
        kinds=KINDS,
        class_names=CLASSES,
        meanings=CLASS_MEANINGS,
        listed=LISTED,
        clear_gap=CLEAR_GAP,
        against=_comparisons(overview),
        current=None if current.empty else current.T.to_dict(),
        by_kind={kind: rows.head(LISTED) for kind, rows in exceptions.groupby("kind")},
        methods=overview.totals.groups.groupby("method")["parts"]
        .sum()
        .sort_values(ascending=False),
        checks=contracts.groupby("table_name", sort=False)["failed"].agg(["size", "sum"]),
        failures=contracts[contracts["failed"]],
        curve=_curve(overview),
        trend=_trend(overview),
        class_map=_class_map(overview),
        data=htmlsafe_json_dumps(part_data(overview), _compact_json),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _compact_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def _records(rows: pd.DataFrame) -> list[Any]:
    return rows.to_dict("records")


def _change(new: float, old: float) -> str:
    if not old > 0:
        return MISSING
    return f"{100 * (new / old - 1):+z.1f}%".replace("-", "−")


def _comparisons(overview: Overview) -> list[dict[str, str]]:
    """The change of ``stock`` and of ``fill`` against each ``name``."""
    pairs: list[tuple[Any, Any, Any]] = []
    if overview.previous:
        pairs.append((overview.shown.previous, overview.plan, overview.previous))
    if not (current := overview.comparison.current).empty:
        pairs.append(("current levels", current.loc["plan"], current.loc["current"]))
    comparisons = []
    for name, new, old in pairs:
        points = 100 * (new["fill_rate"] - old["fill_rate"])
        fill = MISSING if np.isnan(points) else f"{points:+z.1f} points".replace("-", "−")
        comparisons.append(
            {"name": name, "stock": _change(new["stock"], old["stock"]), "fill": fill}
        )
    return comparisons


def _curve(overview: Overview) -> Markup:
    curve, _, current, _, together = overview.comparison

    def point(name: str, standing: Any, colour: Any) -> Series:
        tip = f"{name}: {percent(standing['fill_rate'])} with {compact(standing['stock'])}"
        return Series(
            name, [standing["fill_rate"]], [standing["stock"]], "points", colour, tips=[tip]
        )

    def line(name: str, rows: pd.DataFrame, colour: int) -> Series:
        tips = [
            f"Target {100 * target:g}%: {percent(fill)} with {compact(stock)}"
            for target, fill, stock in rows[["target", "fill_rate", "stock"]].to_numpy()
        ]
        return Series(name, rows["fill_rate"], rows["stock"], colour=colour, tips=tips)

    is_wide = overview.selection.plan.is_catalogue_wide
    series = [line(_TOGETHER if is_wide else "A target for each part", curve, 0)]
    if together is not None:
        series.append(line(_TOGETHER, together, 2))
    if overview.previous:
        series.append(point(overview.previous["name"], overview.previous, "grey"))
    if not current.empty:
        series.append(point(CURRENT, current.loc["blend"], 3))
    series.append(point(overview.plan["name"], overview.plan, 1))
    fill = Axis("Expected fill rate", _short_percent)
    return chart(series, x=fill, y=Axis(overview.stock_name, include=[0]), size="narrow")


def _short_percent(share: float) -> str:
    return f"{100 * share:.4g}%" if share < 1.000001 else ""


def _trend(overview: Overview) -> list[Markup]:
    earlier, plan = overview.totals.trend, overview.plan
    labels = [*earlier["as_of"], overview.as_of]
    if len(labels) < _FEWEST_PLANS_FOR_A_TREND:
        return []
    lines = [
        (
            [*earlier["expected_fill_rate"], plan["fill_rate"]],
            Axis("Expected fill rate", _short_percent),
        )
    ]
    if overview.is_priced:
        lines.insert(
            0, ([*earlier["stock_value"], plan["stock"]], Axis("Stock value", include=[0]))
        )
    across = Axis("Plan", labels=labels)
    return [
        chart([Series("", range(len(labels)), values)], x=across, y=axis, size="narrow")
        for values, axis in lines
    ]


def _class_map(overview: Overview) -> Markup | None:
    sample = overview.totals.class_sample
    if sample.empty:
        return None
    adi, cv2 = cutoffs(overview.selection.plan.scheme)
    # A few very uneven parts would flatten all the others.
    top = max(float(sample["cv2"].quantile(0.98)), 2 * cv2)
    right = max(float(sample["adi"].max()), 2 * adi)
    groups = dict(list(sample.groupby("demand_class")))
    series = [
        Series(name, groups[name]["adi"], groups[name]["cv2"].clip(upper=top), "points", colour)
        for colour, name in enumerate(CLASSES)
        if name in groups
    ]
    series.append(Series("", [adi, adi], [0, top], "dashed", "grey"))
    series.append(Series("", [1, right], [cv2, cv2], "dashed", "grey"))
    across = Axis(f"{overview.selection.period.capitalize()}s per demand (adi)", log=True)
    return chart(series, x=across, y=Axis("Variation of sizes (cv²)"), size="narrow")
