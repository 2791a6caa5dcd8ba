import pytest

from tests.operations.watching import Api


@pytest.fixture
def api(prefect_api):
    return Api(prefect_api)
