"""A project that the first release wrote opens whole, and every command works on it."""

import io
from pathlib import Path
from zipfile import ZipFile

import duckdb
import pandas as pd
import pytest

ARCHIVE = Path(__file__).with_name("format-1.zip")


def stored_rows(database, columns=None):
    """The rows of each table, in the ``columns`` given for it or in all that it has."""
    with duckdb.connect(database, read_only=True) as connection:
        columns = columns or dict(
            connection.sql(
                """select schema_name || '.' || table_name, list(column_name order by column_index)
                from duckdb_columns semi join duckdb_tables using (table_oid)
                where table_name != 'format' group by all"""
            ).fetchall()
        )
        return columns, {
            table: connection.table(table).select(*names).order("all").fetchall()
            for table, names in columns.items()
        }


def archived_files(root):
    return {path: path.read_bytes() for path in root.glob(".sparecast/archive/*/*")}


@pytest.fixture
def old(project):
    """The project. Whatever a test does, each row and file that the release stored must last."""
    with ZipFile(ARCHIVE) as zipped:
        zipped.extractall(project.root)
    database = project.root / "warehouse.duckdb"
    (columns, before), files = stored_rows(database), archived_files(project.root)
    assert len(before["all_runs.reorder_levels"]) == 2 * 100
    yield project
    _, after = stored_rows(database, columns)
    for table, rows in before.items():
        assert [row for row in rows if row not in after[table]] == [], table
    assert files.items() <= archived_files(project.root).items()


def test_its_runs_are_listed(old):
    runs = [
        (run["as_of"], run["status"], run["is_latest"]) for run in old.run("runs", "--json").json
    ]
    assert runs == [
        ("2026-06", "failed", False),
        ("2025-12", "completed", True),
        ("2025-11", "completed", False),
    ]
    assert (old.root / "warehouse.format-1.backup").exists()


def test_a_query_finds_the_demand_of_its_files(old):
    files = pd.concat(map(pd.read_csv, old.root.glob("inbox/issues-*.csv")))
    answer = old.run("query", "select count(*) n, sum(quantity) units from demand", "--json").json
    assert answer == [{"n": len(files), "units": files["quantity"].sum()}]


@pytest.mark.parametrize("as_of", ["2025-11", "2025-12"])
def test_its_levels_are_explained_and_exported(old, as_of):
    levels = old.published(folder=as_of).set_index("sku")
    for sku in ("P-01", "P-03", "00417"):
        [explained] = old.run("explain", sku, "--as-of", as_of, "--json").json
        shown = [
            (row["reorder_point"], row["order_up_to_level"]) for row in explained["alternatives"]
        ]
        assert tuple(levels.loc[sku, ["reorder_point", "order_up_to_level"]]) in shown
    exported = old.run("export", "--to", "maximo", "--as-of", as_of).out
    minimums = pd.read_csv(io.StringIO(exported), dtype={"ITEMNUM": str}).set_index("ITEMNUM")
    assert minimums["MINLEVEL"].to_dict() == levels["reorder_point"].to_dict()


def test_its_run_is_repeated(old):
    [(november,)] = old.query("select run_id from published_runs where as_of = '2025-11'")
    assert old.run("rerun", november, "--json").json["matches"]


def test_the_next_month_is_planned_on_top_of_it(old):
    december = pd.read_csv(old.root / "inbox" / "issues-december.csv", dtype=str)
    january = december.assign(date=december["date"].str.replace("2025-12", "2026-01"))
    old.file("project/inbox/issues-january.csv", january)
    old.file("project/inbox/stock.csv", old.published()[["sku"]].assign(on_hand=1))
    summary = old.run("plan", "--json").json
    assert (summary["as_of"], summary["parts"]) == ("2026-01", 100)
    assert [new["table_name"] for new in summary["new_extracts"]] == ["demand", "stock"]
    assert set(old.published("order_proposals")["on_hand"]) == {1}
    assert old.published().set_index("sku").loc["P-01", "order_up_to_level"] == 9
