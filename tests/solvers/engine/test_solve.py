import itertools
import random
from dataclasses import replace

import pytest

from schemas.errors import ContradictionError
from solvers.checker import check
from solvers.engine import solve, steps
from solvers.engine.model import Model
from solvers.engine.one_person import lawful_alone
from solvers.engine.tuning import Effort
from solvers.engine.workspace import Workspace
from solvers.model import (
    Break,
    Calendar,
    Need,
    Pay,
    Person,
    Place,
    Problem,
    Request,
    Rule,
    Shift,
    Terms,
    Venue,
    Work,
)
from tests.solvers.engine.random_problems import DAY, random_problem

GOALS = ({"shortage": 1.0}, {"cost": 1.0}, {"headcount": 1.0})


def week(people, times, **demand):
    shifts = [
        Shift(f"at {hour}", day, day * DAY + hour * 60, day * DAY + (hour + 8) * 60)
        for day, hour in itertools.product(range(7), times)
    ]
    return Problem(
        Calendar(tuple(range(0, 8 * DAY, DAY)), cyclic=demand.pop("cyclic", False)),
        tuple(people),
        tuple(shifts),
        GOALS,
        **demand,
    )


def posts(count, *rules):
    pay = Pay(10.0, contract_minutes=2400)
    return [Person(f"post {n}", (Terms(("clerk",), rules, pay),), optional=True) for n in range(count)]


def lawful_random_problem(seed, people):
    problem = random_problem(seed, people)
    return replace(problem, people=tuple(each for each in problem.people if lawful_alone(problem, each)))


