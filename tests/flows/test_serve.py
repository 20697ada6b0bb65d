"""One `innshift serve`, whose server is also the named server of every other flow here. All on loopback."""

import json
import re
import signal
import socket
import sys
from datetime import UTC, datetime, timedelta
from importlib.metadata import version
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from flows.orchestration.service import chosen_schedule
from schemas.errors import InnshiftError, SettingsError
from tests.flows.portfolios import OLD_COST, old_costs, query, spoil, write_portfolio
from tests.flows.prefect_client import PrefectClient
from tests.flows.processes import INNSHIFT, ROOT, Launched, wait_for
from tests.flows.test_backtest import write_history
from warehouse.portfolio import load_settings

TOKYO = ZoneInfo("Asia/Tokyo")


@pytest.fixture(scope="module")
def service(tmp_path_factory, prefect_environment, crowded_folder):
    folder = write_portfolio(tmp_path_factory.mktemp("served"), ["A", "B"], "workers = 1")
    spoil(folder, "B")
    command = [INNSHIFT, "serve", folder, "--cron", "0 3 */2 * 1", "--timezone", TOKYO.key, "--port", 0]
    began = datetime.now(TOKYO)
    serving = Launched(command, cwd=crowded_folder, env=prefect_environment)
    try:
        serving.wait_for_output("Press Ctrl-C")
        serving.folder, serving.began = folder, began
        serving.ui = re.search(r"Prefect UI: (http://127\.0\.0\.1:\d+)", serving.output)[1]
        serving.password_file = Path(re.search(r"user:password is in (.+)", serving.output)[1].strip())
        password = serving.password_file.read_text().strip()
        serving.named = {
            "PREFECT_API_URL": f"{serving.ui}/api",
            "PREFECT_API_AUTH_STRING": password,
        }
        with PrefectClient(serving.ui, auth=tuple(password.split(":"))) as serving.client:
            yield serving
    finally:
        serving.end()


def ask(service, path, **body):
    return service.client.post(f"/api/{path}", json=body).raise_for_status().json()


def flow_run_of(service, folder):
    [found] = [run for run in ask(service, "flow_runs/filter") if run["parameters"]["folder"] == str(folder)]
    return found


def finished_tasks(service, flow_run):
    """By name, once the server has stored the last."""

    def states():
        tasks = ask(service, "task_runs/filter", flow_runs={"id": {"any_": [flow_run["id"]]}})
        found = {task["name"]: task["state_type"] for task in tasks}
        return found.get("publish warehouse") == "COMPLETED" and found

    return wait_for(states)


def test_the_next_run_is_prefects_and_fires_when_due(service):
    # Prefect runs on odd days and on Mondays. Vixie cron would wait for a day that is both.
    nights = [service.began.replace(hour=3, minute=0, second=0) + timedelta(days=n) for n in range(5)]
    due = [night for night in nights if night > service.began and (night.day % 2 or night.weekday() == 0)]
    still_due = next(night for night in due if night > datetime.now(TOKYO))
    assert any(f"Next run: {night:%Y-%m-%d %H:%M}" in service.output for night in (due[0], still_due))
    [deployment] = ask(service, "deployments/filter")
    assert deployment["schedules"][0]["schedule"]["timezone"] == "Asia/Tokyo"

    # The server also holds the runs of whichever tests came before.
    own = {"deployments": {"id": {"any_": [deployment["id"]]}}, "sort": "EXPECTED_START_TIME_ASC"}
    first = wait_for(lambda: ask(service, "flow_runs/filter", **own))[0]
    assert first["auto_scheduled"]
    now = {"type": "SCHEDULED", "state_details": {"scheduled_time": datetime.now(UTC).isoformat()}}
    ask(service, f"flow_runs/{first['id']}/set_state", state=now, force=True)
    service.wait_for_output("Planned 1 of 2 hotels")
    assert old_costs(service.folder) == {"A": OLD_COST}
    wait_for(lambda: "1 of 2 hotels planned" in service.client.get(f"/api/flow_runs/{first['id']}").text)


