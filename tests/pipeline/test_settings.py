"""sparecast.toml, and the commands that need no server."""

import re
import subprocess
import sys
import tomllib

import pytest

from tests.commands import Project, sparecast
from warehouse import project as folders
from warehouse.settings import Settings, load_settings


def test_init_writes_settings_that_are_the_defaults_and_keeps_edited_ones(tmp_path):
    sparecast("init", tmp_path)
    assert (tmp_path / "inbox").is_dir()
    assert load_settings(folders.Project.at(tmp_path)).model_dump() == Settings().model_dump()
    Project(tmp_path).configure("[plan]\nlead_time = 3\n")
    sparecast("init", tmp_path)
    assert "lead_time = 3" in (tmp_path / "sparecast.toml").read_text()


def test_each_commented_setting_is_valid_once_it_is_switched_on(tmp_path):
    sparecast("init", tmp_path)
    lines = (tmp_path / "sparecast.toml").read_text(encoding="utf-8").splitlines()
    switches = [place for place, line in enumerate(lines) if re.match(r"#\w", line)]
    assert len(switches) > 30
    for place in switches:
        Settings.parse(tomllib.loads("\n".join([*lines[:place], lines[place][1:]])))


@pytest.mark.parametrize(
    ("settings", "flags", "expected"),
    [
        ("[plan]\nfill_rte = 0.9", [], 'Did you mean "fill_rate"?'),
        ("[plna]", [], 'Did you mean "plan"?'),
        ("[plan\n", [], "sparecast.toml"),
        ("", ["--fill-rate", "95"], "fill_rate"),
        ("", ["--method", "crostn"], 'Did you mean "croston"?'),
        ("", ["--period", "year"], "month"),
        ("", ["--as-of", "December"], "is not a period"),
        ("", ["--demand", "nowhere.csv"], "nowhere.csv"),
    ],
)
def test_a_wrong_setting_or_flag_is_refused_before_anything_starts(
    tmp_path, settings, flags, expected
):
    project = Project(tmp_path)
    project.configure(settings)
    assert expected in project.run("plan", *flags, status=2).err
    assert [path.name for path in tmp_path.iterdir()] == ["sparecast.toml"]


def test_help_loads_nothing_heavy():
    script = "import sys, flows.cli; flows.cli.application(); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    heavy = {"numpy", "pandas", "pydantic", "duckdb", "prefect", "great_expectations"}
    assert heavy & set(loaded.stdout.split()) == set()
