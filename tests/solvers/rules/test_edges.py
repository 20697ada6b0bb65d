"""Rules at the edges of the plan: the ledger, dated terms, leave, and weeks that wrap round."""

import pytest

from solvers.checker import check
from solvers.model import HERE, Expected, Pay, Request
from tests.solvers.rules.builders import only, person, problem, roster
from tests.solvers.rules.reference import FormJudge

FRIDAY, SUNDAY = 4, 6
FULL_TIME = Pay(20, contract_minutes=2400, leave_day_minutes=480)


def is_lawful(who, line, **fields):
    """The verdict, on which the check and the forms must agree."""
    built, worked = problem([who], len(line), menu="ELNSOM", **fields), roster([who], [line])
    verdict = check(built, worked).lawful
    assert FormJudge(built).judge(worked)[0] == verdict
    return verdict


def leave(*days):
    return tuple(Request(day, "leave") for day in days)


@pytest.mark.parametrize(
    ("rule", "history", "lawful", "unlawful"),
    [
        ({"min_rest_hours": 11}, "L", "S..", "E.."),
        ({"min_rest_hours": 36}, "N.", "N..", "L.."),  # the night ended at 07:00 yesterday
        ({}, "N", "E..", "M.."),  # with no rule at all, shifts still may not overlap
        ({"forbidden_successions": [["night", "late"]]}, "N", "N..", "L.."),
        ({"forward_rotation": True}, "L", "N..", "S.."),
        ({"forward_rotation": True}, "M", "EL.", "LE."),  # 00-08 comes before the morning
        ({"max_days_in_a_row": 3}, ".EE", "E.E", "EE."),
        ({"max_days_in_a_row": 3}, "EEEEE", ".EE", "E.."),  # a past breach is not the plan's
        ({"min_days_in_a_row": 3}, ".EE", "E..", ".EE"),
        ({"days_off_together": True}, "E", "..E", ".EE"),
        ({"max_nights_in_a_row": 2}, "LNN", ".NN", "N.."),
        ({"max_days_off_in_a_row": 2}, "E..", "E..", ".EE"),
        ({"min_days_between_days_off": 2}, ".E", "E.E", ".EE"),
        ({"alternate_weekends": True}, "E.", "EEEEE..", "......E"),
    ],
)
def test_history_binds(rule, history, lawful, unlawful):
    who = person(rules=only(**rule), history=history)
    assert is_lawful(who, lawful)
    assert not is_lawful(who, unlawful)


@pytest.mark.parametrize(
    ("rule", "lawful", "unlawful"),
    [
        ({"min_rest_hours": 11}, "S.....L", "E.....L"),
        ({"forward_rotation": True}, "L.....E", "E.....L"),
        ({"max_days_in_a_row": 3}, "EE....E", "EE...EE"),
        ({"max_days_in_a_row": 7}, "EEEEEE.", "EEEEEEE"),  # every day, for ever
        ({"days_off_together": True}, ".EEEEE.", ".EEEEEE"),
        ({"min_days_between_days_off": 1}, ".EEEE.E", ".EEEEE."),
        ({"alternate_weekends": True}, "EEEEE..", ".....E."),  # the one weekend follows itself
    ],
)
def test_a_repeating_week_joins_sunday_to_monday(rule, lawful, unlawful):
    who = person(rules=only(**rule))
    assert is_lawful(who, lawful, cyclic=True)
    assert is_lawful(who, unlawful)
    assert not is_lawful(who, unlawful, cyclic=True)


def test_the_first_week_has_what_the_ledger_left():
    who = person(rules=only(max_days_per_week=5, max_hours_per_week=38), history="EEEE")
    assert is_lawful(who, "S..", first_weekday=FRIDAY)
    assert not is_lawful(who, "E..", first_weekday=FRIDAY)  # 40 h
    assert not is_lawful(person(rules=only(max_days_per_week=5), history="SSSS"), "SS.", first_weekday=FRIDAY)


