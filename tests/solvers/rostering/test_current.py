import pytest

from tests.solvers.desk import FRI, MON, ROUND_THE_CLOCK, SUN, THU, TUE, WED, WEEK, WEEKDAYS, Desk

LAST_WEEKDAYS = range(-7, -2)


def test_the_last_full_week_repeats(tmp_path):
    desk = Desk(tmp_path).employs("A", hours=40).works("A", LAST_WEEKDAYS).needs(WEEKDAYS).plan(days=14)

    assert desk.roster("current") == {("A", day, "day") for day in (*WEEKDAYS, *range(7, 12))}
    assert "repeats its last full week" in desk.warnings()


def test_days_after_a_roster_ends_are_not_empty(tmp_path):
    desk = Desk(tmp_path).employs("AB", hours=40).works("A", LAST_WEEKDAYS).works("B", [MON, TUE])
    desk.needs(WEEKDAYS).plan()

    assert desk.roster("current") == {("AB"[day <= TUE], day, "day") for day in WEEKDAYS}
    assert desk.totals("short_hours")[0] == 0


def test_days_with_neither_roster_nor_demand_make_no_saving(tmp_path):
    desk = Desk(tmp_path).employs("A").works("A", WEEKDAYS).needs(WEEKDAYS).plan(days=14)

    assert desk.totals("cost") == (800, 800, 800)


def test_a_day_lost_from_the_export_is_not_empty(tmp_path):
    desk = Desk(tmp_path).employs("A", hours=40).needs(WEEKDAYS)
    desk.works("A", [day for day in range(-21, 5) if day % 7 < 5 and day != WED]).plan()

    assert desk.totals("short_hours")[0] == 0


def test_a_repeated_shift_gives_way_to_leave(tmp_path):
    desk = Desk(tmp_path).employs("A", hours=40).works("A", LAST_WEEKDAYS).asks("A", "leave", [WED])
    desk.needs(WEEKDAYS).plan()

    assert desk.totals("cost")[0] == 800
    assert desk.rows("SELECT rule FROM violations") == []


@pytest.mark.parametrize("rostered", [[], [MON, TUE]])
def test_without_a_roster_old_is_contract_hours_and_its_shortage_unknown(tmp_path, rostered):
    desk = Desk(tmp_path).employs("A", hours=40).works("A", rostered).needs(WEEKDAYS).plan()

    assert desk.totals("cost")[0] == 800
    assert desk.totals("short_hours") == (None, 0, 0)
    assert desk.rows("SELECT * FROM shortages") == []


def test_a_roster_that_leaves_most_people_out_shows_no_shortage_for_them(tmp_path):
    desk = Desk(tmp_path).employs("ABC", hours=40).works("A", WEEKDAYS).needs(WEEKDAYS, people=3).plan()

    assert desk.totals("short_hours")[0] is None
    assert "no rows for B, C" in desk.warnings()


def test_todays_breaches_are_listed_and_its_overtime_priced(tmp_path):
    desk = Desk(tmp_path).employs("A", hours=40).works("A", range(6)).needs(range(6)).plan()

    assert desk.rows("SELECT plan, rule FROM violations") == [("current", "max_days_per_week")]
    assert desk.totals("cost")[0] == 40 * 20 + 8 * 30


def test_todays_breaks_fall_where_they_cost_no_cover(tmp_path):
    desk = Desk(tmp_path).employs("AB").works("AB", [MON], break_minutes=30)
    # Only 09:00 to 10:00 leaves one of the two free.
    desk.needs([MON], "08:00", "16:00").needs([MON], "08:00", "09:00").needs([MON], "10:00", "16:00").plan()

    assert desk.totals("short_hours")[0] == 0
    assert desk.totals("rostered_hours")[0] == 15


def test_an_unknown_last_night_is_no_shortage_in_any_plan(tmp_path):
    desk = Desk(tmp_path, ROUND_THE_CLOCK).employs("A").works("A", [MON], "07:00", "15:00")
    desk.needs([MON], "00:00", "15:00", people=1).plan()

    assert desk.totals("short_hours") == (0, 0, 0)
    assert desk.totals("cost") == (160, 160, 160)
    assert "up to 07:00" in desk.warnings()


def test_an_unknown_last_night_hides_no_hour_that_no_shift_covers(tmp_path):
    desk = Desk(tmp_path, {"night": ("22:00", "06:00"), "early": ("07:00", "15:00")})
    desk.needs([MON], "00:00", "15:00").plan()

    assert desk.rows("SELECT starts_at, short_hours FROM shortages") == [(desk.at(MON, 6), 1)]


def test_a_night_that_nobody_worked_is_short_in_every_plan(tmp_path):
    desk = Desk(tmp_path, ROUND_THE_CLOCK).employs("A").works("A", range(SUN - 11, MON), "07:00", "15:00")
    desk.needs([MON], "00:00", "07:00").plan()

    assert desk.totals("short_hours") == (7, 7, 7)


def test_history_counts_towards_the_weekly_limit(tmp_path):
    desk = Desk(tmp_path).employs("A").works("A", [MON, TUE, WED]).needs(WEEK).plan(days=4, first=THU)

    assert len(desk.roster()) == 2


def test_a_role_with_no_demand_is_carried_and_saves_nothing(tmp_path):
    desk = Desk(tmp_path, settings="[departments.front_office.roles.manager]")
    desk.employs("A", hours=40).employs("M", 30, 40, role="manager").needs(WEEKDAYS)
    desk.works("AM", WEEKDAYS).plan()

    assert desk.totals("cost") == (2000, 2000, 2000)
    assert desk.totals("headcount") == (2, 2, 2)
    assert ("M", FRI, "day") in desk.roster("right_sized")
    assert "carries M unchanged" in desk.warnings()


def test_leave_in_the_repeated_week_is_pointed_out(tmp_path):
    desk = Desk(tmp_path).employs("A", hours=40).employs("B").asks("A", "leave", LAST_WEEKDAYS)
    desk.works("B", LAST_WEEKDAYS).needs(WEEKDAYS).plan()

    assert "holds leave of A" in desk.warnings()


def test_a_department_with_demand_and_no_staff_borrows_the_hotels_rate(tmp_path):
    desk = Desk(tmp_path).needs(WEEKDAYS)
    desk.add("staff", employee_id="S", department="spa", role="therapist", hourly_rate=25, contract_hours=40)
    desk.plan()

    assert desk.totals("cost") == (1000, 1000, 2000)
    assert desk.totals("short_hours") == (40, 40, 0)
    assert desk.parts() == {"cover_added": -1000}
