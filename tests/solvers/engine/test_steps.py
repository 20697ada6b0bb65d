"""One step at a time, from a state that a whole search reaches only rarely."""

import math

import pytest

from solvers.engine import steps
from solvers.engine.model import Model
from solvers.engine.tuning import Effort
from solvers.engine.workspace import Workspace
from solvers.model import Duty, Need, Pay, Person, Rule, Terms, Work
from tests.solvers.engine.test_solve import DAY, week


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
