"""The flow on real Prefect servers and a real Dask cluster, all on loopback."""

import json
import os
import re
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

import httpx
import psutil
import pytest

from flows.nightly.steps import Step
from flows.orchestration.head_start import HeadStart
from flows.orchestration.server import OwnServer
from flows.orchestration.service import chosen_schedule
from schemas.errors import InnshiftError, SettingsError
from tests.flows.portfolios import OLD_COST, old_costs, query, spoil, write_portfolio
from tests.flows.processes import INNSHIFT, Launched, has_ended, wait_for
from warehouse.portfolio import load_settings

STEPS = ("read-and-validate", "derive-demand", "solve-and-check", "store")
SERVER = "flows.orchestration.server_process"


def ask(api, path, body=None):
    return httpx.post(f"{api}/{path}", json=body or {}, trust_env=False, timeout=60).raise_for_status().json()


@pytest.mark.parametrize("fault", ["sigkill", "ctrl-c"])
def test_the_temporary_server_ends_with_the_run(tmp_path, launch, fault):
    night = launch(INNSHIFT, "run", write_portfolio(tmp_path))
    server = night.wait_for_child(SERVER)
    night.wait_for_child("flows.workers")
    if fault == "sigkill":
        night.process.kill()
    else:
        night.press_ctrl_c()
        assert night.wait() == 130
    night.assert_nothing_left()
    assert "Traceback" not in night.output
    assert server not in night.family()
    assert not (tmp_path / "warehouse.duckdb").exists()


def test_ctrl_c_before_the_server_has_a_port_ends_its_process(monkeypatch):
    started = []

    def interrupted(server):
        started.append(psutil.Process(server._child.pid))
        started[0].suspend()  # so that it cannot end by itself
        raise KeyboardInterrupt

    monkeypatch.setattr(OwnServer, "_next_line", interrupted)
    with pytest.raises(KeyboardInterrupt):
        OwnServer(0, is_temporary=True)
    was_left = not has_ended(started[0])
    if was_left:
        started[0].kill()
    assert not was_left


@pytest.mark.parametrize("port", [0, -1], ids=["its port", "its fault"])
def test_a_server_with_nobody_to_tell_ends_in_silence(launch, port):
    unread, to_nobody = os.pipe()
    os.close(unread)
    command = [sys.executable, "-P", "-m", SERVER, port, "temporary"]
    variables = {"INNSHIFT_PARENT_PID": str(os.getpid())}
    server = launch(*command, variables=variables, stdin=subprocess.PIPE, stdout=to_nobody)
    os.close(to_nobody)
    server.wait()
    server.process.stdin.close()
    assert server.output == ""


def test_ctrl_c_inside_the_flow_delivers_its_logs_before_the_server_stops(tmp_path, launch):
    pressed_in_the_flow = (
        "import signal, flows.cli; from flows.nightly.night import Night;"
        "Night.finish = lambda night: signal.raise_signal(signal.SIGINT); flows.cli.main()"
    )
    night = launch(sys.executable, "-P", "-c", pressed_in_the_flow, "run", write_portfolio(tmp_path))
    assert night.wait() == 130
    night.assert_nothing_left()
    assert night.output.endswith("Stopped.\n")


