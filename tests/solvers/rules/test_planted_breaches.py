"""For every rule, a lawful roster and the same roster with a breach planted in it. Day 0 is a Monday.

E is 07-15, L is 15-23, N is 23-07 and S is 10-14. Their exertion is 11, 13, 15 and 9.
"""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas.settings.rules import ALWAYS_HARD, FAIRNESS, RULE_NAMES, RulesSettings
from solvers.checker import check
from solvers.checker.catalogue import CHECKS_BY_RULE
from solvers.rules.catalogue import FORMS_BY_RULE
from tests.solvers.rules.builders import only, person, problem, roster
from tests.solvers.rules.reference import FormJudge

# rule: (value, lawful, planted, the size of the breach). A space parts one person's line from the next.
PLANTED = {
    "min_rest_hours": (11, "LS.....", "LE.....", 1),  # 23:00 to 10:00 is 11 h, and to 07:00 is 8 h
    "earliest_start": ("10:00", "SLN....", "SLE....", 1),
    "latest_end": ("15:00", "ES.....", "EO.N...", 2),
    "max_hours_per_day": (8, "EL.....", "EO.....", 1),
    "max_spread_hours": (12, "EO.....", "EP.....", 1),  # P is 07-11 and 16-20
    "barred_dates": (["01-05", "01-07 from 15:00"], "L..E...", "N..O...", 2),  # day 0 is 4 January
    "forbidden_successions": ([["late", "early"]], "EL.LS..", "EL.LE..", 1),
    "forward_rotation": (True, "ELN.E..", "ELNLE..", 2),
    "max_days_in_a_row": (3, "EEE.EE.", "EEEEEE.", 3),
    "min_days_in_a_row": (3, "E.EEE.E", "E.E.E.E", 4),  # runs at either end may go on unseen
    "max_nights_in_a_row": (2, "LNN.NN.", "NNN.NN.", 1),
    "min_nights_in_a_row": (2, ".LNN...", ".LLN...", 1),
    "max_days_off_in_a_row": (2, "E..E..E", "E.....E", 3),
    "min_days_off_in_a_row": (3, ".E...E.", ".EE..E.", 1),
    "days_off_together": (True, "EE..EEE", "E.E.EEE", 2),
    "min_days_between_days_off": (2, "E.EE.EE", "E.E.EEE", 1),
    "max_weekends_in_plan": (1, ".....EE.......", ".....EE......E", 1),
    "alternate_weekends": (True, ".....E.............E.", ".....E.......E.....E.", 2),
    "max_days_per_week": (2, ".....EEEE.....", "....EEEEE.....", 1),
    "min_days_per_week": (2, "EE.....EE.....", "EE.....E......", 1),
    "days_per_week": (2, "EE.....EE.....", "EEE....E......", 2),
    "max_hours_per_week": (20, "EES....", "EEE....", 4),
    "min_hours_per_week": (20, "EES....", "ESS....", 4),
    "hours_per_week": (12, "ES.....ES.....", "EE.....E......", 8),
    "max_days_in_plan": (2, "E......E......", "E......EE.....", 1),
    "min_days_in_plan": (2, "E......E......", "E.............", 1),
    "days_in_plan": (2, "E......E......", "EE.....EE.....", 2),
    "max_hours_in_plan": (12.5, "E......S......", "E......E......", 3.5),
    "min_hours_in_plan": (12, "E......S......", "S......S......", 4),
    "hours_in_plan": (12, "E......S......", "E.............", 4),
    "max_shifts_per_week": ({"night": 1}, "N......N......", "NN.....N......", 1),
    "max_shifts_in_plan": ({"early": 2}, "E......O....L.", "E......O....E.", 1),  # O is early with overtime
    "barred_shifts": (["nights"], "ELL....", "ELN....", 1),
    "only_shifts": (["early"], "EOE....", "EOL....", 1),
    "one_shift_type": (True, "EOE....", "EOS....", 1),
    "nights_at_most_mornings": (True, "ELN....", "LLN....", 1),
    "nights_at_most_afternoons": (True, "ELN....", "ELNN...", 1),
    # Between late and early, a lone day off is 32 hours.
    "min_weekly_rest_hours": (35, "EEE.LLL", "LLL.EEE", 1),
    "required_breaks": ([{"after_hours": 6, "minutes": 30}], "SP.....", "SPE....", 1),  # P has a long gap
    "max_mean_hours_per_week": ({"hours": 12, "weeks": 2}, "E......EE.....", "E......EEE....", 8),
    "max_night_worker_hours": ({"hours": 16, "weeks": 1}, "EENN...", "ENNN...", 8),
    "max_overtime_hours_per_year": (4, "O......O......", "OO.....O......", 2),
    # Five Sundays in January, of which the first is unknown: three of the other four are owed.
    "min_free_sundays_per_month": (4, f"......E{'.' * 21}", f"......E{'.' * 19}N.", 1),
    "min_free_sundays_per_year": (51, f"......E{'.' * 7}", "......E......E", 1),
    "max_people_per_day": (1, "E.E .L.", "EEE .L.", 1),
    # 24 h and 0 h are each 12 h from the mean, of which the 2 h beyond the longest shift count twice.
    "fair_hours": (True, "ES. .ES", "EEE ...", 2 * (12 + 2)),
    "fair_nights": (True, "NN.. ..NN", "NNNN ....", 2 * (2 + 1)),
    "fair_weekends": (True, f"{'.....E.' * 4} {'......E' * 4}", f"{'.....E.' * 4} {'.' * 28}", 2 * (2 + 1)),
    "fair_exertion": (True, "EN. LL.", "NNN S..", 2 * (18 + 3)),  # 45 and 9; the hardest shift is 15
    "max_exertion_gap": (2, "N.. E..", "N.. S..", 2 * 1),  # 15 and 9 are each 3 from the mean
}


