"""Approval, and what is said of scenarios. Three people are paid for one person's work."""

import pytest

from dashboards.access.identity import Visitor
from dashboards.panels.approval import Approval
from dashboards.published import read_published
from dashboards.sections import what_if
from flows.dashboard_services import SERVICES
from schemas.settings.access import Grant
from tests.dashboards.panels.users import User
from tests.flows.portfolios import run
from tests.solvers.desk import Desk
from tests.solvers.pools.town import idle_next_door
from warehouse.rights import EVERYTHING, NotAllowedError, Rights


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    desk = Desk(tmp_path_factory.mktemp("year")).employs("ABC", 20, 40)
    return desk.needs([day for day in range(450) if day % 7 < 5]).command("size")


def test_a_scenario_says_what_it_changes_and_goes_stale_with_the_real_plan(desk):
    def said():
        with read_published(desk.folder) as published:
            return what_if.of_years(published, None)["rise"].striptags()

    (desk.folder / "rise.toml").write_text("pay.wage_factor = 1.1")
    desk.command("size", "--scenario", desk.folder / "rise.toml")
    assert said() == "Pay, wage factor: 1 → 1.1"
    desk.employs("D", 20, 40).command("size")
    assert "Stale" in said()


def test_a_scenario_that_changes_only_the_pool_says_so(tmp_path):
    folder = idle_next_door(tmp_path).write().folder
    (folder / "far.toml").write_text("pools.town.travel_minutes = 90")
    assert run(folder).exit_code == run(folder, "--scenario", folder / "far.toml").exit_code == 0
    with read_published(folder) as published:
        said = what_if.of_days(published, published.hotels["B"])["far"]
    assert said.striptags() == "Pools, town, travel minutes: 30 → 90"


def test_only_the_plan_that_was_seen_is_approved_and_only_with_every_right(desk):
    latest = desk.value("SELECT max(run_id) FROM history.year_plans")

    def approve(run_id, rights=EVERYTHING):
        user = User(Approval(desk.folder, {"H": run_id}, SERVICES.approve, Visitor("Fay", rights)))
        return user.click("Approve the plan of 1 hotel").click("Approve")

    with pytest.raises(NotAllowedError):
        approve(latest, rights=Rights((Grant(hotels=("H",), may=("see_pay", "post")),)))
    assert "has changed since" in approve(latest - 1).text
    assert desk.rows("SELECT is_approved FROM year_plans") == [(False,)]

    approve(latest)
    assert desk.rows("SELECT is_approved, approved_by FROM year_plans") == [(True, "Fay")]
    assert (
        desk.rows("FROM approved_budget ORDER BY month") == desk.rows("FROM year_budget ORDER BY month") != []
    )
