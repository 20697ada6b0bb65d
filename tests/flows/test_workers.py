import math
import os
import signal
import sys
from pathlib import Path

import psutil
import pytest

from flows.workers import PassingFaultError, WorkerBugError, call_in_worker, pool, run_all, supervisor
from schemas.errors import DataError, DataIssue
from tests.flows import worker_jobs


def test_results_keep_their_order():
    done = []
    assert run_all(math.sqrt, [(9,), (4,), (16,)], done.append) == [3, 2, 4]
    assert sorted(done) == [2, 3, 4]


def test_a_worker_stays_warm():
    assert call_in_worker(os.getpid) == call_in_worker(os.getpid) != os.getpid()


def test_a_bloated_worker_is_retired(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(pool, "RETIRE_AT_BYTES", 1)
        retired = call_in_worker(os.getpid)
    assert not psutil.pid_exists(retired)


def test_a_worker_frees_the_cycles_that_a_call_leaves():
    assert [call_in_worker(worker_jobs.leave_a_cycle) for _ in range(3)] == [0, 0, 0]


def test_progress_arrives_and_stray_printing_does_no_harm():
    heard = []
    assert call_in_worker(worker_jobs.chatter, on_progress=heard.append) == "done"
    assert heard == ["half way"]


def test_a_notice_from_workers_is_printed_once(capsys):
    run_all(worker_jobs.announce_twice, [("This takes a while.",)] * 2)
    assert "".join(capsys.readouterr()).count("This takes a while.") == 1


def test_bad_data_keeps_its_issues_and_is_not_tried_again(tmp_path):
    with pytest.raises(DataError) as raised:
        run_all(worker_jobs.refuse, [(tmp_path / "tries",)])
    assert raised.value.issues == (DataIssue("error", "No such employee."),)
    assert (tmp_path / "tries").read_text() == "x"


def test_an_unexpected_exception_is_one_line():
    with pytest.raises(WorkerBugError, match=r"^ValueError: [^\n]+$"):
        call_in_worker(math.sqrt, -1)


def test_a_death_is_tried_again(tmp_path):
    assert run_all(worker_jobs.die_once, [(tmp_path / "died",)]) == ["survived"]


def test_a_death_names_its_signal():
    with pytest.raises(PassingFaultError, match="died of signal 9"):
        call_in_worker(signal.raise_signal, signal.SIGKILL)


def test_a_spinning_worker_meets_its_hard_limit():
    with pytest.raises(PassingFaultError, match="no answer"):
        call_in_worker(worker_jobs.spin, math.inf, seconds=0.5)


def test_a_frozen_worker_is_found_without_waiting_for_the_limit(monkeypatch):
    monkeypatch.setattr(supervisor, "STALL_SECONDS", 1)
    with pytest.raises(PassingFaultError, match="did no work"):
        call_in_worker(signal.raise_signal, signal.SIGSTOP)


def test_long_silent_work_such_as_compiling_is_no_hang(monkeypatch):
    monkeypatch.setattr(supervisor, "STALL_SECONDS", 2)
    assert call_in_worker(worker_jobs.spin, 2.5) == "done"


def test_no_thread_waits_on_standard_input_during_a_call(tmp_path):
    """On Windows, such a thread deadlocks the import of NumPy."""
    worker = supervisor.Worker()

    def write(text):
        os.write(worker._child.stdin.fileno(), b"\0")
        (tmp_path / "written").touch()

    try:
        reply = worker.call(worker_jobs.is_input_left_unread, [tmp_path / "written"], on_progress=write)
    finally:
        worker.close()
    assert reply == ("result", True)


def test_a_child_ends_with_its_parent_where_the_kernel_does_not_see_to_it(launch):
    parent = launch(sys.executable, "-c", "import time; time.sleep(1000)")
    program = (
        "import sys, time; from flows.process.children import tie_to_parent;"
        "sys.platform = 'darwin'; tie_to_parent(); print('tied', flush=True); time.sleep(1000)"
    )
    child = launch(
        sys.executable, "-P", "-c", program, variables={"INNSHIFT_PARENT_PID": str(parent.process.pid)}
    )
    child.wait_for_output("tied")
    parent.end()
    assert child.wait() == 1


def test_a_container_quota_limits_the_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(range(64)), raising=False)
    monkeypatch.setattr(Path, "read_text", lambda path: "250000 100000\n")
    assert pool.cores() == 3
    monkeypatch.setattr(Path, "read_text", lambda path: "max 100000\n")
    assert pool.cores() == 64
