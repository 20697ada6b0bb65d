"""The forms and the checks are two statements of each rule, so they must agree on every roster."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings

from solvers.checker import check
from solvers.model import Pay, Premium
from solvers.model.goals import HEADCOUNT, HOURS, LATER_SHIFTS, SHIFTS, SHORTAGE, SURPLUS
from solvers.model.pay import Tier
from tests.solvers.rules import builders
from tests.solvers.rules.builders import duty
from tests.solvers.rules.reference import FormJudge
from tests.solvers.rules.strategies import EVERY_WAY, problems, rule_sets


def random_rosters(problem, count):
    rng = random.Random(len(problem.shifts))
    menus = [[shift for shift in problem.shifts if shift.day == day] for day in range(problem.days)]
    for _ in range(count):
        roster = []
        for person in problem.people:
            busy, habit = rng.choice([0, 0.3, 0.7, 0.7, 1]), rng.choice([None, rng.randrange(4)])
            for menu in menus:
                if menu and rng.random() < busy:
                    shift = rng.choice(menu) if habit is None else menu[habit % len(menu)]
                    roster.append(duty(person.id, person.on(shift.day).roles[0], shift))
        yield tuple(roster)


@pytest.mark.parametrize(("name", "weighted"), EVERY_WAY)
def test_forms_and_checks_give_the_same_verdict_and_goals(name, weighted):
    @settings(max_examples=8)
    @given(problems(rule_sets(name, weighted)))
    def agree(problem):
        problem = replace(problem, goals=({"overtime": 1.0},))
        forms = FormJudge(problem)
        for roster in random_rosters(problem, 6):
            report, (lawful, goals) = check(problem, roster), forms.judge(roster)
            assert report.lawful == lawful
            # A priced form may be left out where only an unlawful roster could breach it.
            if not any(found.rule.endswith("days_per_week") for found in report.hard_violations):
                for goal in {*goals, *report.goals} - {
                    SHORTAGE,
                    SURPLUS,
                    HOURS,
                    HEADCOUNT,
                    LATER_SHIFTS,
                    SHIFTS,
                }:
                    assert report.goals.get(goal, 0) == pytest.approx(goals[goal], abs=1e-6), goal

    agree()


CREDITED = Pay(
    20,
    960,
    1500,
    premiums=(Premium(0.5, weekdays=frozenset({5, 6}), is_for_special_day=True),),
    overtime_on_premiums=True,
    overtime_credit_from=0.5,
)


@pytest.mark.parametrize(
    ("pay", "later_rate", "is_exact"),
    [
        (CREDITED, 20, True),
        (replace(CREDITED, daily_overtime=(Tier(420, 0.5),)), 20, True),
        (replace(CREDITED, is_salaried=True), 31, True),
        (replace(CREDITED, weekly_tiers=(Tier(900, 0.1), Tier(1500, 0.5))), 20, False),
        (replace(CREDITED, daily_overtime=(Tier(720, 0.5),)), 31, False),  # which no shift reaches
        (Pay(20, 2400, 2400), 31, False),
    ],
)
def test_the_forms_never_cost_more_than_the_payroll(pay, later_rate, is_exact):
    rise = {"since": 3, "pay": replace(pay, hourly_rate=later_rate)}
    built = builders.problem([builders.person(history="EO", pay=pay, then=[rise])], 12, first_weekday=6)
    forms = FormJudge(built)
    for roster in random_rosters(built, 25):
        bound, cost = forms.judge(roster)[1]["cost"], check(built, roster).goals["cost"]
        assert bound == pytest.approx(cost) if is_exact else bound <= cost + 1e-6
