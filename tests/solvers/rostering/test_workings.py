"""What one night has worked out is taken over by the next, until it may have changed."""

import polars as pl
import pytest

from tests.solvers.desk import FRI, MON, SAT, TUE, WEEK, Desk

NEW_YORK = (
    'law = "US-NY"\npay.minimum_wage = 15\nrules = { max_days_per_week = 7, max_days_in_a_row = false }'
)


def next_night(desk, first):
    desk.posted = desk.posted.with_columns(is_proposal=pl.col("date") >= desk.date(first))
    return [name for name in desk.plan(first=first).records["recorded_workings"]["name"] if name != "pace"]


def no_day_of_rest(folder):
    desk = Desk(folder, {"short": ("08:00", "12:00")}, NEW_YORK).employs("A").employs("B", 30)
    desk.works("A", range(-7, 21), end="12:00").needs(range(21), end="12:00").plan()
    desk.posted = desk.posted.clear()
    return desk


def test_the_cost_of_the_law_stands_while_the_same_rule_is_broken(tmp_path):
    # One of A's seven days at 20 goes to B, at 30: 4 hours × 10 more.
    desk = no_day_of_rest(tmp_path)
    assert next_night(desk, TUE) == []
    assert desk.parts()["keeping_the_law"] == -40


def test_the_cost_of_the_law_is_worked_out_again_under_other_settings(tmp_path):
    desk = no_day_of_rest(tmp_path)
    desk.settings += "\npay.on_costs = 0.5"
    assert next_night(desk, 7) == ["cost of the law, front_office"]
    assert desk.parts()["keeping_the_law"] == -60


@pytest.mark.parametrize("is_back", [False, True])
def test_a_wish_that_failed_is_tried_again_once_a_colleague_is_free(tmp_path, is_back):
    desk = Desk(tmp_path).employs("AB").needs([FRI, SAT]).works("A", [FRI, SAT]).asks("A", "day_off", [SAT])
    desk.asks("B", "unavailable", WEEK).plan(first=MON)
    assert ("A", SAT, "day") in desk.roster()
    if is_back:
        desk.files["requests"] = desk.files["requests"][:1]
    assert next_night(desk, TUE) == ["unmet wishes, front_office"] * is_back
    assert ("B" if is_back else "A", SAT, "day") in desk.roster()
