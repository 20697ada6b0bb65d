import shutil

import pytest

from tests.warehouse.builders import publish, settings_for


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
