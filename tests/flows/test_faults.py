"""Real processes meeting real faults. All run from a folder that has a `flows/` of its own."""

import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import time

import duckdb
import pytest

from tests.flows.portfolios import OLD_COST, old_costs, query, run, write_hotel, write_portfolio
from tests.flows.processes import INNSHIFT, Launched, wait_for

BEFORE = {"A": OLD_COST, "B": OLD_COST}
AFTER = {"A": 2400, "B": 2400}  # two 40 h contracts at 30 an hour


@pytest.fixture(scope="module")
def last_night(tmp_path_factory):
    folder = write_portfolio(tmp_path_factory.mktemp("last_night"), ["A", "B"], "workers = 1")
    assert run(folder).exit_code == 0
    for hotel in AFTER:
        write_hotel(folder, hotel, rate=30)
    return folder


@pytest.fixture
def folder(last_night, tmp_path):
    """Holds last night's results, and new pay rates for tonight."""
    return shutil.copytree(last_night, tmp_path / "portfolio")


def assert_whole(folder, *allowed):
    assert old_costs(folder) in allowed
    paid = "SELECT hotel_id, sum(cost) FROM team WHERE plan = 'current' GROUP BY ALL"
    assert dict(query(folder, paid)) == old_costs(folder)
    assert query(folder, "SELECT count(*) FROM roster WHERE plan = 'right_sized'") == [(10,)]


def assert_next_run_works(folder):
    assert run(folder).exit_code == 0
    assert_whole(folder, AFTER)
    assert sum(path.stat().st_size > 10_000 for path in folder.rglob("*") if path.is_file()) == 1, (
        "drafts remain"
    )


@pytest.fixture(scope="module")
def whole_run(last_night, tmp_path_factory):
    """An undisturbed run that lists its imports, and whose output nobody reads."""
    folder = shutil.copytree(last_night, tmp_path_factory.mktemp("whole") / "portfolio")
    began = time.monotonic()
    variables = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    night = Launched([INNSHIFT, "run", folder, "--direct"], env=variables, stdout=subprocess.PIPE)
    try:
        night.process.stdout.close()
        night.wait()
        night.folder, night.seconds = folder, time.monotonic() - began
        yield night
    finally:
        night.end()


def test_direct_imports_no_prefect(whole_run):
    assert "highspy" in whole_run.output
    assert " prefect" not in whole_run.output


def test_a_closed_pipe_changes_no_exit_code(whole_run):
    assert whole_run.wait() == 0
    assert_whole(whole_run.folder, AFTER)


def test_sigkill_at_random_moments(folder, launch, last_night, whole_run):
    moments = random.Random(8)
    for earliest, latest in [(0.1, 0.4), (0.4, 0.8), (0.8, 1.0)]:
        shutil.copy(last_night / "warehouse.duckdb", folder)
        night = launch(INNSHIFT, "run", folder, "--direct")
        time.sleep(whole_run.seconds * moments.uniform(earliest, latest))
        night.process.kill()
        night.assert_nothing_left()
        assert_whole(folder, BEFORE, AFTER)
        assert_next_run_works(folder)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can kill a frozen orphan")
def test_even_a_frozen_worker_dies_with_the_coordinator(folder, launch):
    night = launch(INNSHIFT, "run", folder, "--direct")
    worker = night.wait_for_child("flows.workers")
    wait_for(lambda: worker.num_threads() > 1)
    worker.suspend()
    night.process.kill()
    night.assert_nothing_left()
    assert_whole(folder, BEFORE)


def test_ctrl_c(folder, launch):
    night = launch(INNSHIFT, "run", folder, "--direct")
    night.hold_while_planning()
    night.press_ctrl_c()
    assert night.wait() == 130
    assert "Traceback" not in night.output
    night.assert_nothing_left()
    assert_whole(folder, BEFORE)
    assert_next_run_works(folder)


@pytest.mark.parametrize("share_that_fits", [0.5, 1.0], ids=["while copying", "while writing"])
def test_a_full_disk(folder, launch, share_that_fits):
    room = int((folder / "warehouse.duckdb").stat().st_size * share_that_fits)
    night = launch(
        INNSHIFT,
        "run",
        folder,
        "--direct",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert night.wait() == 2, night.output
    assert "Traceback" not in night.output
    night.assert_nothing_left()
    assert_whole(folder, BEFORE)
    assert_next_run_works(folder)


def test_a_solver_that_dies_and_then_one_that_hangs(folder, launch):
    # With no worker started early, each that appears is in the middle of a call.
    impatient = (
        "import flows.workers as w, flows.cli; w.start_early = lambda *modules: None;"
        "w.supervisor.STALL_SECONDS = 4; flows.cli.main()"
    )
    night = launch(sys.executable, "-P", "-c", impatient, "run", folder, "--direct")
    first = night.wait_for_child("flows.workers")
    first.send_signal(signal.SIGKILL)
    wait_for(lambda: not first.is_running())
    night.wait_for_child("flows.workers").suspend()
    assert night.wait() == 0, night.output
    assert "died of signal 9" in night.output
    assert "hung" in night.output
    night.assert_nothing_left()
    assert_whole(folder, AFTER)


def test_two_runs_at_once_with_an_analyst_reading(folder, launch):
    first = launch(INNSHIFT, "run", folder, "--direct")
    first.hold_while_planning()
    os.killpg(first.process.pid, signal.SIGSTOP)
    with duckdb.connect(folder / "warehouse.duckdb", read_only=True) as analyst:
        second = run(folder)
        assert second.exit_code == 2
        assert "another" in second.stderr.lower()
        os.killpg(first.process.pid, signal.SIGCONT)
        assert first.wait() == 0, first.output
        assert dict(analyst.sql("SELECT hotel_id, old_cost FROM kpi_hotel").fetchall()) == BEFORE
    first.assert_nothing_left()
    assert_whole(folder, AFTER)
