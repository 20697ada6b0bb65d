"""The real command in a real browser. The tests share one server, and swap the warehouse under it."""

import os
import re
import shutil
import socket
import zipfile
from datetime import date, timedelta
from urllib.parse import parse_qs, urlsplit

import psutil
import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

from flows.cli import app
from tests.dashboards.builders import MARKUP
from tests.dashboards.web import browser
from tests.dashboards.web.browser import open_from_menu, wait_until_drawn
from tests.flows.portfolios import run
from tests.warehouse.builders import query

PATIENCE_MS = 60_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if not browser.find_chromium():
        (pytest.fail if os.environ.get("INNSHIFT_REQUIRE_BROWSER") == "1" else pytest.skip)(
            browser.NO_BROWSER
        )
    folder = tmp_path_factory.mktemp("site")
    (folder / "innshift.toml").touch()
    with browser.dashboard(folder) as (address, process), browser.chromium() as chromium:
        yield Site(folder, address, process, chromium)


@pytest.fixture(scope="module")
def planned(site, tmp_path_factory):
    """A small synthetic hotel, really planned. Today's roster leaves its evenings and weekend bare."""
    folder = tmp_path_factory.mktemp("planned")
    week = [date(2027, 1, 4) + timedelta(days=day) for day in range(7)]
    files = {
        "innshift.toml": [
            "as_of = 2027-01-03",
            "days = 7",
            "[hotels.inn]",
            "rooms = 24",
            'timezone = "Asia/Tokyo"',
        ],
        "data/inn/occupancy.csv": ["date,rooms_occupied,arrivals,departures"]
        + [f"{day - timedelta(days=back)},20,{day.day},{day.day}" for back in (7, 0) for day in week],
        "data/inn/staff.csv": ["employee_id,department,role,hourly_rate,contract_hours"]
        + [f"H{each},housekeeping,room_attendant,14.25,40" for each in range(2)]
        + [f"F{each},front_office,receptionist,16.40,40" for each in range(2)],
        "data/inn/roster.csv": ["employee_id,date,start,end"]
        + [f"{person},{day},07:00,15:00" for person in ("H0", "H1", "F0", "F1") for day in week[:5]],
        "data/inn/hours.csv": ["date,department,role,hours"]
        + [f"{day - timedelta(days=7)},housekeeping,room_attendant,{day.day + 30}" for day in week]
        + [f"{day - timedelta(days=7)},front_office,receptionist,23" for day in week],
        "data/inn/budget.csv": ["month,department,cost", "2027-01,housekeeping,6200"],
    }
    (folder / "data/inn").mkdir(parents=True)
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines))
    result = run(folder, "--time-limit", 2)
    assert result.exit_code == 0, result.output
    return folder


class Site:
    def __init__(self, folder, address, process, chromium):
        self.folder, self.address, self.process = folder, address, process
        # The reader is far from every hotel, so a time shown in the browser's zone would be wrong.
        self.page = chromium.new_page(
            viewport={"width": 1400, "height": 1000}, timezone_id="Pacific/Honolulu"
        )
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.request.get(address.link)
        self.requests, self.faults = [], []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", lambda connection: self.requests.append(connection.url))
        self.page.on("pageerror", lambda fault: self.faults.append(fault))

    def publish(self, source):
        shutil.copy(source / "warehouse.duckdb", self.folder / "next")
        (self.folder / "next").replace(self.folder / "warehouse.duckdb")

    def open(self, path, text):
        self.page.goto(self.address + path)
        self.see(text)

    def go(self, title, text):
        open_from_menu(self.page, title)
        self.see(text)

    def see(self, text):
        wait_until_drawn(self.page, text)
        assert self.page.get_by_test_id("stException").all_inner_texts() == []

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label).click()
        self.page.get_by_role("option", name=option).click()

    def card(self, label):
        value = self.page.locator(".card", has=self.page.locator("dt", has_text=label)).locator(".value")
        return figures(value.first.inner_text())

    def row(self, text):
        return self.page.locator("tr", has_text=text).first.locator("td").all_inner_texts()[1:]

    def download(self, label):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=label).click()
        return started.value

    @property
    def filters(self):
        return {name: value for name, (value,) in parse_qs(urlsplit(self.page.url).query).items()}

    def sql(self, text):
        """To the rounding that a page shows."""
        return pytest.approx([float(value) for value in query(self.folder, text)[0]], abs=0.501)


def figures(text):
    return [float(each) for each in re.findall(r"-?\d+\.?\d*", re.sub(r"[,€£$]", "", text).replace("−", "-"))]


