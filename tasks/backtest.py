"""Replay the project's history, and keep what was found."""

import logging
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from data_contracts import backtests
from sparecast.assembly import standard_tables
from sparecast.backtesting.arguments import named
from sparecast.backtesting.findings import at_target, findings
from sparecast.backtesting.plan_versions import PlanHistory
from sparecast.backtesting.result import Backtest
from sparecast.backtesting.running import backtest_catalogue
from tasks.step import step
from warehouse import extracts, inputs, runs
from warehouse.inputs import Scope
from warehouse.summary import IngestSummary, ingest_summary
from warehouse.workspace import Run, to_frame

_PAGE = "backtest.html"
_log = logging.getLogger("sparecast.progress")


class BacktestSummary(IngestSummary):
    first_period: str
    last_period: str
    parts: int
    findings: list[str]
    stock: list[dict[str, Any]]
    """For each contender, its figures at the project's fill-rate target."""
    accuracy: list[dict[str, Any]]
    page: str


@step("Replay the history")
def replay_history(run: Run, scope: Scope) -> BacktestSummary:
    """The catalogue is one piece: what methods learn, and a catalogue-wide target, span it all."""
    plan, options = run.settings.plan, run.settings.backtest
    catalogue, notices = inputs.assemble_partition(run, scope, None)
    result = backtest_catalogue(
        catalogue,
        named(options.methods_beside(plan.method)),
        options.including(plan.fill_rate),
        plan,
        _plan_history(run),
        lambda period: _log.info("Replay %s", period),
    )
    run.notify([*notices, *result.notices])
    run.write(backtests.STOCK, result.stock_by_segment)
    run.write(backtests.EQUAL_FILL, result.equal_fill_by_segment)
    run.write(backtests.PARTS, result.by_part)
    run.write(backtests.ACCURACY, result.accuracy)
    run.write(backtests.QUANTILES, result.quantiles)
    run.write(backtests.HEAD_TO_HEAD, result.head_to_head)
    (run.folder / _PAGE).write_text(result.to_html(), encoding="utf-8")
    return _summary(run, result)


@step("Commit to the warehouse")
def commit_backtest(run: Run, scope: Scope, summary: BacktestSummary) -> None:
    Path(summary.page).parent.mkdir(exist_ok=True)
    runs.commit(run, summary.model_dump_json(), scope.as_of)


@step("Publish")
def publish_page(run: Run, summary: BacktestSummary) -> None:
    (run.folder / _PAGE).replace(summary.page)


def _plan_history(run: Run) -> PlanHistory:
    known = extracts.in_use(extracts.known_extracts(run))
    versions = known[known["table_name"] == "maintenance"]

    @cache
    def in_force(extract_ids: tuple[int, ...]) -> pd.DataFrame:
        with extracts.with_staged(run) as connection:
            inputs.define_inputs(connection, extract_ids)
            rows = connection.sql(f"{inputs.select_input(connection, 'maintenance')} order by all")
            return standard_tables({"maintenance": to_frame(rows.to_arrow_table())})["maintenance"]

    def plan_on(day: date) -> pd.DataFrame | None:
        extract_ids = versions.loc[versions["known_at"] <= pd.Timestamp(day), "extract_id"]
        return in_force(tuple(extract_ids)) if len(extract_ids) else None

    return plan_on


def _summary(run: Run, result: Backtest) -> BacktestSummary:
    def plain(rows: pd.DataFrame) -> list[dict[Any, Any]]:
        """JSON has no NaN."""
        return rows.astype(object).where(rows.notna(), None).to_dict("records")

    return BacktestSummary(
        **dict(ingest_summary(run)),
        first_period=result.first_period,
        last_period=result.last_period,
        parts=result.parts,
        findings=findings(result),
        stock=plain(pd.DataFrame(at_target(result, result.stock))),
        accuracy=plain(result.accuracy),
        page=str(run.project.root / "backtests" / f"{run.id}.html"),
    )
