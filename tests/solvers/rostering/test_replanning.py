from collections import Counter
from itertools import pairwise

import pytest

from solvers.rostering import proposal
from tests.solvers.desk import FRI, MON, ROUND_THE_CLOCK, SAT, THU, TUE, WED, WEEK, WEEKDAYS, Desk


def causes(desk):
    rows = desk.rows("SELECT employee_id, date, cause FROM roster_changes")
    return {(person, (when - desk.monday).days): cause for person, when, cause in rows}


def posted_desk(tmp_path, settings=""):
    """A works Monday to Friday, and B, who is dearer, is free."""
    return Desk(tmp_path, settings=settings).employs("A", 20).employs("B", 21).needs(WEEKDAYS).plan()


@pytest.mark.parametrize(("rate", "moved"), [(15, ()), (5, (THU, FRI))])
def test_a_change_must_be_worth_its_price_and_frozen_days_stay(tmp_path, rate, moved):
    desk = posted_desk(tmp_path)
    # Two changes cost 2 h each at the mean rate: 70 against a gain of 40, or 50 against a gain of 120.
    desk.files["staff"][1]["hourly_rate"] = rate

    assert causes(desk.plan()) == {(person, day): "lower cost" for person in "AB" for day in moved}


def test_more_demand_adds_a_shift_only_after_the_frozen_days(tmp_path):
    desk = posted_desk(tmp_path).needs([TUE, FRI]).plan()

    assert causes(desk) == {("B", FRI): "the posted shifts would leave demand uncovered"}
    reasons = desk.rows("SELECT reason FROM shortages WHERE plan = 'optimized'")
    assert all("frozen" in reason for (reason,) in reasons)
    assert desk.totals("short_hours")[1] == 8


def test_a_leavers_frozen_shifts_go_to_a_colleague(tmp_path):
    desk = posted_desk(tmp_path)
    del desk.files["staff"][0]

    assert desk.plan().roster() == {("B", day, "day") for day in WEEKDAYS}
    assert "no longer on" in causes(desk)["A", MON]


def test_of_the_frozen_days_that_could_end_a_long_run_the_latest_goes(tmp_path):
    desk = Desk(tmp_path).employs("A", 20).employs("B", 21).needs([MON, TUE, WED])
    desk.works("A", range(-4, THU)).plan()  # seven days in a row, where six are allowed

    first_days = {(person, day) for person, day, _ in desk.roster() if day < THU}
    assert first_days == {("A", MON), ("A", TUE), ("B", WED)}


def test_a_pin_overrides_a_frozen_day_off(tmp_path):
    desk = posted_desk(tmp_path).asks("B", "pin", [MON], "day").plan()

    assert causes(desk) == {("B", MON): "pinned", ("A", MON): "makes way for B (pinned)"}


def test_what_was_really_worked_outranks_what_was_posted(tmp_path):
    desk = posted_desk(tmp_path).works("A", [MON], "16:00", "24:00").plan(first=TUE, days=6)

    assert causes(desk) == {
        ("A", TUE): "the posted day would break min_rest_hours",
        ("B", TUE): "covers for A (the posted day would break min_rest_hours)",
    }


@pytest.mark.parametrize(("keeps", "person"), [("true", "A"), ("false", "B")])
def test_last_nights_proposal_stays_unless_it_is_forgotten(tmp_path, keeps, person):
    desk = posted_desk(tmp_path, f"[replanning]\nkeep_posted = {keeps}")
    desk.posted = desk.posted.with_columns(is_proposal=True)
    desk.files["staff"][1]["hourly_rate"] = 19

    assert desk.plan().roster() == {(person, day, "day") for day in WEEKDAYS}


def test_a_horizon_that_ends_mid_week_leaves_people_for_the_weekend(tmp_path):
    desk = Desk(tmp_path).employs("AB", 15).employs("C", 45).needs(range(12), people=2).plan(days=12)

    # A and B could work all ten of the last week's shifts, and leave C alone for the weekend's four.
    used = Counter(person for person, day, _ in desk.roster() if day >= 7)
    assert sum(min(2, 5 - used[person]) for person in "ABC") >= 4
    assert causes(desk.plan(days=12)) == {}


