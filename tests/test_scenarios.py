"""Situations that trip scheduling tools, each through the command line and the published views."""

from collections import Counter
from datetime import date

import pytest

from tests.solvers.desk import (
    FRI,
    MON,
    NIGHT,
    ROUND_THE_CLOCK,
    SAT,
    SUN,
    THU,
    TUE,
    WED,
    WEEK,
    WEEKDAYS,
    Desk,
)


def test_a_shift_over_midnight_covers_both_days(tmp_path):
    desk = Desk(tmp_path, {"night": ("22:00", "06:00")}).employs("A").needs([MON], "22:00", "06:00").run()

    assert desk.rows("SELECT date, starts_at, ends_at, paid_hours FROM roster WHERE plan = 'optimized'") == [
        (desk.date(MON), desk.at(MON, 22), desk.at(TUE, 6), 8)
    ]
    covered = desk.rows("SELECT starts_at FROM coverage WHERE plan = 'optimized' AND on_duty = 1 ORDER BY 1")
    assert covered == [
        (desk.at(MON, 22),),
        (desk.at(MON, 23),),
        *((desk.at(TUE, hour),) for hour in range(6)),
    ]
    assert desk.kpi("optimized_short_hours") == 0


def test_last_nights_shift_covers_the_first_morning(tmp_path):
    desk = Desk(tmp_path, {**NIGHT, "small": ("00:00", "08:00")}).employs("AB")
    desk.works("A", [SUN - 7], "23:00", "07:00").needs([MON], "00:00", "07:00").run()

    assert desk.rows("SELECT * FROM roster WHERE plan <> 'current'") == []
    assert desk.kpi("old_short_hours, optimized_short_hours, new_short_hours") == (0, 0, 0)


def test_leave_bars_a_shift_that_runs_into_it(tmp_path):
    desk = Desk(tmp_path, {"night": ("22:00", "06:00"), "late": ("16:00", "24:00")}).employs("A")
    # The night would cover 8 of these 10 hours, and the late shift covers 4.
    desk.needs([MON], "20:00", "06:00").asks("A", "leave", [TUE]).run()

    assert desk.roster() == {("A", MON, "late")}
    assert desk.kpi("optimized_short_hours") == 6


@pytest.mark.parametrize(("monday", "paid", "slots"), [(date(2027, 3, 8), 7, 23), (date(2027, 11, 1), 9, 25)])
def test_hours_are_paid_as_elapsed_when_the_clocks_change(tmp_path, monday, paid, slots):
    desk = Desk(tmp_path, NIGHT, monday=monday, timezone="America/New_York").employs("A")
    desk.needs([SAT], "23:00", "07:00").run()

    assert desk.rows("SELECT paid_hours FROM roster WHERE plan <> 'current'") == [(paid,), (paid,)]
    assert desk.kpi("optimized_cost, optimized_short_hours") == (20 * paid, 0)
    sunday = f"(starts_at AT TIME ZONE 'America/New_York')::DATE = '{desk.date(SUN)}'"
    assert desk.value(f"SELECT count(*) FROM demand WHERE {sunday}") == slots


def test_too_few_people_gives_a_roster_and_a_reason(tmp_path):
    desk = Desk(tmp_path).employs("AB", hours=40).needs(WEEK, people=2).run()

    assert len(desk.roster()) == 10
    assert desk.kpi("optimized_short_hours, new_short_hours, new_headcount") == (32, 0, 3)
    reasons = desk.rows("SELECT reason FROM shortages WHERE plan = 'optimized'")
    assert reasons
    assert all("max_days_per_week" in reason for (reason,) in reasons)


def test_an_hour_that_no_shift_covers_is_short(tmp_path):
    desk = Desk(tmp_path, {"early": ("07:00", "15:00")}).employs("A").needs([MON], "06:00", "15:00").run()

    assert desk.roster() == {("A", MON, "early")}
    for plan in ("optimized", "right_sized"):
        [shortage] = desk.rows(f"SELECT starts_at, short_hours, reason FROM shortages WHERE plan = '{plan}'")
        assert shortage[:2] == (desk.at(MON, 6), 1)
        assert "no shift covers" in shortage[2]


