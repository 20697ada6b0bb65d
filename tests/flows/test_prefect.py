"""`innshift run` on its own temporary Prefect server."""

import json
import os
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from unittest.mock import Mock

import httpx
import psutil
import pytest

from flows.orchestration.server import OwnServer
from flows.process.children import start_child
from tests.flows.portfolios import OLD_COST, old_costs, spoil, write_portfolio
from tests.flows.processes import INNSHIFT, ROOT, has_ended
from tests.warehouse.sources.builders import on_loopback

SERVER = "flows.orchestration.server_process"


@pytest.mark.parametrize("fault", ["sigkill", "ctrl-c"])
def test_the_temporary_server_ends_with_the_run(tmp_path, launch, fault):
    night = launch(INNSHIFT, "run", write_portfolio(tmp_path))
    server = night.wait_for_child(SERVER)
    worker = night.hold_while_planning()
    if fault == "sigkill":
        worker.resume()
        night.process.kill()
    else:
        night.press_ctrl_c()
        assert night.wait() == 130
    night.assert_nothing_left()
    assert "Traceback" not in night.output
    assert server not in night.family()
    assert not (tmp_path / "warehouse.duckdb").exists()


def test_ctrl_c_before_the_server_has_a_port_ends_its_process(monkeypatch, tmp_path):
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    started = []

    def interrupted(*arguments, **options):
        child = start_child(*arguments, **options)
        started.append(psutil.Process(child.pid))
        started[0].suspend()  # so that it cannot end by itself
        child.stdout = Mock(wraps=child.stdout, readline=Mock(side_effect=KeyboardInterrupt))
        return child

    monkeypatch.setattr("flows.orchestration.server.start_child", interrupted)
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
        "Night.finish = lambda *_: signal.raise_signal(signal.SIGINT); flows.cli.main()"
    )
    night = launch(sys.executable, "-P", "-c", pressed_in_the_flow, "run", write_portfolio(tmp_path))
    assert night.wait() == 130
    night.assert_nothing_left()
    assert night.output.endswith("Stopped.\n")


DIES_ONCE = """
import flows.cli
from flows.nightly import night, request
from flows.workers import PassingFaultError

faults, real = [PassingFaultError("It died.")], night.call_in_worker

def call(function, *arguments, **options):
    if faults and arguments[0].name == "A":
        raise faults.pop()
    return real(function, *arguments, **options)

night.call_in_worker = call
request.last_finished_day = lambda zone: request.date(2027, 1, 3)
flows.cli.main()
"""


@pytest.fixture
def leave_server():
    """It is busy the first time that it is asked."""
    answers = [httpx.Response(200, text="employee_id,date,kind\n"), httpx.Response(503)]
    with on_loopback(lambda request: answers.pop()) as address:
        yield address


