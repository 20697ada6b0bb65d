"""One step at a time, from a state that a whole search reaches only rarely."""

import math
import time
from dataclasses import replace

import pytest

from schemas.settings.working_time import WeeklyRest
from solvers.checker import check
from solvers.engine import columns, solve, steps, strategy
from solvers.engine.model import Model
from solvers.engine.tuning import Effort
from solvers.engine.workspace import Workspace
from solvers.model import HERE, Comfort, Duty, Expected, Need, Pay, Person, Rule, Terms, Work
from solvers.rostering.plan import Solver
from tests.solvers.engine.test_solve import DAY, GOALS, busy_week, posts, week


def test_posts_are_still_cut_when_last_nights_team_has_become_too_small():
    terms = Terms(("clerk",), (Rule("max_days_per_week", 5),), Pay(10.0))
    posts = [Person(f"post {number}", (terms,), optional=True) for number in range(10)]
    needs = tuple(Need("clerk", day * DAY + 8 * 60, day * DAY + 16 * 60, 2) for day in range(5))
    problem = week(posts, (0, 8, 16), needs=needs)
    model, shifts = Model(problem), [shift for shift in problem.shifts if shift.start % DAY == 8 * 60]
    one_post = tuple(Duty("post 0", "clerk", shift) for shift in shifts[:5])
    ten_posts = tuple(
        Duty(post.id, "clerk", shift) for post, shift in zip(posts, shifts[:5] * 2, strict=True)
    )
    work = Workspace(model, model.lines_of(one_post), Effort(math.inf, gap=0.001, keeps_team=True))
    work.incumbent.offer(work.incumbent.judge(model.lines_of(ten_posts)))

    steps.whole_counts(work, steps.Aim(work.best.values[:2], 0.001, 0.001))

    # Two people on each of five days, for 8 hours at 10.
    assert work.best.values[:3] == (0, 800, 2)


def test_the_relaxation_gives_up_no_cover_however_dear():
    # The last 36 seconds of the work take a second shift of 8 hours at 10.
    posts = [
        Person(f"post {number}", (Terms(("clerk",), (), Pay(10.0)),), optional=True) for number in (1, 2)
    ]
    model = Model(week(posts, (8,), work=(Work("clerk", 8 * 60, 16 * 60, 480.6),)))

    work = Workspace(model, model.empty_lines(), Effort(math.inf))

    assert work.hopes(1) == [0]
    assert work.relaxed([0]).solution.objective == pytest.approx(160, abs=0.1)


def test_a_roster_whose_time_ran_out_is_not_left_at_any_cost():
    people = [
        Person(name, (Terms(("clerk",), (), Pay(rate)),)) for name, rate in (("dear", 50.0), ("cheap", 10.0))
    ]
    problem = week(people, (8,), needs=(Need("clerk", 8 * 60, 16 * 60, 1),))
    model, every_day = Model(problem), tuple(Duty("dear", "clerk", shift) for shift in problem.shifts)
    work = Workspace(model, model.lines_of(every_day), Effort(deadline=0.0))

    steps.polish_if_late(work, steps.Aim([0.0], 0.0, 0.0))

    assert work.best.values[:2] == (0, 8 * 10)


def staff_with_a_week(rules, times, shift_on, days=range(7)):
    """Sixteen people, too many for the exact model, who expect the shift that `shift_on` gives each day."""
    expected = tuple(Expected(day, shift_on(day) and (HERE, shift_on(day)), 5.0) for day in days)
    people = [
        Person(f"P{n}", (Terms(("clerk",), rules, Pay(10.0 + n)),), expected=expected) for n in range(16)
    ]
    problem = week(people, times)
    worked = [shift for shift in problem.shifts if shift.name == shift_on(shift.day)]
    return problem, tuple(Duty(person.id, "clerk", shift) for person in people for shift in worked)


def test_a_start_that_is_near_the_first_bound_ends_the_solve():
    problem, start = staff_with_a_week((), (0, 8, 16), lambda day: "at 8")
    problem = replace(problem, needs=tuple(Need("clerk", d * DAY + 480, d * DAY + 960, 16) for d in range(7)))

    result = solve(replace(problem, goals=(*GOALS, {"hours": 1.0})), start=start, gap=0.005)

    assert (set(result.roster), result.method, result.status) == (set(start), "compact model", "optimal")


def test_the_weekly_rest_joins_the_programme_when_it_binds():
    rest = (Rule("min_weekly_rest_hours", WeeklyRest(hours=48)),)
    problem, start = staff_with_a_week(rest, (0, 8, 16), lambda day: "at 8" if day < 5 else None)
    needs = tuple(Need("clerk", d * DAY + 480, d * DAY + 960, 16 if d < 4 else 8) for d in range(7))
    problem = replace(problem, goals=(GOALS[0], {"cost": 1.0, "changes": 1.0}), needs=needs)

    result = solve(problem, start=start, gap=0.001)
    report = check(problem, result.roster)

    # Without the rest the cheapest eight would work all week.
    best = solve(problem, 600, start=result.roster)
    assert (report.lawful, report.short_hours, best.status) == (True, best.stages[0].objective, "optimal")
    assert result.bound - 1e-6 <= best.objective <= result.objective <= 1.001 * best.objective