@pytest.fixture(autouse=True)
def nothing_leaves_the_machine(request):
    site = request.getfixturevalue("site") if "site" in request.fixturenames else None
    yield
    if site:
        hosts = {urlsplit(url).netloc for url in site.requests if not url.startswith(("data:", "blob:"))}
        assert hosts <= {urlsplit(site.address).netloc}
        sockets = psutil.Process(site.process.pid).net_connections()
        assert {end.ip for each in sockets for end in (each.laddr, each.raddr) if end} == {"127.0.0.1"}
        assert site.faults == []


def test_an_empty_warehouse_gets_advice_and_a_run_then_appears_by_itself(site, group):
    (site.folder / "warehouse.duckdb").unlink(missing_ok=True)
    site.open("", "No results yet")
    site.publish(group)
    site.see("would save $600")
    expect(site.page.locator(".notice.bad")).to_contain_text("2 hotels failed")


def test_every_page_shows_what_sql_says(site, planned):
    site.publish(planned)
    site.open("", "The three plans")
    assert site.card("Like-for-like saving") == site.sql("SELECT saving_after_allowance FROM kpi_portfolio")
    assert site.card("Headcount") == site.sql(
        "SELECT old_headcount, new_headcount + allowance_headcount FROM kpi_portfolio"
    )
    assert site.card("Labour cost") == site.sql(
        "SELECT old_cost, new_cost + allowance_cost FROM kpi_portfolio"
    )
    assert site.card("Shortage hours") == site.sql(
        "SELECT old_short_hours, new_short_hours FROM kpi_portfolio"
    )

    site.go("Hotel", "Productivity")
    saving, _, *costs = site.row("Front office")[:5]
    assert figures(" ".join([saving, *costs])) == site.sql(
        """SELECT saving - allowance_cost, old_cost, optimized_cost, new_cost + allowance_cost
        FROM kpi_department WHERE department = 'front_office'"""
    )

    site.go("Cover", "Demand against people")
    site.choose("Department", "Front office")
    site.see("Front office:")
    site.choose("Plan", "Today")
    site.see("Same team, new roster:")
    today = "WHERE department = 'front_office' AND plan = 'current'"
    shown = site.card("Work needed") + site.card("Shortage hours") + site.card("Idle on duty")
    assert shown == site.sql(f"SELECT sum(required), sum(short_hours), sum(idle_hours) FROM coverage {today}")

    site.go("Roster", "Hours and fairness")
    assert site.filters == {"department": "front_office", "plan": "current"}
    shown = [
        site.page.locator(".rota .shift:is(.early, .late, .night)").count(),
        *site.card("Hours rostered"),
    ]
    assert shown == site.sql(f"SELECT count(*), sum(paid_hours) FROM roster {today}")

    site.go("Forecast", "rooms occupied a day")
    site.choose("Series", "Arrivals")
    site.see("arrivals a day")
    shown = figures(site.page.locator(".answer strong").inner_text())
    assert shown == site.sql("SELECT avg(arrivals) FROM occupancy WHERE is_forecast")

    site.go("Runs and data", "Recent runs")
    shown = figures(site.page.locator(".heading", has_text="How good the rosters are").inner_text())
    assert shown == site.sql("SELECT count(*) FILTER (status = 'optimal'), count(*) FROM solves")


def test_yesterday_shows_what_sql_says_with_the_largest_variance_first(site, planned):
    site.publish(planned)
    site.open("", "is unproven")
    site.go("Yesterday", "The month so far")
    yesterday = "FROM labour_daily WHERE date = '2027-01-03'"
    shown = site.card("Worked hours") + site.card("Standard hours") + site.card("Cost of the hours")
    assert shown == site.sql(f"SELECT sum(worked_hours), sum(standard_hours), sum(worked_cost) {yesterday}")
    first = site.page.locator("tbody tr").first.locator("td").all_inner_texts()
    assert first[0].startswith("Housekeeping")
    assert figures(" ".join(first[1:])) == site.sql(
        f"""SELECT worked_hours, standard_hours, variance_hours, variance_cost {yesterday}
        ORDER BY -abs(variance_hours)"""
    )
    month = site.page.locator("table", has_text="Over budget").locator("tr", has_text="Housekeeping")
    assert figures(" ".join(month.locator("td").all_inner_texts()[1:5])) == site.sql(
        """SELECT cost_so_far, planned_cost, budget_cost_for_days, cost_over_budget
        FROM kpi_month WHERE month = '2027-01-01' AND department = 'housekeeping'"""
    )
    site.choose("Period", "The last 7 days")
    site.see("28 Dec 2026 to 3 Jan 2027")
    assert site.card("Worked hours") == site.sql("SELECT sum(worked_hours) FROM labour_daily")
    site.go("Portfolio", "The three plans")
    report = site.download("Savings report").path().read_text()
    assert "Variances, the largest first" in report and "is unproven" in report


