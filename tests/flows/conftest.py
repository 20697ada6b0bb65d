import os

import pytest

from tests.flows.processes import Launched


@pytest.fixture(scope="session")
def prefect_environment(tmp_path_factory):
    """One Prefect home for the suite, as building its database takes ten seconds."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return {**inherited, "PREFECT_HOME": str(tmp_path_factory.mktemp("prefect")), "no_proxy": "127.0.0.1"}


@pytest.fixture(scope="session")
def crowded_folder(tmp_path_factory):
    """A working directory with packages of its own that are named as innshift's are."""
    folder = tmp_path_factory.mktemp("crowded")
    for package in ("flows", "schemas", "solvers", "warehouse"):
        (folder / package).mkdir()
        (folder / package / "__init__.py").write_text("raise SystemExit('the wrong package was imported')")
    return folder


@pytest.fixture
def launch(prefect_environment, crowded_folder):
    started = []

    def start(*command, variables=None, **options):
        options = {"cwd": crowded_folder, "env": {**prefect_environment, **(variables or {})}, **options}
        started.append(Launched(command, **options))
        return started[-1]

    yield start
    for launched in started:
        launched.end()