def test_a_team_is_mended_from_its_lines_and_loses_its_needless_shifts():
    terms = (Terms(("clerk",), (Rule("max_days_per_week", 5),), Pay(10.0, contract_minutes=2400)),)
    team = [Person(f"post {n}", terms, comfort=Comfort(lone_day_off=35)) for n in range(3)]

    def planned(people_by_day, start=()):
        needs = tuple(Need("clerk", d * DAY + 480, d * DAY + 960, n) for d, n in enumerate(people_by_day))
        problem = replace(
            week(team, (0, 8, 16), needs=needs),
            goals=(GOALS[0], {"cost": 1.0, "comfort": 1.0}, {"hours": 1.0}),
        )
        return Solver(60).solve(problem, start, keeps_team=bool(start))

    first = planned([2, 2, 2, 2, 2, 1, 1]).roster
    changed = planned([2, 2, 2, 1, 1, 1, 2], first)

    assert set(planned([2, 2, 2, 2, 2, 1, 1], first).roster) == set(first)
    # Three contracts of 40 hours at 10, and one shift for each person needed.
    assert (len(changed.roster), changed.objective, changed.status) == (11, 1200, "optimal")


@pytest.mark.parametrize("kind", ["staff", "team", "posts"])
def test_a_slow_clock_changes_no_roster_while_the_solve_fits_its_limit(monkeypatch, kind):
    problem, start = busy_week(), ()
    if kind == "staff":
        staff, start = staff_with_a_week(
            (Rule("max_days_per_week", 5),), (0, 8, 16), lambda day: "at 8" if day < 5 else None
        )
        problem = replace(staff, needs=problem.needs)
    if kind == "posts":
        problem = replace(problem, people=tuple(posts(20, Rule("max_days_per_week", 5))))
    # A second role, which is solved apart and first.
    porter = Person("porter", (Terms(("porter",), (), Pay(10.0)),))
    problem = replace(
        problem, people=(porter, *problem.people), needs=(Need("porter", 480, 960, 1), *problem.needs)
    )
    idle = solve(problem, 600, start=start, gap=0.0025)
    # Nine tenths of the limit pass before the first step. HiGHS goes by the real clock, and has the rest.
    real, lost = time.monotonic, [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: real() + lost[0])
    monkeypatch.setattr(
        Workspace, "hopes", lambda *given, hopes=Workspace.hopes: lost.__setitem__(0, 5400) or hopes(*given)
    )

    loaded = solve(problem, 6000, start=start, gap=0.0025)

    assert loaded.seconds > 5400
    assert loaded.status == idle.status != "time limit"
    assert (loaded.roster, loaded.bound) == (idle.roster, idle.bound)


def test_people_who_differ_get_liveable_lines_from_column_generation(monkeypatch):
    monkeypatch.setattr(strategy, "MANY_LINES", 0)
    rules, comfort = (Rule("max_days_per_week", 5),), Comfort(lone_day_off=40)
    people = [Person(f"P{n}", (Terms(("clerk",), rules, Pay(10.0 + n)),), comfort=comfort) for n in range(7)]
    needs = tuple(Need("clerk", day * DAY + 480, day * DAY + 960, 5) for day in range(7))
    problem = replace(week(people, (0, 8, 16), needs=needs), goals=(GOALS[0], {"cost": 1.0, "comfort": 1.0}))
    priced = []
    monkeypatch.setattr(
        columns,
        "priced_lines",
        lambda *given, real=columns.priced_lines: priced.append(real(*given)) or priced[-1],
    )

    result = Solver(600).solve(problem)

    # Each works five shifts of 8 hours, at 10 to 16, and nobody need have a lone day off.
    assert len(priced) == 1 and priced[0] is not None
    assert result.objective == pytest.approx(40 * sum(range(10, 17)))


def test_a_small_teams_least_shortage_is_proven_for_each_week():
    # Each may work 20 hours, which is two whole shifts and not two and a half.
    problem, start = staff_with_a_week((Rule("max_hours_per_week", 20),), (8,), lambda day: None)
    needs = tuple(Need("clerk", d * DAY + 480, d * DAY + 960, 6) for d in range(7))
    model = Model(replace(problem, needs=needs))
    work = Workspace(model, model.lines_of(start), Effort(math.inf, gap=0.0025))

    work.prove_least_shortage()

    assert work.hopes(1) == [pytest.approx(8 * (7 * 6 - 16 * 2))]
    assert [-each.value for each in work._least_shortages] == [pytest.approx(80)]