def test_night_after_night_joins_into_one_lawful_roster(tmp_path):
    desk = Desk(tmp_path, ROUND_THE_CLOCK).needs(range(-1, 20), "07:00", "07:00")
    for number, person in enumerate("ABCDE"):
        desk.employs(person, 18 + number, 32)
    desk.asks("A", "leave", [SAT, SAT + 1])
    worked, changes = [], 0
    for night in range(10):
        desk.plan(days=9, first=night)
        worked += [entry for entry in desk.roster() if entry[1] == night]
        changes += len(causes(desk))

    assert Counter((day, shift) for _, day, shift in worked) == {
        (day, shift): 1 for day in range(10) for shift in ROUND_THE_CLOCK
    }
    starts = {"early": 7, "late": 15, "night": 23}
    for person in "ABCDE":
        line = sorted((day, day * 24 + starts[shift]) for who, day, shift in worked if who == person)
        days = {day for day, _ in line}
        assert all(later - earlier >= 8 + 11 for (_, earlier), (_, later) in pairwise(line))
        assert max(Counter(day // 7 for day in days).values()) <= 5
        assert not any(days.issuperset(day + step for step in WEEK) for day in days)
    assert changes <= len(worked) / 3


def test_the_posted_night_shift_covers_the_next_morning(tmp_path):
    desk = Desk(tmp_path, ROUND_THE_CLOCK).employs("A").needs([TUE], "23:00", "07:00").plan()
    desk.needs([WED], "00:00", "07:00").plan(first=WED)

    # Two are needed now, and the posted roster says that one came.
    assert desk.totals("short_hours")[1:] == (7, 7)


def test_changes_that_only_work_together_share_their_cause(tmp_path):
    desk = Desk(tmp_path, settings="[replanning]\nfrozen_days = 0").employs("A", 20).employs("B", 21)
    desk.needs(WEEKDAYS).plan()
    # Only A can take a new Saturday, so A must give up a weekday to B.
    desk.needs([SAT]).asks("B", "unavailable", [SAT]).plan()

    assert len(causes(desk)) == 3
    assert all("would leave demand uncovered" in cause for cause in causes(desk).values())


def test_a_new_day_drops_a_needless_shift_however_large_the_payroll(tmp_path):
    desk = Desk(tmp_path, settings="[replanning]\nchange_price_hours = 0.1")
    desk.employs("A", 1000, hours=40).works("A", range(-7, -2)).needs([*WEEKDAYS, *range(7, 12)])
    desk.employs("B", 20).works("B", [-7]).needs([MON]).plan()

    # B's usual Monday costs 160. That is above its price of 25.50, and below 0.5% of A's 80,000.
    assert {day for person, day, _ in desk.plan(first=TUE).roster() if person == "B"} == set()


def test_a_usual_day_gives_way_where_a_posted_change_would_leave_a_lone_day_off(tmp_path):
    desk = Desk(tmp_path).employs("AB").works("A", [-7]).works("B", [-1]).needs([MON, SAT, 6, 7, 13])
    desk.asks("A", "pin", [SAT], "day").plan()

    # Sunday would be a lone day off, at 3.5 h. Two unposted changes and a new weekday are 2.5 h.
    assert ("B", 7, "day") in desk.plan(first=TUE).roster()


def test_a_usual_day_that_nobody_was_given_thaws_no_frozen_day(tmp_path):
    desk = Desk(tmp_path, settings="[rules]\nmax_days_in_a_row = 2").employs("A", 10).employs("B", 40)
    desk.works("A", [THU - 7]).works("B", [-7, -1]).needs([TUE, WED]).needs([THU], people=0)
    posted = desk.plan(days=3).roster()
    assert posted == {("A", TUE, "day"), ("A", WED, "day")}

    # A's usual Thursday would be a third day in a row. It gives way, so B has nobody to fill in for.
    assert desk.needs([TUE]).plan(days=3, first=TUE).roster() == posted
    assert causes(desk) == {}


@pytest.mark.parametrize(("rate", "more", "solves"), [(21, [], 1), (21, [FRI], 1), (5, [], 2)])
def test_the_new_days_are_solved_apart_only_if_a_day_changes_for_no_cover(
    tmp_path, monkeypatch, rate, more, solves
):
    desk, problems = posted_desk(tmp_path).needs(more), []
    desk.files["staff"][1]["hourly_rate"] = rate
    monkeypatch.setattr(
        proposal,
        "_to_the_last_change",
        lambda *given, real=proposal._to_the_last_change: problems.append(given[0]) or real(*given),
    )

    desk.plan()

    assert len(problems) == solves