def judged(name, lines, weight=None, **fields):
    rules = only(**{name: PLANTED[name][0]}, weights={name: weight} if weight else {})
    lines = lines.split()
    people = [person(letter, rules, **fields) for letter in "AB"[: len(lines)]]
    built, worked = problem(people, len(lines[0]), "ELNSOP"), roster(people, lines)
    return check(built, worked), *FormJudge(built).judge(worked)


def test_every_rule_has_a_setting_a_definition_a_description_and_a_test():
    assert set(RULE_NAMES) == set(FORMS_BY_RULE) == set(CHECKS_BY_RULE) == {*PLANTED, "on_call_breaks"}
    assert all(RulesSettings.model_fields[name].description for name in RULE_NAMES)


@pytest.mark.parametrize("name", PLANTED)
def test_the_lawful_roster_passes(name):
    report, lawful, _ = judged(name, PLANTED[name][1])
    assert report.violations == ()
    assert lawful


@pytest.mark.parametrize("name", [name for name in PLANTED if name not in FAIRNESS])
def test_a_breach_of_a_hard_rule_is_found(name):
    report, lawful, _ = judged(name, PLANTED[name][2])
    assert {found.rule for found in report.hard_violations} == {name}
    assert sum(found.amount for found in report.violations) == pytest.approx(PLANTED[name][3])
    assert not lawful


@pytest.mark.parametrize("name", [name for name in PLANTED if name not in ALWAYS_HARD])
def test_a_breach_of_a_weighted_rule_is_listed_and_priced(name):
    report, lawful, goals = judged(name, PLANTED[name][2], weight=3)
    assert report.lawful and lawful
    assert {found.rule for found in report.violations} == {name}
    assert report.goals[name] == pytest.approx(3 * PLANTED[name][3]) == goals[name]


@given(
    st.sampled_from(sorted(PLANTED)),
    st.lists(st.text("ELS.", min_size=28, max_size=28), max_size=4),
    st.randoms(),
)
def test_a_planted_breach_is_found_among_colleagues_in_any_order(name, other_lines, rng):
    lines = PLANTED[name][2].split()
    days = len(lines[0])
    culprits = [person(letter, only(**{name: PLANTED[name][0]})) for letter in "AB"[: len(lines)]]
    people = culprits + [replace(person(), id=f"C{number}") for number in range(len(other_lines))]
    worked = list(roster(people, lines + [line[:days] for line in other_lines]))
    rng.shuffle(worked)
    violations = check(problem(people, days, "ELNSOP"), tuple(worked)).violations
    assert {found.rule for found in violations} == {name}
    assert {found.person for found in violations} <= {"A", "B"}
