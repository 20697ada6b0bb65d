from datetime import date

import pytest
from pydantic import ValidationError

from schemas.errors import DataError
from schemas.horizon import Horizon
from schemas.settings.departments import DepartmentSettings
from schemas.settings.shifts import ShiftSettings
from solvers.problems.shifts import ShiftMenu
from tests.solvers.desk import MON, SAT, SUN, TUE, WEEK, WEEKDAYS, Desk

LUNCH = {"name": "lunch", "minutes": 30, "between": ["13:00", "14:00"]}


def offered(day=MON, as_of=date(2027, 1, 3), **settings):
    horizon = Horizon(as_of, 7, "America/New_York")
    menu = ShiftMenu([ShiftSettings(name="s", **settings)], horizon, is_listed=True)
    return {shift.name: shift for shift in menu.on(day)}


def test_shifts_are_generated_from_starts_and_lengths():
    shifts = offered(starts=["06:00", "13:15"], hours=[5, 8.5], latest_end="20:00", breaks=[LUNCH])

    # Only the second spans the whole lunch window. 13:15 plus 8.5 h would pass 20:00.
    assert {name: [pause.starts for pause in shift.breaks] for name, shift in shifts.items()} == {
        "s 06:00-11:00": [],
        "s 06:00-14:30": [(780, 795, 810)],
        "s 13:15-18:15": [],
    }
    assert shifts["s 06:00-14:30"].paid_minutes == 480


def test_breaks_with_overlapping_windows_can_never_overlap():
    breaks = [
        {"minutes": 30, "between_hours": [2, 5]},
        {"minutes": 15, "between_hours": [3, 6], "paid": True},
    ]
    shift = offered(start="08:00", end="16:00", breaks=breaks)["s"]

    meal, coffee = shift.breaks
    assert (meal.starts[0], coffee.starts[-1]) == (10 * 60, 13 * 60 + 45)
    assert meal.starts[-1] + 30 <= coffee.starts[0]
    assert shift.paid_minutes == 450


def test_a_clock_window_after_midnight_follows_the_clocks():
    night = {"start": "23:00", "end": "07:00", "breaks": [{"minutes": 60, "between": ["04:00", "05:00"]}]}
    usual, spring = (offered(SAT, as_of=day, **night)["s"] for day in (date(2027, 1, 3), date(2027, 3, 7)))

    assert [shift.breaks[0].starts[0] - shift.start for shift in (usual, spring)] == [300, 240]


def test_a_start_of_24_00_belongs_to_the_day_that_ends():
    shift = offered(start="24:00", end="08:00")["s"]

    assert (shift.day, shift.start, shift.end, shift.kind) == (MON, 1440, 1920, "night")


@pytest.mark.parametrize(
    ("start", "end", "kind"),
    [("05:00", "13:00", "morning"), ("17:00", "01:00", "afternoon"), ("20:00", "04:00", "night")],
)
def test_a_shifts_kind_follows_from_its_times(start, end, kind):
    assert offered(start=start, end=end)["s"].kind == kind


def test_premiums_are_for_the_hours_that_earn_them(tmp_path):
    desk = Desk(tmp_path, {"s": ("20:00", "04:00")}, "[pay]\nnight_premium = 0.25\nweekend_premium = 0.5")
    desk.employs("A").needs([SUN], "20:00", "04:00").plan()

    # Six of its hours are after 22:00, and four are on Sunday. The engine and the payroll each find that.
    assert desk.totals("premium_cost")[1] == 20 * (6 * 0.25 + 4 * 0.5)
    assert desk.value("SELECT objective FROM solves WHERE plan = 'optimized'") == pytest.approx(160 + 70)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"start": "08:00"}, "either start and end"),
        ({"start": "08:00", "end": "16:00", "hours": [8]}, "either start and end"),
        ({"starts": ["08:00"], "hours": [7.1]}, "quarters"),
        ({"start": "15:00", "end": "23:00", "breaks": [LUNCH]}, "lunch does not fit in 15:00-23:00"),
        ({"start": "08:00", "end": "16:00", "breaks": [{**LUNCH, "minutes": 90}]}, "too short"),
    ],
)
def test_an_impossible_shift_is_refused(settings, message):
    with pytest.raises(ValidationError, match=message):
        ShiftSettings(name="s", **settings)


def test_two_shifts_cannot_share_a_name():
    with pytest.raises(ValidationError, match="two shifts are named"):
        DepartmentSettings(shifts=[{"name": "s", "start": "08:00", "end": "16:00"}] * 2)


def test_joined_overtime_is_paid_at_its_premium(tmp_path):
    desk = Desk(tmp_path, {"day": ("08:00", "16:00", "overtime_hours = [1, 2, 3]")})
    desk.employs("A").needs([MON], "08:00", "18:00").plan()

    assert desk.roster() == {("A", MON, "day+2h")}
    assert desk.totals("cost")[1] == 8 * 20 + 2 * 30


def test_a_person_on_a_break_gives_no_cover(tmp_path):
    desk = Desk(tmp_path, {"day": ("08:00", "16:00", "breaks = [{minutes = 60, between_hours = [3, 5]}]")})
    desk.employs("A").needs([MON]).plan()

    assert desk.totals("short_hours")[1:] == (1, 0)
    assert len({at for (at,) in desk.rows("SELECT starts_at FROM breaks WHERE plan = 'right_sized'")}) == 2


def test_shifts_keep_to_their_weekdays_and_roles(tmp_path):
    shifts = {
        "day": ("08:00", "16:00", 'weekdays = ["monday"]'),
        "bags": ("08:00", "16:00", 'roles = ["porter"]'),
    }
    desk = Desk(tmp_path, shifts, "[departments.front_office.roles.porter]")
    desk.employs("A").needs([MON, TUE]).plan()

    assert desk.roster() == {("A", MON, "day")}


def test_a_person_with_two_roles_fills_either(tmp_path):
    desk = Desk(tmp_path, settings="[departments.front_office.roles.porter]")
    desk.employs("A", other_roles="porter").needs([MON]).needs([TUE], role="porter").plan()

    assert desk.rows("SELECT role FROM roster WHERE plan = 'optimized' ORDER BY date") == [
        ("receptionist",),
        ("porter",),
    ]


def test_by_default_one_person_at_a_time_keeps_a_desk_open(tmp_path):
    desk = Desk(tmp_path, {}).needs(WEEK, "00:00", "24:00").plan()

    assert desk.totals("rostered_hours")[2] == 168
    assert desk.totals("headcount")[2] == 5


def test_the_hotels_own_shifts_join_the_defaults(tmp_path):
    desk = Desk(tmp_path, {}).employs("A", hours=40).works("A", WEEKDAYS, "05:30", "13:30")
    desk.needs(WEEKDAYS, "05:30", "13:30").plan()

    assert desk.roster() == {("A", day, "05:30-13:30") for day in WEEKDAYS}


def test_a_pin_to_no_shift_names_its_row(tmp_path):
    desk = Desk(tmp_path).employs("A").needs([MON]).asks("A", "pin", [MON], "dya")

    with pytest.raises(DataError, match=r"requests.csv, row 2.*dya"):
        desk.plan()
