"""Ctrl-C at moments that a test of a whole process meets only by chance."""

import signal
import sys
from contextlib import contextmanager, suppress

import pytest
from filelock import FileLock

from flows.nightly import run_portfolio
from flows.nightly.night import Night
from flows.orchestration import launch as flow_launch
from flows.orchestration.server import ServerError
from tests.flows.portfolios import OLD_COST, old_costs, query, run, write_portfolio
from tests.flows.test_backtest import backtest, write_history
from warehouse.store import Draft


@pytest.fixture(autouse=True)
def as_in_a_terminal():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def press():
    signal.raise_signal(signal.SIGINT)


def press_unheard():
    with suppress(KeyboardInterrupt):
        press()


def press_inside_a_library():
    press_unheard()
    raise RuntimeError("Query interrupted")


def before(monkeypatch, owner, name, *actions):
    original = getattr(owner, name)

    def preceded(*arguments, **options):
        for action in actions:
            action()
        return original(*arguments, **options)

    monkeypatch.setattr(owner, name, preceded)


@pytest.mark.parametrize("action", [press, press_unheard, press_inside_a_library])
def test_it_stops_a_run_whatever_a_library_makes_of_it(tmp_path, monkeypatch, webhook, action):
    before(monkeypatch, Night, "finish", action)
    result = run(write_portfolio(tmp_path, ["A"], webhook.setting))
    assert result.exit_code == 130
    assert result.stderr.endswith("Stopped.\n")
    assert webhook.heard == []
    assert not (tmp_path / "warehouse.duckdb").exists()


def test_it_is_not_taken_for_a_fault_of_prefect(tmp_path, monkeypatch, capsys):
    @contextmanager
    def interrupted_server():
        press_unheard()
        raise ServerError("Prefect did not start the flow.")
        yield

    monkeypatch.setattr(flow_launch, "prefect_api", interrupted_server)
    with pytest.raises(KeyboardInterrupt):
        run_portfolio(write_portfolio(tmp_path))
    assert "without Prefect" not in capsys.readouterr().err
    assert not (tmp_path / "warehouse.duckdb").exists()


def test_once_publishing_has_begun_the_run_finishes(tmp_path, monkeypatch):
    before(monkeypatch, Draft, "publish", press)
    assert run(write_portfolio(tmp_path)).exit_code == 0
    assert old_costs(tmp_path) == {"A": OLD_COST}


def test_a_second_press_is_obeyed(tmp_path, monkeypatch):
    before(monkeypatch, Draft, "publish", press, press)
    assert run(write_portfolio(tmp_path)).exit_code == 130
    assert not (tmp_path / "warehouse.duckdb").exists()


def study(folder):
    return backtest(write_history(folder), "2025-06-09", "2025-06-15")


def test_it_stops_a_study_that_waits_for_the_warehouse(tmp_path, monkeypatch):
    before(monkeypatch, FileLock, "acquire", press)
    assert study(tmp_path).exit_code == 130
    assert not (tmp_path / "warehouse.duckdb").exists()


def test_once_publishing_has_begun_a_study_finishes(tmp_path, monkeypatch):
    before(monkeypatch, Draft, "publish", press)
    assert study(tmp_path).exit_code == 1  # one hotel has too little history
    assert query(tmp_path, "SELECT DISTINCT hotel_id FROM backtest") == [("old",)]


def test_a_press_while_python_unloads_changes_no_exit_code(launch):
    program = (
        "import os, signal, flows.cli\n"
        "class Late:\n"
        "    def __del__(self, kill=os.kill, call=(os.getpid(), signal.SIGINT)): kill(*call)\n"
        "late = Late()\n"
        "flows.cli.main()"
    )
    command = launch(sys.executable, "-P", "-c", program, "--version")
    assert command.wait() == 0
    assert "Traceback" not in command.output


PRESSED_AS_A_CHILD_STARTS = """
import os, signal, subprocess, threading
from flows.process.children import start_child
from flows.process.interrupts import interruptible

started = threading.Event()

class Frozen(subprocess.Popen):
    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self.send_signal(signal.SIGSTOP)  # before it can tie itself to this process
        started.set()

def then_press(thread, original=threading.Thread.start):
    original(thread)
    started.wait()
    signal.raise_signal(signal.SIGINT)

subprocess.Popen, threading.Thread.start = Frozen, then_press
try:
    with interruptible():
        start_child("flows.workers", environment=os.environ)
except KeyboardInterrupt:
    print("Stopped.")
"""


def test_a_child_that_nobody_holds_yet_ends_too(launch):
    parent = launch(sys.executable, "-P", "-c", PRESSED_AS_A_CHILD_STARTS)
    assert parent.wait() == 0
    assert parent.output == "Stopped.\n"
    assert parent.family() == []
