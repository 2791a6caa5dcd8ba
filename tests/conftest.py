import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def public_data():
    """The folder of public demand data, which we have no licence to ship."""
    folder = Path(os.environ.get("SPARECAST_TEST_DATA", ""))
    if not (folder / "raf_demand.csv").is_file():
        pytest.skip("SPARECAST_TEST_DATA does not name the folder of public demand data")
    return folder.resolve()