@pytest.mark.parametrize("at_once", [2, 9, 32])
def test_the_least_team_is_proven_whatever_its_size(at_once):
    # Three shifts a day for seven days, and five shifts a post.
    least = -(-at_once * 21 // 5)
    rules = (Rule("max_days_per_week", 5), Rule("min_rest_hours", 11.0))
    problem = week(posts(2 * least, *rules), (0, 8, 16), needs=(Need("clerk", 0, 7 * DAY, at_once),))
    result = solve(problem, 120)
    report = check(problem, result.roster)
    assert (result.status, report.lawful, report.short_hours) == ("optimal", True, 0)
    assert len({each.person for each in result.roster}) == least
    assert result.objective == result.bound == pytest.approx(least * 400)


def test_the_least_team_is_found_where_days_off_come_in_pairs():
    rules = (Rule("max_days_per_week", 5), Rule("min_rest_hours", 11.0), Rule("min_days_off_in_a_row", 2))
    problem = week(
        posts(30, *rules),
        (7, 15),
        needs=tuple(Need("clerk", d * DAY + 420, d * DAY + 1380, 5) for d in range(7)),
    )
    roster = solve(problem, 120).roster
    assert check(problem, roster).lawful
    assert len({each.person for each in roster}) == 70 // 5


def test_breaks_are_staggered_so_that_the_desk_is_never_empty():
    shift = Shift("day", 0, 480, 960, (Break(60, (660, 720)),))
    problem = Problem(
        Calendar((0, DAY)), tuple(posts(4)), (shift,), GOALS, needs=(Need("clerk", 480, 960, 1),)
    )
    assert sorted(each.break_starts for each in solve(problem).roster) == [(660,), (720,)]


def test_work_must_fit_its_own_window():
    # Eight hours in all, but six of them between 08:00 and 11:00, which takes two people.
    work = (Work("clerk", 480, 660, 360), Work("clerk", 480, 960, 120))
    problem = Problem(Calendar((0, DAY)), tuple(posts(4)), (Shift("day", 0, 480, 960),), GOALS, work=work)
    assert len(solve(problem).roster) == 2


def test_work_may_run_round_the_end_of_a_repeating_week():
    person = Person(
        "A", (Terms(("clerk",)),), requests=tuple(Request(day, "unavailable") for day in range(1, 7))
    )
    work = (Work("clerk", 6 * DAY, 7 * DAY + 720, 300),)
    result = solve(week([person], (8,), work=work, cyclic=True))
    # Only Monday 08:00 to 12:00 lies in the window: four of the five hours.
    assert result.stages[0].objective == pytest.approx(1.0)


@pytest.mark.parametrize("seed", range(6))
def test_every_method_keeps_the_rules_and_reports_the_checkers_values(seed):
    problem = lawful_random_problem(seed, 6)
    model = Model(problem)
    work = Workspace(model, model.empty_lines(), Effort(1e18, 1e18, seed, 1, 0.01))
    steps.anneal_relaxation(work, steps.Aim(work.hopes(1), 0.01, 0.01))
    for step in (steps.bound, steps.touch_up, steps.whole_counts, steps.exact_if_small):
        step(work, steps.Aim(held := work.best.values[:1], 0.01, 0.01))
        report = check(problem, work.incumbent.roster())
        assert report.lawful
        assert work.best.values == pytest.approx([report.score(stage) for stage in problem.goals], abs=1e-4)
        assert work.incumbent.bound_at(held) <= work.best.values[1] + 1e-3


def busy_week():
    chance = random.Random(0)
    rules = (Rule("max_days_per_week", 5), Rule("min_rest_hours", 11.0))
    people = [
        Person(f"P{n}", (Terms(("clerk",), rules, Pay(chance.uniform(10, 20), 1200)),)) for n in range(20)
    ]
    needs = [Need("clerk", at, at + 120, chance.randint(1, 4)) for at in range(0, 7 * DAY, 120)]
    return week(people, (0, 6, 8, 12, 16), needs=tuple(needs))


@pytest.mark.parametrize(("rate", "is_kept"), [(9.99, True), (9.5, False)])
def test_a_team_is_kept_unless_another_is_clearly_better(rate, is_kept):
    rules = (Rule("max_days_per_week", 5), Rule("min_rest_hours", 11.0))
    needs = (Need("clerk", 0, 7 * DAY, 5),)
    old = solve(week(posts(25, *rules), (0, 8, 16), needs=needs), 600, gap=0.001).roster
    terms = (Terms(("clerk",), rules, Pay(rate, contract_minutes=2400)),)
    cheaper = [Person(f"cheaper {n}", terms, optional=True) for n in range(25)]
    problem = week([*posts(25, *rules), *cheaper], (0, 8, 16), needs=needs)
    result = solve(problem, 600, start=old, gap=0.0005, keeps_team=True)
    # 105 shifts need 21 posts of 40 hours.
    assert result.objective == pytest.approx(21 * 40 * (10 if is_kept else rate))


def test_the_same_seed_gives_the_same_roster_on_any_number_of_threads():
    first, second = (solve(busy_week(), 600, seed=5, gap=0.01, threads=threads) for threads in (1, 3))
    assert first.status != "time limit"
    assert first.roster == second.roster


def test_with_no_time_at_all_there_is_still_a_lawful_roster():
    problem = busy_week()
    result = solve(problem, 0.0)
    assert result.roster and check(problem, result.roster).lawful
    assert result.bound <= result.objective


def test_a_brief_solve_stops_within_its_gap_and_does_not_pass_for_a_whole_one():
    rules = (Rule("max_days_per_week", 5), Rule("min_rest_hours", 11.0))
    needs = (Need("clerk", 0, 7 * DAY, 5),)
    old = solve(week(posts(25, *rules), (0, 8, 16), needs=needs), 600, gap=0.02, is_brief=True)
    # 105 shifts need 21 posts of 40 hours.
    assert (old.status, old.objective) == ("optimal", pytest.approx(21 * 40 * 10))
    terms = (Terms(("clerk",), rules, Pay(9.9, contract_minutes=2400)),)
    cheaper = [Person(f"cheaper {n}", terms, optional=True) for n in range(25)]
    problem = week([*posts(25, *rules), *cheaper], (0, 8, 16), needs=needs)
    result = solve(problem, 600, start=old.roster, gap=0.02, is_brief=True)
    assert (result.status, result.objective) == ("time limit", pytest.approx(21 * 40 * 10))
    assert result.bound <= 21 * 40 * 9.9 + 1e-6


def test_a_start_that_is_already_best_is_kept():
    problem = busy_week()
    best = solve(problem, 600, gap=0.01)
    assert solve(problem, 600, start=best.roster, gap=0.01, seed=1).objective <= best.objective + 1e-6


def test_a_contradiction_names_the_person_and_only_the_rules_at_fault():
    rules = (Rule("min_days_per_week", 6), Rule("max_days_in_a_row", 2), Rule("min_rest_hours", 11.0))
    with pytest.raises(ContradictionError) as raised:
        solve(week([Person("Night porter 1", (Terms(("clerk",), rules),))], (8,)))
    message = str(raised.value)
    assert all(word in message for word in ("Night porter 1", "min_days_per_week", "max_days_in_a_row"))
    assert "min_rest_hours" not in message


def test_with_no_people_or_no_shifts_all_demand_is_short():
    needs = (Need("clerk", 0, 600, 1),)
    assert solve(week([], (8,), needs=needs)).stages[0].objective == 10
    assert solve(week([Person("A", (Terms(("clerk",)),))], (), needs=needs)).stages[0].objective == 10


def test_one_problem_holds_two_hotels_that_share_a_person():
    shifts = tuple(
        Shift(
            "day",
            day,
            day * DAY + 480,
            day * DAY + 960,
            roles=frozenset({place}),
            venue=Venue(Place(place, "desk")),
        )
        for day in range(7)
        for place in ("north", "south")
    )
    needs = tuple(
        Need(place, day * DAY + 480, day * DAY + 960, 1)
        for place, days in (("north", (0, 1)), ("south", (1, 2)))
        for day in days
    )
    person = Person("A", (Terms(("north", "south")),))
    problem = Problem(Calendar(tuple(range(0, 8 * DAY, DAY))), (person,), shifts, GOALS, needs)
    report = check(problem, solve(problem, gap=0.01).roster)

    assert (report.lawful, report.short_hours) == (True, 8)  # on day 1 both hotels want them