def test_a_run_on_the_temporary_server(tmp_path, launch, prefect_environment, tmp_path_factory, leave_server):
    """Beside a Prefect database that is named in every way there is, and a proxy that httpx refuses."""
    spoil(write_portfolio(tmp_path, ["A", "{B}"], "workers = 1"), "{B}")
    with (tmp_path / "innshift.toml").open("a") as settings:
        settings.write(f'[[hotels.A.sources]]\nkind = "requests"\nurl = "{leave_server}/leave?key=s3cret"\n')
    pull = f"pull A: requests at {leave_server}"
    home, theirs = Path(prefect_environment["PREFECT_HOME"]), tmp_path_factory.mktemp("theirs")
    for database in (home / "prefect.db", theirs / "named.db"):
        with closing(sqlite3.connect(database)) as connection:
            connection.execute("CREATE TABLE IF NOT EXISTS mine (x)")
    untouched = {path: path.read_bytes() for path in (home / "prefect.db", theirs / "named.db")}
    url = f"sqlite+aiosqlite:///{theirs}/named.db"
    setting = f'PREFECT_API_DATABASE_CONNECTION_URL="{url}"\n'
    (theirs / ".env").write_text(setting)
    (theirs / "profiles.toml").write_text(f'active = "mine"\n[profiles.mine]\n{setting}')
    (theirs / "prefect.toml").write_text(f'[server.database]\nconnection_url = "{url}"\n')
    machine = {
        "PREFECT_PROFILES_PATH": str(theirs / "profiles.toml"),
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": url,
        "ALL_PROXY": "socks4://127.0.0.1:1",
    }
    night = launch(sys.executable, "-P", "-c", DIES_ONCE, "run", tmp_path, variables=machine, cwd=theirs)
    variables = night.wait_for_child(SERVER).environ()
    assert (variables["DO_NOT_TRACK"], variables["PREFECT_SERVER_ANALYTICS_ENABLED"]) == ("1", "false")
    assert night.wait() == 1, night.output
    assert "Traceback" not in night.output
    assert "without Prefect" not in night.output
    night.assert_nothing_left()
    assert old_costs(tmp_path) == {"A": OLD_COST}
    assert {path: path.read_bytes() for path in untouched} == untouched
    with closing(sqlite3.connect(home / "innshift" / "prefect.db")) as record:
        latest = "SELECT id, state_type FROM flow_run WHERE instr(parameters, ?)"
        [(flow_run, state)] = record.execute(latest, [tmp_path.name])

        def rows(select):
            return record.execute(f"{select} WHERE flow_run_id = ?", [flow_run]).fetchall()

        assert state == "FAILED"
        assert dict(rows("SELECT name, state_type FROM task_run")) == {
            "plan A": "COMPLETED",
            "plan {B}": "FAILED",
            "store 2 hotels": "COMPLETED",
            pull: "COMPLETED",
            "publish warehouse": "COMPLETED",
        }
        # Prefect itself tried the pull and the solve again, as the same tasks. It did not try bad data again.
        assert {row for row in rows("SELECT name, run_count FROM task_run") if row[1] != 1} == {
            (pull, 2),
            ("plan A", 2),
        }
        assert "s3cret" not in "".join(record.iterdump()) + night.output
        assert any("E999" in message for (message,) in rows("SELECT message FROM log"))
        [(key, table)] = rows("SELECT key, data FROM artifact")
        assert key == "innshift-savings"
        assert json.loads(json.loads(table))[0]["old_cost"] == OLD_COST


def test_if_the_temporary_server_dies_the_rosters_are_still_published(tmp_path, launch):
    night = launch(INNSHIFT, "run", write_portfolio(tmp_path))
    night.wait_for_child(SERVER).kill()
    assert night.wait() == 0, night.output
    assert "without Prefect" in night.output
    assert old_costs(tmp_path) == {"A": OLD_COST}


def test_if_the_temporary_server_never_gets_a_port_the_rosters_are_still_published(tmp_path, launch):
    hooks, folder = tmp_path / "hooks", tmp_path / "portfolio"
    hooks.mkdir()
    folder.mkdir()
    (hooks / "sitecustomize.py").write_text(f"import os, sys\nif {SERVER!r} in sys.orig_argv: os._exit(1)\n")
    night = launch(
        INNSHIFT,
        "run",
        write_portfolio(folder),
        variables={"PYTHONPATH": os.pathsep.join([str(hooks), str(ROOT)])},
    )
    assert night.wait() == 0, night.output
    assert "without Prefect" in night.output
    assert old_costs(folder) == {"A": OLD_COST}


def test_a_named_server_that_is_down(tmp_path, launch):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        api = f"http://127.0.0.1:{silent.getsockname()[1]}/api"
        night = launch(
            INNSHIFT,
            "run",
            write_portfolio(tmp_path),
            variables={"PREFECT_API_URL": api, "PREFECT_CLIENT_MAX_RETRIES": "0"},
        )
        assert night.wait() == 2
    assert f"{api}/ does not answer" in night.output
    assert not (tmp_path / "warehouse.duckdb").exists()
