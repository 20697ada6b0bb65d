import gc
from pathlib import Path

import pytest
from hypothesis import Phase, settings

from flows.process.memory import collect_garbage_seldom
from tests.warehouse.blank import first_drafts_start_with_views

# Shrinking a failing roster problem takes many minutes.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, phases=[Phase.explicit, Phase.generate]
)
settings.load_profile("seeded")
collect_garbage_seldom()

# These take up to a minute a file. Started last, one would leave the other core with nothing to do.
LONG_FILES = ("tests/flows/", "tests/dashboards/web/", "tests/examples/", "tests/test_scenarios.py")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.nodeid.startswith(LONG_FILES))


def pytest_collection_finish():
    gc.freeze()  # the modules and the tests stay to the end


@pytest.fixture(scope="session", autouse=True)
def views_are_created_once():
    with first_drafts_start_with_views():
        yield


@pytest.fixture(scope="session")
def shared_data():
    """The public data sets, which are kept beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data sets are not in ../shared/data")
    return folder