@pytest.mark.parametrize("evening", [SUN - 7, TUE, SUN], ids=["from history", "mid-week", "into a new week"])
def test_rest_bars_an_early_start_after_a_late_end(tmp_path, evening):
    shifts = {"late": ("15:00", "23:00"), "early": ("07:00", "15:00"), "mid": ("10:00", "18:00")}
    desk = Desk(tmp_path, shifts).employs("A").needs([evening + 1], "07:00", "15:00")
    if evening < MON:
        desk.works("A", [evening], "15:00", "23:00")
    else:
        desk.asks("A", "pin", [evening], "late")
    desk.run(days=14)

    assert ("A", evening + 1, "mid") in desk.roster()
    assert desk.kpi("optimized_short_hours") == 3


def test_weekends_alternate_with_the_last_one(tmp_path):
    desk = Desk(tmp_path, settings="[rules]\nalternate_weekends = true").employs("A", 15).employs("B", 25)
    desk.works("A", [SAT - 7, SUN - 7]).needs([SAT, SUN]).run()

    assert desk.roster() == {("B", SAT, "day"), ("B", SUN, "day")}


@pytest.mark.parametrize("frozen_days", [0, 3])
def test_sickness_moves_one_shift_and_nothing_else_moves(tmp_path, frozen_days):
    desk = Desk(tmp_path, settings=f"[replanning]\nfrozen_days = {frozen_days}\npost_automatically = true")
    desk.employs("A", 20).employs("B", 21).needs(WEEKDAYS).run()
    posted = desk.roster()
    assert posted == {("A", day, "day") for day in WEEKDAYS}

    # Another time limit makes it a new solve of the same input.
    assert desk.run("--time-limit", 11).roster() == posted
    assert desk.rows("SELECT * FROM roster_changes") == []

    desk.asks("A", "unavailable", [WED]).run()
    assert desk.roster() ^ posted == {("A", WED, "day"), ("B", WED, "day")}
    assert desk.rows("SELECT employee_id, old_shift, new_shift, cause FROM roster_changes ORDER BY 1") == [
        ("A", "day", None, "unavailable"),
        ("B", None, "day", "covers for A (unavailable)"),
    ]


def test_a_pin_holds_though_someone_cheaper_is_free(tmp_path):
    def desk(name):
        return Desk(tmp_path / name).employs("A", 25).employs("B", 20).needs([MON])

    free, pinned = desk("free").run(), desk("pinned").asks("A", "pin", [MON], "day").run()

    assert (free.roster(), pinned.roster()) == ({("B", MON, "day")}, {("A", MON, "day")})
    assert (free.kpi("optimized_cost"), pinned.kpi("optimized_cost")) == (160, 200)


def test_a_pin_on_leave_is_an_error_naming_both_rows(tmp_path):
    desk = Desk(tmp_path).employs("A").needs([MON]).asks("A", "leave", [TUE]).asks("A", "pin", [TUE], "day")
    desk.run(exit_code=1)

    assert all(part in desk.output for part in ("requests.csv", "row 2", "row 3"))


def test_alike_people_share_the_shifts(tmp_path):
    desk = Desk(tmp_path).employs("ABCDEFG").needs(range(6), people=2).run()

    assert sorted(Counter(person for person, _, _ in desk.roster()).values()) == [1, 1, 2, 2, 2, 2, 2]


@pytest.mark.parametrize(("kind", "rostered"), [("leave", 24), ("unavailable", 40)])
def test_leave_counts_towards_the_contract_and_unavailability_does_not(tmp_path, kind, rostered):
    desk = Desk(tmp_path).employs("A", hours=40).needs(WEEK).asks("A", kind, [MON, TUE]).run()

    assert desk.value("SELECT sum(paid_hours) FROM roster WHERE plan = 'optimized'") == rostered
    assert desk.kpi("optimized_cost") == 800