def test_filters_live_in_the_address_and_names_stay_text(site, group):
    site.publish(group)
    site.open("roster?hotel=B&plan=current", "=1+1")
    expect(site.page.locator(".rota")).to_contain_text(MARKUP)
    assert site.page.locator(".innshift :is(b, img, i)").count() == 0
    site.choose("Hotel", "Anchor")
    site.see("Anchor")
    assert site.filters == {"hotel": "A", "plan": "current"}
    site.page.go_back()
    site.see("failed in its last run")
    assert site.filters["hotel"] == "B"
    # The filters that follow the reader to another page make no step of their own.
    site.go("Cover", "Demand against people")
    site.page.wait_for_url("**/cover?*hotel=B*")
    site.page.go_back()
    site.see("Hours and fairness")
    assert urlsplit(site.page.url).path == "/roster"


def test_hotels_with_little_or_nothing_get_a_helpful_page(site, group):
    site.publish(group)
    site.open("portfolio", "would save $600")
    assert site.page.url == site.address
    for page in ("yesterday", "runs", "hotel"):
        site.open(f"{page}?hotel=gone", "no results for the hotel “gone”")
        assert site.page.locator(".innshift :is(table, .card)").count() == 0
    site.choose("Hotel", re.compile("^C$"))
    site.see("has no staff file")
    site.go("Cover", "all the work is covered")
    site.go("Roster", "posts, not people")
    site.choose("Hotel", re.compile("^D$"))
    site.see("It has no figures")
    assert site.row("requests.csv")[1:3] == ["requests.csv", "7"]


def test_downloads_are_the_exported_files(site, group):
    site.publish(group)
    assert CliRunner().invoke(app, ["export", str(site.folder)]).exit_code == 0
    exports = site.folder / "exports"
    site.open("roster?hotel=A", "Hours and fairness")
    rota = site.download("Rota to print")
    assert rota.path().read_bytes() == (exports / "rotas" / rota.suggested_filename).read_bytes()
    with zipfile.ZipFile(site.download("Staff calendars").path()) as calendars:
        assert calendars.read("007.ics") == (exports / "calendars/A/007.ics").read_bytes()
    site.go("Portfolio", "Where the saving is")
    with zipfile.ZipFile(site.download("Tables").path()) as tables:
        assert tables.read("kpi_hotel.csv") == (exports / "tables/kpi_hotel.csv").read_bytes()
    assert b"save $600" in site.download("Savings report").path().read_bytes()


def test_the_roster_page_sets_the_proposal_against_today_or_what_is_posted(site, with_choices):
    site.publish(with_choices)
    site.open("roster?hotel=A", "If someone calls in sick")
    assert site.page.locator(".rota .changed").count() == 3
    expect(site.page.locator(".rota")).to_contain_text("was 18:00-01:30 · group 2")
    gains = site.page.locator(".groups td:nth-child(2) strong").all_inner_texts()
    assert [figures(gain) for gain in gains] == [[1.5], [312]]
    assert site.page.locator(".innshift :is(b, img, i)").count() == 0
    expect(site.page.locator("td", has_text="+$270")).to_contain_text("overtime")
    assert site.download("Changes to today's roster").suggested_filename == "changes-A.xlsx"
    site.choose("Against", "What is posted")
    expect(site.page.locator(".rota .was")).to_have_count(0)
    assert site.page.locator(".rota .changed").count() == 1 and site.filters["against"] == "posted"
    for title in ("Hotel", "Portfolio"):
        site.go(title, "The three plans")
        expect(site.page.locator(".heading", has_text="What the rosters are like to work")).to_be_visible()


def test_a_busy_port_or_a_wrong_folder_is_a_plain_error(tmp_path):
    assert "not a portfolio" in CliRunner().invoke(app, ["dashboard", str(tmp_path)]).output
    (tmp_path / "innshift.toml").touch()
    with socket.create_server(("127.0.0.1", 0)) as busy:
        result = CliRunner().invoke(app, ["dashboard", str(tmp_path), "--port", str(busy.getsockname()[1])])
    assert result.exit_code == 2
    assert "Try another --port" in result.output
