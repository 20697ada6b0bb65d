import shutil

import pytest

from tests.warehouse.blank import first_drafts_start_empty
from tests.warehouse.builders import publish, settings_for


@pytest.fixture(autouse=True)
def the_stores_own_tests_create_their_views():
    with first_drafts_start_empty():
        yield


@pytest.fixture(scope="session")
def empty_warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("empty")
    publish(folder, settings=settings_for("A"))
    return folder / "warehouse.duckdb"


@pytest.fixture
def folder(tmp_path, empty_warehouse):
    """A portfolio whose warehouse has its views but no run. The first run's id is 2."""
    shutil.copy(empty_warehouse, tmp_path)
    return tmp_path
