"""The prices of discomfort, one by one, and the rosters that they give."""

from collections import Counter
from itertools import pairwise

import pytest

from solvers.checker.judge import check
from solvers.model import HERE, Comfort, Expected, Habits
from tests.solvers.desk import ROUND_THE_CLOCK, SAT, SUN, WEEK, Desk
from tests.solvers.rules.builders import person, problem, roster
from tests.solvers.rules.reference import FormJudge


@pytest.mark.parametrize(
    ("price", "history", "line", "habits", "times"),
    [
        ("lone_day_off", "", "E.EE..E", Habits(), 1),
        ("lone_day_off", "E.", "E......", Habits(), 1),
        ("start_move", "L", "EESL.E.", Habits(), 3),  # 15 to 7, 7 to 10 and 10 to 15
        ("backward_move", "L", "EESL.E.", Habits(), 1),
        ("lone_night", "", ".N.NN.N", Habits(), 1),  # the last may yet have a second
        ("short_rest_after_nights", "", "N.L.N..E", Habits(), 1),  # 32 hours, then 48
        ("unfamiliar_shift", "", "ESL", Habits(starts=frozenset({8 * 60})), 1),
        ("unfamiliar_weekday", "", "EEE", Habits(weekdays=frozenset({0, 2})), 1),
        ("swinging_hour", "", "EEEE...E......", Habits(), 16),  # 32 hours, then 8
        ("unfair_shift", "", "NNN..EE", Habits(fair_nights=2, fair_weekend_shifts=0), 3),
    ],
)
def test_each_discomfort_has_its_price(price, history, line, habits, times):
    who = person(history=history, comfort=Comfort(**{price: 10}), habits=habits)
    built, worked = problem([who], len(line)), roster([who], [line])

    assert check(built, worked).goals["comfort"] == 10 * times
    assert FormJudge(built).judge(worked)[1]["comfort"] == pytest.approx(10 * times)


def test_what_a_person_already_expects_is_not_priced():
    keys = [(HERE, "late"), (HERE, "early"), None, (HERE, "early")]
    who = person(comfort=Comfort(10, 10), expected=tuple(Expected(*each) for each in enumerate(keys)))

    assert [
        check(problem([who], 4), roster([who], [line])).goals["comfort"] for line in ("LE.E", "LS.E")
    ] == [0, 10]


@pytest.mark.parametrize("plan", ["optimized", "right_sized"])
def test_with_no_roster_days_off_lie_together(tmp_path, plan):
    desk = Desk(tmp_path).employs("ABCDEFG", hours=40).needs(range(14), people=5).plan(days=14)

    # Seven people who each take another pair of neighbouring days cover five a day.
    for who in {who for who, _, _ in desk.roster(plan)}:
        days = sorted(day for other, day, _ in desk.roster(plan) if other == who)
        assert all(later - earlier != 2 for earlier, later in pairwise(days))


def test_a_new_shift_goes_to_someone_who_knows_it(tmp_path):
    desk = (
        Desk(tmp_path, ROUND_THE_CLOCK)
        .employs("AB")
        .needs([0, 1], "07:00", "15:00")
        .needs([0, 1, 2], "23:00", "07:00")
    )
    desk.works("A", [-7, -6], "07:00", "15:00").works("B", [-7, -6], "23:00", "07:00").works(
        "A", [-14, -8], "07:00", "15:00"
    )

    assert ("B", 2, "night") in desk.plan().roster()


def test_weekends_go_to_whoever_has_had_fewer(tmp_path):
    desk = Desk(tmp_path).employs("AB", contract="full_time").needs([SAT, SUN])
    desk.works("A", [day - 7 * weeks for day in (SAT, SUN) for weeks in (2, 3, 4)]).works(
        "B", [SAT - 14, SUN - 14]
    )
    desk.employs("C").works("C", [SAT - 7, SUN - 7]).asks("C", "unavailable", range(7))
    desk.works("AB", range(-7, -2)).needs(range(3), people=2).plan()

    assert Counter(who for who, day, _ in desk.roster() if day in (SAT, SUN)) == {"B": 2}


def test_with_no_past_weekends_are_shared(tmp_path):
    desk = (
        Desk(tmp_path).employs("AB", contract="full_time").needs([SAT, SUN, SAT + 7, SUN + 7]).plan(days=14)
    )

    first, second = desk.rows("SELECT shifts, weekends FROM team WHERE plan = 'optimized'")
    assert first == second


def test_a_cost_that_the_user_names_is_not_traded_for_comfort(tmp_path):
    def cost(settings):
        desk = Desk(tmp_path / str(len(settings)), settings=settings).employs("A", 20).employs("B", 20.5)
        return desk.needs([day for day in WEEK if day in (0, 2)]).plan().totals("cost")[1]

    # A alone has a lone day off, priced at over 70. B takes a shift for 4 more.
    assert (cost(""), cost("[goals]\norder = ['cost']")) == (324, 320)


def test_no_needless_shift_fills_a_lone_day_off(tmp_path):
    desk = Desk(tmp_path).employs("A", hours=40).needs([0, 2]).plan()

    assert [len(desk.roster(plan)) for plan in ("optimized", "right_sized")] == [2, 2]
