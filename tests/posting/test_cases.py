"""Small synthetic portfolios, each of which once came out wrong."""

import shutil
from datetime import date
from itertools import pairwise
from pathlib import Path

import pytest

from tests.posting.hotel import PostingDesk


@pytest.fixture
def case(tmp_path):
    def copied(name, *as_of):
        desk = PostingDesk(shutil.copytree(Path(__file__).with_name("cases") / name, tmp_path / name))
        return nights(desk, *as_of) if as_of else desk.innshift("run", "--direct")

    return copied


def nights(desk, *dates):
    for as_of in dates:
        desk.innshift("run", "--direct", "--as-of", as_of)
    return desk


def days(desk, person, plan="current"):
    rows = desk.rows(
        f"SELECT day(date) FROM roster WHERE plan = '{plan}' AND employee_id = '{person}' ORDER BY date"
    )
    return [day for (day,) in rows]


def test_a_cancelled_shift_counts_for_nothing(case):
    desk = case("cancelled-shift")
    assert desk.kpi("old_cost") == 5 * 8 * 20 and days(desk, "B", "optimized") == [14]


def test_a_change_of_department_leaves_one_lawful_line(case):
    desk = case("dept-move", "2026-05-10")
    line = desk.rows(
        "SELECT starts_local, ends_local, paid_hours FROM roster WHERE plan = 'optimized' ORDER BY 1"
    )
    assert all((later[0] - earlier[1]).total_seconds() >= 11 * 3600 for earlier, later in pairwise(line))
    assert len(line) == 5 and sum(hours for *_, hours in line) <= 48
    # With five days in the two departments, no further shift is lawful in either.
    reasons = desk.rows("SELECT reason FROM shortages WHERE plan = 'optimized'")
    assert reasons and not any("Max" in reason for (reason,) in reasons)


def test_a_row_of_hours_binds_the_week(case):
    desk = case("hours-ignored", "2026-03-06")
    assert not {7, 8} & {*days(desk, "Dan", "optimized")}
    assert not desk.rows("FROM standby WHERE employee_id = 'Dan' AND date < '2026-03-09'")
    assert (
        desk.value(
            "SELECT sum(paid_hours) FROM roster_in_force "
            "WHERE employee_id = 'Dan' AND source = 'worked' AND date > '2026-03-01'"
        )
        == 45
    )


def test_the_latest_run_is_where_the_next_starts_whatever_its_date(case):
    desk = case("look-ahead", "2026-05-11", "2026-05-13")
    with (desk.folder / "data/h/requests.csv").open("a") as requests:
        requests.write("E3,2026-05-16,day_off\n")
    assert 16 not in days(nights(desk, "2026-05-12", "2026-05-13"), "E3", "optimized")


def test_a_run_for_an_earlier_date_says_so(case):
    desk = case("past-date", "2026-05-11", "2026-04-26")
    assert "earlier as-of date" in desk.output and "earlier date" in desk.innshift("export").output
    assert (
        desk.value("SELECT count(*) FROM roster_in_force WHERE source = 'worked' AND date = '2026-05-10'")
        == 3
    )


def test_a_renamed_hotel_is_noticed_and_its_proposal_stays(case):
    desk = case("renamed", "2026-05-10")
    proposal = "SELECT employee_id, date FROM roster WHERE plan = 'optimized' AND day(date) BETWEEN 12 AND 17"
    before, settings = set(desk.rows(proposal)), desk.folder / "innshift.toml"
    (desk.folder / "data/h").rename(desk.folder / "data/new")
    settings.write_text(settings.read_text().replace("hotels.h", "hotels.new"))
    assert "renamed" in nights(desk, "2026-05-11").output and set(desk.rows(proposal)) == before


def test_someone_sick_from_eleven_keeps_the_morning(case):
    desk = case("sick-at-eleven", "2026-03-01")
    query = "SELECT employee_id = 'Ana', hour(starts_local), hour(ends_local) FROM roster"
    assert set(desk.rows(f"{query} WHERE plan = 'optimized' AND starts_local < '2026-03-02 15:00'")) == {
        (True, 7, 11),
        (False, 11, 15),
    }


def test_nobody_at_work_is_on_standby(case):
    listed = case("standby-not-the-wall", "2026-03-01").rows("SELECT employee_id, date FROM standby")
    assert ("Dan", date(2026, 3, 2)) in listed and not any(who == "Gus" for who, _ in listed)


def test_a_file_of_swaps_removes_nothing_else(case):
    desk = case("swap-file")
    assert days(desk, "A") == days(desk, "B") == [12, 13, 14, 15, 16, 17]


def test_a_file_of_swaps_with_no_date_removes_nothing_else(case, tmp_path):
    desk = case("swap-file-wipes", "2026-03-02")
    assert days(desk, "Ana")[:5] == [3, 4, 5, 6, 7] and days(desk, "Dan")[:3] == [4, 7, 8]
