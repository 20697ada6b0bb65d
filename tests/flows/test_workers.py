import math
import os
import signal
from pathlib import Path

import psutil
import pytest

from flows.workers import PassingFaultError, WorkerBugError, call_in_worker, pool, run_all, supervisor
from schemas.errors import DataError, DataIssue
from tests.flows import worker_jobs
from tests.flows.processes import has_ended, wait_for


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


def test_progress_arrives_and_stray_printing_does_no_harm():
    heard = []
    assert call_in_worker(worker_jobs.chatter, on_progress=heard.append) == "done"
    assert heard == ["half way"]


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
    assert call_in_worker(worker_jobs.wait_for_helper, 2.5) == 0


def test_what_a_worker_started_ends_with_it():
    helper = psutil.Process(call_in_worker(worker_jobs.leave_helper))
    pool.stop_workers()
    wait_for(lambda: has_ended(helper))


def test_a_container_quota_limits_the_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(range(64)), raising=False)
    monkeypatch.setattr(Path, "read_text", lambda path: "250000 100000\n")
    assert pool.cores() == 3
    monkeypatch.setattr(Path, "read_text", lambda path: "max 100000\n")
    assert pool.cores() == 64