def test_a_run_on_the_temporary_server(tmp_path, launch, prefect_environment):
    spoil(write_portfolio(tmp_path, ["A", "{B}"], "workers = 1"), "{B}")
    night = launch(INNSHIFT, "run", tmp_path)
    variables = night.wait_for_child(SERVER).environ()
    assert (variables["DO_NOT_TRACK"], variables["PREFECT_SERVER_ANALYTICS_ENABLED"]) == ("1", "false")
    assert night.wait() == 1, night.output
    assert "Traceback" not in night.output
    assert "without Prefect" not in night.output
    night.assert_nothing_left()
    assert old_costs(tmp_path) == {"A": OLD_COST}
    with closing(sqlite3.connect(Path(prefect_environment["PREFECT_HOME"]) / "prefect.db")) as record:
        latest = "SELECT id, state_type FROM flow_run WHERE instr(parameters, ?)"
        [(flow_run, state)] = record.execute(latest, [tmp_path.name])

        def rows(select):
            return record.execute(f"{select} WHERE flow_run_id = ?", [flow_run]).fetchall()

        assert state == "FAILED"
        assert dict(rows("SELECT name, state_type FROM task_run")) == {
            **{f"{step} A": "COMPLETED" for step in STEPS},
            "read-and-validate {B}": "FAILED",
            "store {B}": "COMPLETED",
            "publish warehouse": "COMPLETED",
        }
        assert any("E999" in message for (message,) in rows("SELECT message FROM log"))
        [(key, table)] = rows("SELECT key, data FROM artifact")
        assert key == "innshift-savings"
        assert json.loads(json.loads(table))[0]["old_cost"] == OLD_COST


def test_if_the_temporary_server_dies_the_rosters_are_still_published(tmp_path, launch):
    night = launch(INNSHIFT, "run", write_portfolio(tmp_path))
    server = night.wait_for_child(SERVER)
    night.wait_for_child("flows.workers")
    server.kill()
    assert night.wait() == 0, night.output
    assert "without Prefect" in night.output
    assert old_costs(tmp_path) == {"A": OLD_COST}


def test_if_the_temporary_server_never_gets_a_port_the_rosters_are_still_published(tmp_path, launch):
    hooks, folder = tmp_path / "hooks", tmp_path / "portfolio"
    hooks.mkdir()
    folder.mkdir()
    (hooks / "sitecustomize.py").write_text(f"import os, sys\nif {SERVER!r} in sys.orig_argv: os._exit(1)\n")
    night = launch(INNSHIFT, "run", write_portfolio(folder), variables={"PYTHONPATH": str(hooks)})
    assert night.wait() == 0, night.output
    assert "without Prefect" in night.output
    assert old_costs(folder) == {"A": OLD_COST}


def test_a_named_server_that_is_down(tmp_path, launch):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        api = f"http://127.0.0.1:{silent.getsockname()[1]}/api"
        night = launch(INNSHIFT, "run", write_portfolio(tmp_path), variables={"PREFECT_API_URL": api})
        assert night.wait() == 2
    assert f"{api}/ does not answer" in night.output
    assert not (tmp_path / "warehouse.duckdb").exists()


@pytest.fixture(scope="class")
def service(tmp_path_factory, prefect_environment, crowded_folder):
    """`innshift serve`, due every minute. Its server is also the one that the class's runs use."""
    folder = write_portfolio(tmp_path_factory.mktemp("served"), ["A", "B"], "workers = 1")
    spoil(folder, "B")
    command = [INNSHIFT, "serve", folder, "--cron", "* * * * *", "--timezone", "Asia/Tokyo", "--port", 0]
    serving = Launched(command, cwd=crowded_folder, env=prefect_environment)
    try:
        serving.wait_for_output("Press Ctrl-C")
        serving.folder = folder
        serving.ui = re.search(r"Prefect UI: (http://127\.0\.0\.1:\d+)", serving.output)[1]
        serving.api = f"{serving.ui}/api"
        yield serving
    finally:
        serving.end()


