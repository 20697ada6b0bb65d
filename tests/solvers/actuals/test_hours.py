"""Which hours count as worked, what they cost, and who is heading for overtime."""

from dataclasses import replace
from datetime import date

import polars as pl
import pytest

from schemas.horizon import Horizon
from solvers.actuals.past import read_past
from solvers.actuals.pricing import priced_weeks
from tests.solvers.desk import FRI, MON, SAT, SUN, THU, TUE, WED, Desk
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel

DESK = {"department": "front_office", "role": "receptionist"}


def record(desk, as_of=SUN, earlier=None):
    desk.write()
    hotel = load_settings(desk.folder).hotels["H"].model_copy(update={"as_of": desk.date(as_of)})
    inputs = replace(read_hotel(desk.folder, "H", hotel), recorded_hours=earlier)
    assert inputs.errors == ()
    past = read_past(inputs, hotel, Horizon(hotel.as_of, 7, hotel.timezone))
    return priced_weeks(past.hours, inputs, hotel, hotel.as_of)[0]


def by_day(desk, rows, column="hours", **only):
    sums = rows.filter(is_worked=True, **only).group_by("date").agg(pl.col(column).sum())
    return {(day - desk.monday).days: float(amount) for day, amount in sums.iter_rows()}


def test_a_week_is_priced_with_its_overtime_premiums_and_unworked_contract_hours(tmp_path):
    desk = Desk(tmp_path, settings="[pay]\nweekend_premium = 0.25\non_costs = 0.1").employs("AB", hours=40)
    rows = record(desk.works("A", range(6)).works("B", [SUN], end="12:30", break_minutes=30))
    assert by_day(desk, rows) == {**dict.fromkeys(range(6), 8), SUN: 4}
    assert rows["overtime_hours"].sum() == pytest.approx(8)
    # At 22 an hour: 52 hours, half as much again for 8, and a quarter more for 12. B is owed 36 more.
    assert rows["worked_cost"].sum() == 22 * (52 + 4 + 3)
    assert rows["paid_cost"].sum() == 22 * (52 + 4 + 3 + 36)


def test_a_night_when_the_clocks_go_back_has_nine_hours(tmp_path):
    desk = Desk(tmp_path, monday=date(2026, 10, 19)).employs("A").works("A", [SAT], "23:00", "07:00")
    assert by_day(desk, record(desk)) == {SAT: 9}


def test_the_hours_file_outranks_the_roster_which_becomes_the_schedule(tmp_path):
    desk = Desk(tmp_path).employs("A").works("A", [MON, TUE])
    desk.add("hours", [MON], hours=10, overtime_hours=2, **DESK).add("hours", [WED], hours=5, cost=77, **DESK)
    rows = record(desk)
    assert by_day(desk, rows) == {MON: 10, TUE: 8, WED: 5}
    assert by_day(desk, rows, "worked_cost") == {MON: 20 * (10 + 1), TUE: 160, WED: 77}
    assert rows.filter(is_worked=False)["hours"].sum() == 8


def test_a_day_off_is_none_but_a_missing_day_or_cell_is_unknown(tmp_path):
    desk = Desk(tmp_path).employs("AB").employs("M", role="manager")
    desk.add("hours", [MON, TUE, THU], employee_id="A", hours=8).add(
        "hours", [THU], employee_id="B", hours=""
    )
    rows = record(desk.add("hours", [MON], employee_id="M", hours=6))
    assert by_day(desk, rows, role="receptionist") == {MON: 8, TUE: 8}
    assert by_day(desk, rows, role="manager") == {MON: 6, TUE: 0, THU: 0}


def test_a_shift_on_a_day_of_leave_was_not_worked(tmp_path):
    desk = Desk(tmp_path).employs("AB").works("AB", [MON]).asks("B", "leave", [MON])
    assert by_day(desk, record(desk)) == {MON: 8}


def test_a_day_in_two_roles_is_one_day_to_the_payroll(tmp_path):
    desk = Desk(tmp_path).employs("A", other_roles="porter")
    for role in ("receptionist", "porter"):
        desk.add("hours", range(5), employee_id="A", role=role, hours=5)
    rows = record(desk)
    assert (rows["overtime_hours"].sum(), rows["worked_cost"].sum()) == (pytest.approx(10), 20 * (50 + 5))