def test_its_pages_need_no_room_in_the_install(service, prefect_environment):
    assert "<html" in service.client.get("/", follow_redirects=True).text
    assert list(Path(prefect_environment["PREFECT_HOME"], "innshift", "ui").glob("*/index.html"))


def test_it_answers_no_other_web_page(service):
    def answer(**headers):
        return service.client.post("/api/flows/filter", json={}, headers=headers)

    own = service.ui.replace("127.0.0.1", "localhost")
    assert answer(origin=own).headers["access-control-allow-origin"] == own
    for origin in ("https://elsewhere.example", "http://127.0.0.1:1", "null"):
        assert answer(origin=origin).status_code == 403
        assert "access-control-allow-origin" not in answer(origin=origin).headers
    assert answer(host="rebound.example").status_code == 400
    upgrade = {"connection": "upgrade", "upgrade": "websocket", "sec-websocket-version": "13"}
    headers = {**upgrade, "sec-websocket-key": "A" * 22 + "==", "origin": "https://elsewhere.example"}
    assert service.client.get("/api/events/out", headers=headers).status_code == 403


def test_the_server_has_a_password_that_only_its_user_can_read(service):
    assert service.client.post("/api/flow_runs/filter", auth=None).status_code == 401
    assert service.password_file.stat().st_mode & 0o077 == 0
    assert service.named["PREFECT_API_AUTH_STRING"] not in service.output


def test_a_named_server_that_wants_a_password(service, tmp_path, launch):
    variables = {"PREFECT_API_URL": service.named["PREFECT_API_URL"]}
    serving = launch(INNSHIFT, "serve", write_portfolio(tmp_path), variables=variables)
    assert serving.wait() == 2
    assert "Set PREFECT_API_AUTH_STRING" in serving.output
    assert "Traceback" not in serving.output


def test_the_manuals_deployment_runs_from_a_process_work_pool(service, tmp_path, launch):
    folder = write_portfolio(tmp_path / "hotels")
    [script] = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "operations.md").read_text("utf-8"), re.DOTALL
    )
    script = script.replace("/srv/hotels", str(folder))
    apart = {"cwd": tmp_path, "variables": {**service.named, "DO_NOT_TRACK": "1"}}
    ask(service, "work_pools/", name="local", type="process", base_job_template=PROCESS_TEMPLATE)
    deploying = launch(sys.executable, "-c", script, **apart)
    assert deploying.wait() == 0, deploying.output
    [deployment] = ask(service, "deployments/filter", deployments={"name": {"any_": ["hotels"]}})
    service.client.post(f"/api/deployments/{deployment['id']}/pause_deployment").raise_for_status()
    parameters = {"as_of": "2027-01-03", "days": 5, "time_limit": 7}
    made = ask(service, f"deployments/{deployment['id']}/create_flow_run", parameters=parameters)

    prefect = Path(sys.executable).with_name("prefect")
    worker = launch(prefect, "worker", "start", "--pool", "local", "--run-once", **apart)
    assert worker.wait() == 0, worker.output
    state = service.client.get(f"/api/flow_runs/{made['id']}").json()["state"]
    assert (state["type"], state["message"]) == ("COMPLETED", "Run 1: 1 of 1 hotels planned."), worker.output
    assert query(folder, "SELECT last_date - as_of, time_limit_seconds FROM runs") == [(5, 7)]
    assert "plan A" in finished_tasks(service, made)
    worker.assert_nothing_left()


PROCESS_TEMPLATE = {
    "job_configuration": {"stream_output": True},
    "variables": {"type": "object", "properties": {}},
}


