"""Sources in a night, and in `pull` and `check`. A stand-in answers for the hotel system."""

import json
import subprocess
import sys
import threading
from datetime import UTC, datetime

import httpx
import pytest
from typer.testing import CliRunner

from dashboards.published import read_published
from dashboards.sections.failed_or_stale import troubles
from flows.cli import app
from flows.nightly import pulls
from flows.nightly.request import last_finished_day
from flows.nightly.storing import Batches
from tests.flows.portfolios import OLD_COST, old_costs, query, run, write_portfolio
from tests.warehouse.sources.builders import NOWHERE, everything_written, steady_bookings
from tests.warehouse.sources.stand_ins import DAY, KEY, Clock, Cloudbeds
from warehouse.portfolio import load_settings
from warehouse.sources.visit import Network

URL = "http://127.0.0.1:9/staff?signature=s3cret"
SOURCE = f'[[hotels.B.sources]]\nkind = "staff"\nurl = "{URL}"\n'


class World:
    """Hotel B's staff file is on a web server, and the tiny portfolio's date is still to come."""

    def __init__(self, folder):
        self.clock, self.status, self.asked = Clock(datetime.now(UTC).date()), 200, 0
        self.before_answering = lambda: None
        staff = folder / "data" / "B" / "staff.csv"
        self.staff = staff.read_bytes()
        staff.unlink()

    def __call__(self, request):
        self.asked += 1
        self.before_answering()
        return httpx.Response(self.status, content=self.staff)


def invoke(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


def connect(monkeypatch, clock, answer):
    def network():
        return Network(now=clock.now, sleep=clock.sleep, transport=httpx.MockTransport(answer))

    monkeypatch.setattr(pulls, "network", network)


@pytest.fixture
def world(tmp_path, monkeypatch, webhook):
    write_portfolio(tmp_path, ["B", "A"], f"workers = 1\nretries = 0\n{webhook.setting}")
    with (tmp_path / "innshift.toml").open("a") as settings:
        settings.write(SOURCE)
    connect(monkeypatch, (world := World(tmp_path)).clock, world)
    yesterday = load_settings(tmp_path).hotels["A"].as_of
    monkeypatch.setattr("flows.nightly.request.last_finished_day", lambda zone: yesterday)
    return world


def trouble(folder):
    with read_published(folder) as published:
        return {key: (each.kind, each.explanation) for key, each in troubles(published).items()}


def test_a_source_that_goes_down_is_bridged_then_fails_its_hotel_then_recovers(tmp_path, world, webhook):
    assert run(tmp_path).exit_code == 0
    assert (old_costs(tmp_path), trouble(tmp_path), webhook.heard) == ({"A": OLD_COST, "B": OLD_COST}, {}, [])

    world.status, told = 403, ""
    said = "The source staff at http://127.0.0.1:9 could not be pulled. 127.0.0.1 answered 403 Forbidden."
    for hours, exit_code, kind in ((24, 0, "Source down"), (24, 0, "Source down"), (24, 1, "Failed")):
        world.clock.sleep(3600 * hours)
        night = run(tmp_path)
        assert night.exit_code == exit_code
        assert " ".join(night.stderr.split()).count(said) == 1
        ((shown_kind, explanation),) = trouble(tmp_path).values()
        assert (shown_kind, explanation.count(said)) == (kind, 1)
        alert = webhook.heard.pop()
        assert f"B: {said}" in alert["text"]
        assert [(each["hotel_ids"], each["is_too_old"]) for each in alert["sources_down"]] == [
            (["B"], bool(exit_code))
        ]
        told += night.output + json.dumps(alert)
    assert query(tmp_path, "SELECT hotel_id FROM hotels WHERE last_status = 'ok'") == [("A",)]

    world.status = 200
    assert run(tmp_path).exit_code == 0
    assert (trouble(tmp_path), webhook.heard) == ({}, [])
    assert "s3cret" not in told + str(
        query(tmp_path, "FROM hotels") + query(tmp_path, "FROM history.data_issues")
    )
    assert b"s3cret" not in everything_written(tmp_path)


def test_a_slow_source_holds_up_no_other_hotel(tmp_path, world, monkeypatch):
    other_is_planned, add, waits = threading.Event(), Batches.add, []
    monkeypatch.setattr(Batches, "add", lambda *arguments: (add(*arguments), other_is_planned.set()))
    world.before_answering = lambda: waits.append(other_is_planned.wait(120))
    assert run(tmp_path).exit_code == 0
    assert waits == [True]


def test_a_past_date_a_scenario_and_another_hotel_pull_nothing(tmp_path, world):
    assert invoke("pull", tmp_path).exit_code == 0
    (scenario := tmp_path / "dearer.toml").write_text("pay.wage_factor = 1.1")
    run(tmp_path, "--as-of", "2027-01-02", "--hotel", "B")
    run(tmp_path, "--scenario", scenario, "--hotel", "B")
    invoke("pull", tmp_path, "--hotel", "A")
    assert world.asked == 1


def test_check_tries_each_source_and_writes_nothing(tmp_path, world):
    before = sorted(tmp_path.rglob("*"))
    checked = invoke("check", tmp_path, "--hotel", "B")
    assert checked.exit_code == 0
    assert "B: staff at http://127.0.0.1:9 answers" in checked.stdout
    assert "once `innshift pull` has fetched them" in checked.stdout
    world.status = 401
    refused = invoke("check", tmp_path, "--hotel", "B")
    assert refused.exit_code == 1
    assert "401 Unauthorized. Check the key" in " ".join(refused.stdout.split())
    assert sorted(tmp_path.rglob("*")) == before
    assert invoke("pull", tmp_path).exit_code == 1


def test_the_manuals_settings_lead_from_a_key_to_a_plan(tmp_path, monkeypatch, pytestconfig):

    manual = (pytestconfig.rootpath / "docs" / "sources.md").read_text("utf-8")
    settings = manual.split("```toml")[1].split("```")[0]
    (tmp_path / "innshift.toml").write_text(f'days = 2\n{settings}base_url = "{NOWHERE}"')
    monkeypatch.setenv("CLOUDBEDS_KEY", KEY)
    today = last_finished_day("Europe/Lisbon") + DAY
    stand_in = Cloudbeds(Clock(today + DAY), steady_bookings(today - 30 * DAY, 37))
    connect(monkeypatch, stand_in.clock, stand_in)
    assert [invoke(command, tmp_path).exit_code for command in ("check", "pull")] == [0, 0]
    assert run(tmp_path).exit_code == 0
    # Stays of one, two and three nights arrive each day.
    assert query(tmp_path, f"SELECT round(rooms_occupied) FROM occupancy WHERE date = '{today}'") == [(6,)]


def test_a_portfolio_with_no_sources_imports_none_of_this(tmp_path):
    program = """
import sys, flows.cli, flows.nightly.run, flows.printing.input_check
ours = ("warehouse.sources", "flows.nightly.pulls", "httpx", "paramiko", "obstore")
loaded = [name for name in sys.modules if name.startswith(ours)]
sys.exit(", ".join(loaded) or 0)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