def test_rows_after_the_as_of_date_are_not_worked(tmp_path):
    desk = Desk(tmp_path).employs("A").works("A", [MON, TUE]).add("hours", [WED], hours=8, **DESK)
    assert by_day(desk, record(desk, as_of=MON)) == {MON: 8}


def test_a_week_exported_a_day_at_a_time_still_has_its_overtime(tmp_path):
    desk, stored = Desk(tmp_path).employs("A"), None
    for day in range(6):
        desk.files["roster"] = []
        stored = record(desk.works("A", [day]), day, stored)
    assert (stored["hours"].sum(), stored["overtime_hours"].sum()) == (48, pytest.approx(8))


def test_a_leaver_keeps_the_department_and_price_of_the_record(tmp_path):
    desk = Desk(tmp_path).employs("A").employs("L", rate=30).works("AL", [MON])
    desk.add(
        "staff", employee_id="T", department="engineering", role="technician", hourly_rate=9, contract_hours=0
    )
    stored = record(desk)
    del desk.files["staff"][1]
    assert by_day(desk, record(desk, earlier=stored), "worked_cost", department="front_office") == {MON: 400}
    assert by_day(desk, record(desk), department="unknown") == {MON: 8}


def test_a_pay_rise_leaves_old_weeks_alone_unless_their_hours_change(tmp_path):
    desk = Desk(tmp_path).employs("A").works("A", [MON, 7, 63])
    stored = record(desk, 63)
    desk.files["staff"][0]["hourly_rate"] = 25
    desk.files["roster"][1]["end"] = "12:00"
    assert by_day(desk, record(desk, 63, stored), "worked_cost") == {7: 100, 63: 200}


def test_overtime_risk_names_who_could_lawfully_take_a_shift(tmp_path):
    desk = Desk(tmp_path).needs(range(7)).employs("AFL").employs("C", rate=25).employs("D", rate=15)
    desk.employs("M", role="manager").asks("L", "unavailable", [THU, FRI])
    desk.works("A", range(5)).works("F", [MON, TUE, WED, SAT, SUN]).works("CDLM", [MON])
    desk.add("hours", [MON, TUE, WED], employee_id="A", hours=10).add(
        "hours", [MON, TUE, WED], employee_id="F", hours=8
    )
    desk.plan(first=THU, days=4)
    columns = (
        "employee_id, worked_hours, scheduled_hours, threshold_hours, overtime_hours, shift_date, could_take"
    )
    # F has 40 hours already, L cannot come, and M is no receptionist.
    assert desk.rows(f"SELECT {columns} FROM overtime_risk") == [("A", 30, 16, 40, 6, desk.date(FRI), "D; C")]


def test_past_days_are_priced_on_the_terms_that_held_then(tmp_path):
    desk = Desk(tmp_path).employs("A", valid_from="").employs("A", rate=30, valid_from="2027-01-06")
    desk.employs("L", hours=40, rate=10, end_date="2027-01-04").works("L", [MON])
    desk.works("A", [TUE, WED], "08:00", "12:00").works("A", [WED], "17:00", "20:00")
    rows = record(desk)
    assert by_day(desk, rows) == {MON: 8, TUE: 4, WED: 7}
    assert by_day(desk, rows, "worked_cost") == {MON: 80, TUE: 80, WED: 210}
    assert rows["paid_cost"].sum() == 370