class TestServe:
    def test_a_scheduled_run_fires_and_publishes(self, service):
        service.wait_for_output("Planned 1 of 2 hotels")
        assert old_costs(service.folder) == {"A": OLD_COST}
        assert "<html" in httpx.get(service.ui, trust_env=False, follow_redirects=True, timeout=60).text
        [deployment] = ask(service.api, "deployments/filter")
        assert deployment["schedules"][0]["schedule"]["timezone"] == "Asia/Tokyo"
        wait_for(
            lambda: any(
                run["auto_scheduled"] and "1 of 2 hotels planned" in (run["state"]["message"] or "")
                for run in ask(service.api, "flow_runs/filter")
            )
        )
        pause = f"{service.api}/deployments/{deployment['id']}/pause_deployment"
        httpx.post(pause, trust_env=False, timeout=60).raise_for_status()

    def test_a_cluster_loses_a_worker_in_mid_run(self, service, tmp_path, launch):
        folder = write_portfolio(tmp_path / "portfolio", ["A", "B", "C"], "workers = 1")
        dask = Path(sys.executable).with_name("dask")
        contact = tmp_path / "scheduler.json"
        apart = {"cwd": tmp_path, "variables": {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}}
        on_loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        launch(dask, "scheduler", *on_loopback, "--port", 0, "--scheduler-file", contact, **apart)
        wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        workers = [
            launch(dask, "worker", address, *on_loopback, "--nthreads", 1, "--no-nanny", **apart)
            for _ in "12"
        ]
        for worker in workers:
            worker.wait_for_output("Registered to")

        night = launch(
            INNSHIFT, "run", folder, "--cluster", address, variables={"PREFECT_API_URL": service.api}
        )

        def busy_worker():
            assert night.process.poll() is None, night.output
            return next((worker for worker in workers if len(worker.family()) > 1), None)

        lost = wait_for(busy_worker)
        lost.process.kill()
        assert night.wait() == 0, night.output
        assert old_costs(folder) == dict.fromkeys("ABC", OLD_COST)
        assert query(folder, "SELECT count(*) FROM roster WHERE plan = 'right_sized'") == [(15,)]
        lost.assert_nothing_left()
        night.assert_nothing_left()
        flow_run = next(
            run for run in ask(service.api, "flow_runs/filter") if str(folder) in str(run["parameters"])
        )
        assert flow_run["state_type"] == "COMPLETED"

    def test_it_stops_its_children(self, service):
        service.process.send_signal(signal.SIGTERM)
        assert service.wait() == 0
        service.assert_nothing_left()
        assert "Traceback" not in service.output


def test_the_schedule_is_in_the_first_hotels_zone_unless_set(tmp_path):
    settings = load_settings(write_portfolio(tmp_path))
    assert chosen_schedule(settings, None, None) == ("0 3 * * *", "Europe/Lisbon")
    settings = load_settings(write_portfolio(tmp_path, ["A"], 'cron = "30 4 * * *"\ntimezone = "UTC"'))
    assert chosen_schedule(settings, None, None) == ("30 4 * * *", "UTC")
    with pytest.raises(SettingsError, match="--cron 'nightly'"):
        chosen_schedule(settings, "nightly", None)
    with pytest.raises(SettingsError, match="--timezone 'Mars'"):
        chosen_schedule(settings, None, "Mars")


def test_a_step_with_a_head_start_runs_once_and_is_entered_later():
    done, entered = [], []

    class Tasks:
        def run(self, step, say):
            entered.append(step.name)
            return step.call(entered.append)

    head_start = HeadStart()
    head_start.run(Step("early", "A", lambda say: (say("working"), done.append("early"))), print)
    head_start.hand_over(Tasks())
    head_start.run(Step("late", "A", lambda say: done.append("late")), print)
    assert done == ["early", "late"]
    assert [entered[0], entered[1], entered[-1]] == ["early", "working", "late"]


def test_a_worker_that_could_not_do_the_work_is_refused(monkeypatch, prefect_environment):
    monkeypatch.setenv("PREFECT_HOME", prefect_environment["PREFECT_HOME"])
    monkeypatch.setenv("DO_NOT_TRACK", "1")
    from flows.orchestration.cluster import check_worker

    ours, here, loopback = version("innshift"), socket.gethostname(), "http://127.0.0.1:4200/api"
    check_worker("w", (ours, here), loopback)
    check_worker("w", (ours, "far"), "http://prefect.example/api")
    with pytest.raises(InnshiftError, match="needs innshift"):
        check_worker("w", ("0.0", here), loopback)
    with pytest.raises(InnshiftError, match="PREFECT_API_URL"):
        check_worker("w", (ours, "far"), loopback)