def test_a_study_is_a_flow_too(service, tmp_path, launch):
    weeks = ["--from", "2025-06-09", "--to", "2025-06-15"]
    study = launch(INNSHIFT, "backtest", write_history(tmp_path), *weeks, variables=service.named)
    assert study.wait() == 1, study.output  # one hotel has too little history
    flow_run = flow_run_of(service, tmp_path)
    assert flow_run["state_type"] == "FAILED"
    assert service.client.get(f"/api/flows/{flow_run['flow_id']}").json()["name"] == "innshift-backtest"
    assert finished_tasks(service, flow_run)["replay-week 1"] == "COMPLETED"
    assert query(tmp_path, "SELECT DISTINCT hotel_id FROM backtest") == [("old",)]


def test_a_cluster_loses_a_worker_in_mid_run(service, tmp_path, launch):
    folder = write_portfolio(tmp_path / "portfolio", ["A", "B", "C"], "workers = 1")
    dask = Path(sys.executable).with_name("dask")
    contact = tmp_path / "scheduler.json"
    apart = {"cwd": tmp_path, "variables": {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}}
    on_loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    launch(dask, "scheduler", *on_loopback, "--port", 0, "--scheduler-file", contact, **apart)
    wait_for(lambda: contact.exists() and contact.read_text().endswith("}"))
    address = json.loads(contact.read_text())["address"]
    workers = [
        launch(dask, "worker", address, *on_loopback, "--nthreads", 1, "--no-nanny", **apart) for _ in "12"
    ]
    for worker in workers:
        worker.wait_for_output("Registered to")

    night = launch(INNSHIFT, "run", folder, "--cluster", address, variables=service.named)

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
    flow_run = flow_run_of(service, folder)
    assert flow_run["state_type"] == "COMPLETED"
    assert finished_tasks(service, flow_run)["plan-on-cluster A"] == "COMPLETED"


def test_it_stops_its_children_and_whoever_named_its_server_says_so(service, tmp_path, launch):
    # Few retries, so that the loss is seen soon. But a server whose database is busy asks for one.
    variables = {**service.named, "PREFECT_CLIENT_MAX_RETRIES": "1"}
    dependent = launch(INNSHIFT, "serve", write_portfolio(tmp_path), variables=variables)
    dependent.wait_for_output("Press Ctrl-C")
    service.process.send_signal(signal.SIGTERM)
    assert service.wait() == 0
    service.assert_nothing_left()
    assert dependent.wait() == 2
    assert "does not answer" in dependent.output.splitlines()[-1]
    assert "Traceback" not in service.output + dependent.output


def test_the_schedule_is_in_the_first_hotels_zone_unless_set(tmp_path):
    settings = load_settings(write_portfolio(tmp_path))
    assert chosen_schedule(settings, None, None) == ("0 3 * * *", "Europe/Lisbon")
    settings = load_settings(write_portfolio(tmp_path, ["A"], 'cron = "30 4 * * *"\ntimezone = "UTC"'))
    assert chosen_schedule(settings, None, None) == ("30 4 * * *", "UTC")
    with pytest.raises(SettingsError, match="--cron 'nightly'"):
        chosen_schedule(settings, "nightly", None)
    with pytest.raises(SettingsError, match="--timezone 'Mars'"):
        chosen_schedule(settings, None, "Mars")


def test_a_worker_that_could_not_do_the_work_is_refused(monkeypatch, prefect_environment):
    monkeypatch.setenv("PREFECT_HOME", prefect_environment["PREFECT_HOME"])
    monkeypatch.setenv("DO_NOT_TRACK", "1")
    from flows.orchestration.cluster import check_worker

    ours, here, loopback = version("innshift"), socket.gethostname(), "http://127.0.0.1:4200/api"
    check_worker("w", (ours, here, True), loopback, "/srv")
    check_worker("w", (ours, "far", True), "http://prefect.example/api", "/srv")
    with pytest.raises(InnshiftError, match="needs innshift"):
        check_worker("w", ("0.0", here, True), loopback, "/srv")
    with pytest.raises(InnshiftError, match="PREFECT_API_URL"):
        check_worker("w", (ours, "far", True), loopback, "/srv")
    with pytest.raises(InnshiftError, match="cannot read /srv"):
        check_worker("w", (ours, here, False), loopback, "/srv")