@pytest.mark.parametrize(
    ("law", "hours", "stated", "overtime", "premium_hours"),
    [
        ("FR", [8, 8, 8, 8, 7], [0, 0, 0, 0, 4], 4, 4 * 0.1),
        ("FR", [9, 9, 9, 9, 8], [0, 0, 0, 1, 8], 9, 4 * 0.1 + 4 * 0.2 + 1 * 0.5),
        ("FR", [9, 7], [2, 0], 2, 2 * 0.1),  # the hotel pays overtime that the law does not ask
        ("US-CA", [13, 9], [5, 1], 6, 5 * 0.5 + 1 * 1.0),
        ("US", [8] * 6, ["", "", "", "", "", 8], 8, 8 * 0.5),
        ("US", [8] * 6, [0, 0, 0, 0, 0, ""], 8, 8 * 0.5),
        ("US", [8] * 6, [0] * 6, 0, 0),
    ],
)
def test_stated_overtime_is_paid_once_and_by_its_tiers(tmp_path, law, hours, stated, overtime, premium_hours):
    desk = Desk(tmp_path, settings=f'law = "{law}"').employs("A")
    for day, (worked, extra) in enumerate(zip(hours, stated, strict=True)):
        desk.add("hours", [day], employee_id="A", hours=worked, overtime_hours=extra)
    rows = record(desk)
    assert rows["overtime_hours"].sum() == pytest.approx(overtime)
    assert float(rows["worked_cost"].sum()) == pytest.approx(20 * (sum(hours) + premium_hours))


def test_a_total_earns_the_first_tier_and_the_premiums_of_its_whole_day(tmp_path):
    pay = "pay.weekend_premium = 0.5\npay.holiday_premium = 1\npay.night_premium = 0.25"
    desk = Desk(tmp_path, settings=f'law = "FR"\n{pay}\nholidays.dates = [2027-01-05]').employs("A")
    desk.add("hours", [MON], hours=10, overtime_hours=2, **DESK).add("hours", [TUE, SAT], hours=8, **DESK)
    assert by_day(desk, record(desk), "worked_cost") == {MON: 200 + 2 * 2, TUE: 2 * 160, SAT: 1.5 * 160}


@pytest.mark.parametrize(("hours", "at_night"), [(8, 8), (6, 6), (10, 8)])
def test_hours_with_no_times_begin_when_the_rostered_shift_did(tmp_path, hours, at_night):
    desk = Desk(tmp_path, settings="pay.night_premium = 0.25").employs("A")
    desk.works("A", [MON], "22:00", "06:00").add("hours", [MON], employee_id="A", hours=hours)
    assert by_day(desk, record(desk), "worked_cost") == {MON: 20 * hours + 5 * at_night}


def test_hours_with_no_times_keep_the_rostered_split(tmp_path):
    desk = Desk(tmp_path, settings="pay.split_shift_pay = { hours = 1 }").employs("A")
    desk.works("A", [MON, TUE], "07:00", "10:00").works("A", [MON, TUE], "15:00", "18:00")
    desk.add("hours", [MON], employee_id="A", hours=7).add("hours", [TUE], employee_id="A", hours=3)
    assert by_day(desk, record(desk), "worked_cost") == {MON: 20 * (7 + 1), TUE: 20 * 3}


def test_night_pay_that_cannot_be_known_is_named(tmp_path):
    desk = Desk(tmp_path, settings="pay.night_premium = 0.25").employs("A").needs(range(7))
    desk.works("A", [MON]).add("hours", [MON], employee_id="A", hours=8)
    desk.add("hours", [TUE], hours=8, cost=170, **DESK)
    assert "night pay" not in desk.plan(first=THU, days=1).warnings()
    assert "night pay" in desk.add("hours", [WED], hours=8, **DESK).plan(first=THU, days=1).warnings()


def test_someone_just_off_a_night_cannot_take_the_morning(tmp_path):
    desk = Desk(tmp_path).needs(range(7)).employs("ACN").works("A", range(4)).works("C", [MON])
    desk.works("N", [WED], "23:00", "07:00").add("hours", [WED], employee_id="N", hours=8)
    desk.add("hours", [MON, TUE, WED], employee_id="A", hours=12).plan(first=THU, days=1)
    assert desk.rows("SELECT employee_id, could_take FROM overtime_risk") == [("A", "C")]


def test_a_day_rostered_in_another_role_counts_once(tmp_path):
    desk = Desk(tmp_path).employs("A", other_roles="porter").works("A", [MON], role="porter")
    desk.works("A", [TUE], end="12:00", role="porter").works("A", [TUE], "13:00", "17:00", role="")
    rows = record(desk.add("hours", [MON, TUE], employee_id="A", hours=9))
    assert by_day(desk, rows) == {MON: 9, TUE: 9}
    assert by_day(desk, rows, role="porter")[MON] == 9
