"""A disk that is full or read-only, and a user without a home."""

import importlib.util

from numba.core import config

LOOP = """
from sparecast.kernels import kernel

@kernel
def double(number):
    return 2 * number
"""


def test_a_kernel_runs_where_no_cache_can_be_written(tmp_path, monkeypatch):
    in_the_way = tmp_path / "__pycache__"  # a file stops even root from making the folder
    in_the_way.touch()
    monkeypatch.setattr(config, "CACHE_DIR", "")
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(in_the_way))
    (tmp_path / "loop.py").write_text(LOOP)

    spec = importlib.util.spec_from_file_location("loop", tmp_path / "loop.py")
    loop = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(loop)
    assert loop.double(21) == 42
