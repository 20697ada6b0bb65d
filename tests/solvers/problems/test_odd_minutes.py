"""A time clock's odd minutes and stray touches change no coming shift. The record keeps every minute."""

import pytest

from tests.solvers.desk import ROUND_THE_CLOCK, TUE, WEEKDAYS, Desk

EARLY, LATE, NIGHT = ROUND_THE_CLOCK.values()
LAST_WEEK = range(-7, -2)


@pytest.mark.parametrize(
    ("punches", "nights"), [(("22:57", "07:03"), 4), (("22:51", "07:09"), 4), (("23:00", "08:00"), 3)]
)
def test_a_few_minutes_cancel_no_night_but_an_hour_does(tmp_path, punches, nights):
    desk = (
        Desk(tmp_path, ROUND_THE_CLOCK)
        .employs("A", hours=40, max_hours=40)
        .employs("B", rate=25, max_hours=40)
    )
    desk.needs(WEEKDAYS, *NIGHT).works("A", [0], *punches).works("A", range(1, 5), *NIGHT).plan(
        days=6, first=TUE
    )
    assert sum(who == "A" for who, _, _ in desk.roster()) == nights


def test_a_few_minutes_off_the_rest_cancel_no_posted_shift(tmp_path):
    desk = Desk(tmp_path, {"day": ("12:00", "20:00"), "early": EARLY}).employs("A").employs("B", rate=25)
    desk.needs([0], *EARLY).works("A", [-1], "12:00", "20:05").works("A", [0], *EARLY).plan()
    assert {who for who, _, _ in desk.roster()} == {"A"}


@pytest.mark.parametrize(("whole", "open_day"), [(LAST_WEEK, -2), ([-7, -6, -4, -3], -5)])
def test_a_lone_punch_enters_the_usual_week_only_on_a_working_day(tmp_path, whole, open_day):
    desk = Desk(tmp_path, ROUND_THE_CLOCK).employs("A").needs(WEEKDAYS, *EARLY)
    desk.works("A", whole, *EARLY).works("A", [open_day], "07:00", "").plan()
    assert sorted(day for _, day, _ in desk.roster("current")) == list(WEEKDAYS)