def test_a_limit_that_history_overran_leaves_nothing_but_is_no_contradiction():
    who = person(rules=only(max_days_per_week=5, max_hours_per_week=40), history="EEEEEE")
    assert is_lawful(who, ".E", first_weekday=SUNDAY)
    assert not is_lawful(who, "S.", first_weekday=SUNDAY)


def test_a_least_asks_only_for_what_the_unknown_days_cannot_give():
    rules = only(days_per_week=6)
    assert is_lawful(person(rules=rules), "EE.")  # four more days follow
    assert not is_lawful(person(rules=rules), "E..")
    assert is_lawful(person(rules=rules, history="...."), "EEE", first_weekday=FRIDAY)  # all that is left


def test_a_cycle_joins_its_last_days_to_its_first_week():
    post = person(rules=only(max_days_per_week=5), optional=True)
    # From a Friday, the first three days and the last four make one week.
    assert is_lawful(post, "EEE.........EE", first_weekday=FRIDAY, cyclic=True)
    assert not is_lawful(post, "EEE........EEE", first_weekday=FRIDAY, cyclic=True)


def test_terms_hold_from_their_day():
    leaver = person(rules=only(days_per_week=5), then=[{"since": 3, "employed": False}])
    assert is_lawful(leaver, "E......")  # the four days after leaving count as worked
    assert not is_lawful(leaver, "EE.E...")
    minor = person(rules=only(barred_shifts=["nights"]), then=[{"since": 2, "rules": ()}])
    assert is_lawful(minor, "..N")
    assert not is_lawful(minor, ".N.")


def test_a_frozen_day_leaves_one_choice():
    who = person(expected=(Expected(0, (HERE, "early"), is_frozen=True), Expected(1, None, is_frozen=True)))
    assert is_lawful(who, "E.L")
    assert not any(is_lawful(who, line) for line in ("O.L", "..L", "EEL"))


def test_exactly_six_shifts_or_left_out():
    post = person(rules=only(days_per_week=6), optional=True)
    assert is_lawful(post, ".......")
    assert is_lawful(post, "EEEEEE.")
    assert not is_lawful(post, "EEEEE..")


def test_leave_counts_towards_the_week_and_unavailability_does_not():
    rules = only(hours_per_week=40, max_days_per_week=5)
    assert is_lawful(person(rules=rules, pay=FULL_TIME, requests=leave(0, 1)), "..EEE..")
    assert not is_lawful(person(rules=rules, pay=FULL_TIME, requests=leave(0, 1)), "..EEEEE")
    away = (Request(0, "unavailable"), Request(1, "unavailable"))
    assert is_lawful(person(rules=rules, pay=FULL_TIME, requests=away), "..EEEEE")


def test_a_week_of_leave_contradicts_no_rule():
    rules = only(hours_per_week=44, days_per_week=5, max_days_off_in_a_row=2, min_days_between_days_off=3)
    assert is_lawful(person(rules=rules, pay=FULL_TIME, requests=leave(*range(7))), ".......")


def test_sickness_may_cut_short_a_run_that_history_began():
    assert is_lawful(person(rules=only(min_days_in_a_row=3), history=".E", requests=leave(0)), "...")


@pytest.mark.parametrize("kind", ["leave", "unavailable"])
def test_an_absence_bars_the_night_before_but_not_the_evening(kind):
    who = person(requests=(Request(1, kind),))
    assert is_lawful(who, "L.M")
    assert not is_lawful(who, "N..")
    assert not is_lawful(who, "N")  # the day after the plan
    assert not is_lawful(person(requests=(Request(0, kind),)), "......N", cyclic=True)


def test_a_pin_takes_its_shift_with_or_without_overtime():
    who = person(requests=(Request(0, "pin", "early"), Request(1, "pin")))
    assert is_lawful(who, "OL")
    assert not is_lawful(who, "SL")
    assert not is_lawful(who, "E.")


def test_a_singular_label_is_the_shift_of_that_name_and_a_plural_is_the_kind():
    assert is_lawful(person(rules=only(barred_shifts=["night"])), "M")
    assert not is_lawful(person(rules=only(barred_shifts=["nights"])), "M")
    assert not is_lawful(person(rules=only(barred_shifts=["morning"])), "S")  # no shift has this name