def test_idle_contract_hours_are_no_saving_until_the_team_changes(tmp_path):
    desk = Desk(tmp_path).employs("A", hours=40).employs("B", hours=16).needs(WEEKDAYS).run()

    assert desk.kpi("old_cost, optimized_cost, optimized_saving") == (1120, 1120, 0)
    assert desk.kpi("new_cost, saving, old_headcount, new_headcount") == (800, 320, 2, 1)


def test_days_off_lie_together_in_a_repeating_week(tmp_path):
    desk = Desk(tmp_path, settings="repeating = true\n[rules]\ndays_off_together = true")
    desk.employs("ABCDEFG", hours=40).needs(WEEK, people=5).run()

    roster = desk.roster()
    days_off = [{day for day in WEEK if (person, day, "day") not in roster} for person in "ABCDEFG"]
    # Two off each day leaves one way: each pair of neighbouring days, Sunday and Monday too, once.
    assert sorted(map(sorted, days_off)) == sorted(sorted({day, (day + 1) % 7}) for day in WEEK)


def test_an_unknown_employee_fails_that_hotel_alone(tmp_path):
    desk = Desk(tmp_path).employs("A").needs([MON])
    desk.write("Sound")
    desk.asks("A", "day_off", [THU]).asks("E999", "leave", [FRI]).run(exit_code=1)

    error = desk.value("SELECT error FROM runs WHERE hotel_id = 'H'")
    assert all(part in error for part in ("requests.csv", "row 3", "E999"))
    assert desk.rows("SELECT hotel_id, optimized_cost FROM kpi_hotel") == [("Sound", 160)]


def test_a_solve_that_runs_out_of_time_still_gives_a_checked_roster(tmp_path):
    shifts = {f"at {hour}": (f"{hour:02}:00", f"{hour + 8:02}:00") for hour in range(6, 16)}
    desk = Desk(tmp_path, shifts, "[rules]\nmin_days_in_a_row = 2\ndays_off_together = true")
    for number in range(40):
        desk.employs([f"E{number}"], 15 + number * 0.37, (0, 20, 40)[number % 3])
        desk.asks(f"E{number}", "unavailable", [number % 28, number * 5 % 28 + 28])
    for hour in range(6, 23):
        for day in range(28):
            desk.needs([day], f"{hour:02}:00", f"{hour + 1:02}:00", 4 + (day * 7 + hour * 3) % 9)
    desk.employs("AB", hours=40).works("AB", WEEKDAYS, "08:00", "16:00")
    desk.run("--time-limit", 0.01, days=28)

    [(status, objective, bound)] = desk.rows(
        "SELECT status, objective, bound FROM solves WHERE plan = 'optimized'"
    )
    assert status == "time limit"
    assert bound is None or bound <= objective
    assert desk.roster()
    assert "time for optimized ran out" in str(desk.rows("SELECT problem FROM data_issues"))
    assert desk.rows("SELECT * FROM violations WHERE is_hard AND plan <> 'current'") == []


def test_a_roster_that_is_cheap_for_want_of_nights_shows_a_negative_saving(tmp_path):
    desk = Desk(tmp_path, ROUND_THE_CLOCK, "repeating = true").employs("ABC", hours=32)
    desk.needs(WEEK, "07:00", "07:00")
    desk.works("A", [MON, TUE, WED, THU, FRI], "07:00", "15:00")
    desk.works("B", [WED, THU, FRI, SAT, SUN], "15:00", "23:00")
    desk.works("C", [MON, TUE], "15:00", "23:00").works("C", [SAT, SUN], "07:00", "15:00").run()

    # 14 shifts of 8 h today; 21 cover the clock, which five posts of 32 h work with 8 h more.
    assert desk.kpi("old_cost, new_cost, saving") == (2240, 3360, -1120)
    assert desk.kpi("old_short_hours, new_short_hours") == (56, 0)
    assert desk.value("SELECT amount FROM saving_parts WHERE part = 'cover_added'") == -1120
