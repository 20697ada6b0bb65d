import pytest

from tests.dashboards.access.hotels import write_hotels
from tests.flows.portfolios import run


@pytest.fixture(scope="session")
def two_hotels(tmp_path_factory):
    folder = write_hotels(tmp_path_factory.mktemp("two_hotels"))
    result = run(folder, "--time-limit", 2)
    assert result.exit_code == 0, result.output
    return folder
