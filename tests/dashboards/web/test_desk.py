"""A manager's day in a real browser, from signing in to the next night: at a desk, then on a phone."""

import os
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from dashboards.access.links import invite
from schemas.settings.access import Grant
from tests.dashboards.builders import MARKUP
from tests.dashboards.web import browser
from tests.flows.portfolios import run
from tests.warehouse.builders import query

PATIENCE_MS = 90_000
MONDAY = date(2027, 1, 4)
SCREENS = {
    "desk": {"viewport": {"width": 1400, "height": 1000}},
    "phone": {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True},
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A synthetic inn. Ana cleans on weekdays, and Bea at the weekend. The others are casuals."""
    if not browser.find_chromium():
        (pytest.fail if os.environ.get("INNSHIFT_REQUIRE_BROWSER") == "1" else pytest.skip)(
            browser.NO_BROWSER
        )
    folder = tmp_path_factory.mktemp("inn")
    days = [MONDAY + timedelta(days=day) for day in range(-7, 21)]
    people = {"H1": ("Ana", 14, 40), "H2": ("Bea", 14, 16), "H3": ("Cy", 18, 0), "H4": (MARKUP, 25, 0)}
    files = {
        "innshift.toml": [
            'rooms = 20\ntimezone = "Europe/Lisbon"\nlaw = "PT"\n[hotels.inn]',
            '[[hotels.inn.departments.housekeeping.shifts]]\nname = "day"\nstart = "08:00"\nend = "17:00"',
            'breaks = [{ name = "lunch", minutes = 60, between_hours = [4, 5] }]',
        ],
        "data/inn/occupancy.csv": [
            "date,rooms_occupied,arrivals,departures",
            *(f"{day},9,3,3" for day in days),
        ],
        "data/inn/staff.csv": ["employee_id,name,department,role,hourly_rate,contract_hours"]
        + [
            f"{key},{name},housekeeping,room_attendant,{rate},{hours}"
            for key, (name, rate, hours) in people.items()
        ],
        "data/inn/roster.csv": ["employee_id,date,start,end"]
        + [f"{'H1' if day.weekday() < 5 else 'H2'},{day},08:00,17:00" for day in days[:7]]
        + [f"H4,{days[4]},08:00,17:00"],
    }
    (folder / "data/inn").mkdir(parents=True)
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines))
    night(folder)
    with browser.dashboard(folder) as (address, _), browser.chromium() as chromium:
        yield folder, address, chromium


def night(folder, later=0):
    result = run(
        folder, "--as-of", MONDAY + timedelta(days=later - 1), "--days", 14 - later, "--time-limit", 2
    )
    assert result.exit_code == 0, result.output


class Screen:
    def __init__(self, site, kind, name, may):
        self.folder, self.address, chromium = site
        self.page, self.faults = chromium.new_page(**SCREENS[kind]), []
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.on("pageerror", lambda fault: self.faults.append(fault))
        token = invite(self.folder, name, Grant(hotels=("inn",), departments=("housekeeping",), may=may))
        self.page.request.get(f"{self.address}?token={token}")

    def open(self, path, text):
        self.page.goto(self.address + path)
        self.see(text)

    def see(self, text):
        expect(self.page.get_by_test_id("stMain")).to_contain_text(text, timeout=PATIENCE_MS)
        assert not self.faults and not self.page.get_by_test_id("stException").count()
        assert self.page.evaluate(
            "[...document.querySelectorAll('.panel')].every(each => each.scrollWidth <= each.clientWidth + 2)"
        )

    def click(self, name, then=None):
        self.page.locator(".panel:not([aria-busy])").get_by_role("button", name=name).first.click()
        if then:
            self.see(then)

    def write(self, cell, text, then):
        self.click(cell)
        self.page.get_by_label("Hours").fill(text)
        self.click("Save", then)

    def worked(self, day):
        when = MONDAY + timedelta(day)
        sql = f"SELECT employee_id FROM roster_in_force WHERE source = 'posted' AND date = '{when}'"
        return sorted(who for (who,) in query(self.folder, sql))


@pytest.mark.parametrize(("kind", "week"), [("desk", 0), ("phone", 1)])
def test_from_signing_in_through_editing_posting_and_a_sick_call_to_the_next_night(site, kind, week):
    maria, first = Screen(site, kind, f"Maria {kind}", ("see_pay", "post")), 7 * week
    maria.open(f"roster?week={MONDAY + timedelta(first)}", "is ready to post")
    assert not maria.page.locator(".panel :is(b, img)").count()

    maria.write("Ana, Tue", "15:00-24:00", then="Rest between shifts · CT art. 214")
    maria.click("Post the week", then="Not posted")
    maria.write("Ana, Tue", "OFF", then="is ready to post")
    maria.click("Fill the gaps", then="changed to fill the gaps")

    # A night publishes while a day is being changed.
    maria.click("Ana, Wed")
    maria.page.get_by_label("Colleague").select_option(label="Cy (Off)")
    night(maria.folder, later=week)
    maria.click("Give away")
    expect(maria.page.get_by_role("button", name="Cy, Wed")).to_contain_text(
        "08:00-17:00", timeout=PATIENCE_MS
    )
    maria.click("Post the week", then=f"Maria {kind} posted Housekeeping")
    assert maria.worked(first + 2) == ["H3"] and maria.worked(first + 1) not in ([], ["H1"])

    maria.open(f"today?day={MONDAY + timedelta(first + 3)}", "3 check-outs and 6 stay-overs")
    maria.click("Ana", then="Who could stand in?")
    maria.click("Cy", then="+€144")  # 8 paid hours at 18
    maria.click("Post it", then="Cy, your rota")
    expect(maria.page.locator(".rounds")).to_contain_text("Cy", timeout=PATIENCE_MS)
    with maria.page.expect_download() as sheet:
        maria.page.get_by_role("button", name="Morning sheet").click()
    assert b"Room numbers" in sheet.value.path().read_bytes()

    night(maria.folder, later=1)
    assert maria.worked(first + 2) == maria.worked(first + 3) == ["H3"]
    assert ("H1", MONDAY + timedelta(first + 3), "sick") in query(
        maria.folder, "SELECT employee_id, date, kind FROM absences"
    )
    maria.page.close()


def test_someone_who_may_not_post_is_given_no_editor(site):
    reader = Screen(site, "phone", "Rui", ())
    for path, text in (("roster", "Hours and fairness"), ("today", "and not post it")):
        reader.open(path, text)
        assert not reader.page.locator(".panel").count()
