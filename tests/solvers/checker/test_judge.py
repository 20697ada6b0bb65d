from dataclasses import replace

import pytest

from solvers.checker import check
from solvers.model import HERE, Break, ContractShare, Duty, Expected, Pay, Request, Shift
from solvers.problems.rule_layers import rules_from
from tests.solvers.rules.builders import breaches, only, person, problem, report_on, roster

DAY_SHIFT = Shift("day", 0, 540, 1020, breaks=(Break(30, (720, 750)),), roles=frozenset({"desk", "porter"}))
SOUND = Duty("A", "desk", DAY_SHIFT, (720,))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"break_starts": (735,)}, "breaks"),
        ({"break_starts": ()}, "breaks"),
        ({"role": "porter"}, "role"),  # not held
        ({"role": "chef"}, "role"),  # held, but not one of the shift's
        ({"shift": replace(DAY_SHIFT, end=1080)}, "shift"),
        ({"person": "Z"}, "person"),
    ],
)
def test_a_new_roster_must_be_made_of_the_problem(changes, fault):
    built = problem([person(roles=("desk", "chef"))], 1, shifts=(DAY_SHIFT,))
    assert check(built, (SOUND,)).lawful
    assert [found.rule for found in check(built, (replace(SOUND, **changes),)).violations] == [fault]
    assert check(built, (replace(SOUND, **changes),), old=True).lawful


def old_breaches(*spans, rules=None):
    shifts = [Shift("odd", start // 24, start * 60 + 7, end * 60 + 7) for start, end in spans]
    built = problem([person(rules=rules or rules_from([], {}))])
    report = check(built, tuple(Duty("A", "desk", shift) for shift in shifts), old=True)
    return [found.rule for found in report.violations]


def test_a_split_shift_is_one_working_day():
    assert old_breaches((7, 11), (16, 20), rules=only(min_rest_hours=11, max_days_per_week=1)) == []
    assert old_breaches((7, 11), (18, 22)) == ["min_rest_hours", "max_spread_hours"]  # 9 h are left
    assert old_breaches((7, 11), (16, 20), (30, 34)) == ["min_rest_hours"]
    assert old_breaches((7, 12), (11, 15)) == ["no_overlap"]


def test_a_new_roster_has_one_shift_a_day():
    who = person()
    worked = roster([who, who], ["E", "N"])
    assert [found.rule for found in check(problem([who], 1), worked).violations] == ["one_shift_a_day"]


def test_an_old_shift_with_no_known_name_is_judged_by_its_kind():
    built = problem([person(rules=only(barred_shifts=["night"]))])
    worked = (Duty("A", "desk", Shift("22:30-06:30", 0, 1350, 1830, kind="night")),)
    assert not check(built, worked, old=True).lawful


def test_wishes_are_listed_and_changes_are_only_priced():
    requests = (
        Request(0, "day_off", weight=2, source="requests.csv, row 2"),
        Request(1, "shift", "early"),
        Request(2, "avoid_shift", "late"),
    )
    report = report_on(person(requests=requests, expected=(Expected(1, (HERE, "early"), 7),)), "EOE")
    assert [(found.rule, found.is_hard) for found in report.violations] == [("day_off_wish", False)]
    assert "requests.csv, row 2" in report.violations[0].detail
    assert (report.goals["wishes"], report.goals["changes"]) == (2, 7)
    assert (report.tallies["A"].wishes, report.tallies["A"].wishes_met) == (3, 2)


def test_a_wish_for_leave_has_its_own_name_and_goal():
    report = report_on(person(requests=(Request(0, "day_off", goal="leave_wishes"),)), "E")
    assert [found.rule for found in report.violations] == ["leave_wish"]
    assert (report.score({"leave_wishes": 1}), report.score({"wishes": 1})) == (1, 0)


def test_a_breach_carries_its_day():
    assert breaches(person(rules=rules_from([], {})), "EEEEELE") == [
        ("min_rest_hours", 6, 1),
        ("max_days_in_a_row", 6, 1),
        ("max_days_per_week", 0, 2),
        ("max_hours_per_week", 0, 8),
    ]


def test_casual_hours_keep_to_their_share():
    people = [person("A", contract="full_time"), person("B", contract="casual")]
    built = problem(people, 3, contract_shares=(ContractShare("desk", frozenset({"casual"}), 0.25),))
    assert check(built, roster(people, ["EEE", "E.."])).lawful
    (found,) = check(built, roster(people, ["EEE", "ES."])).violations
    assert (found.rule, found.amount) == ("contract_share", 12 - 36 / 4)


def test_a_fair_share_follows_the_contract_and_leave():
    rules, leave = only(fair_hours=True), (Request(2, "leave"), Request(3, "leave"))
    people = [
        person("A", rules, pay=Pay(20, 2400)),
        person("B", rules, pay=Pay(20, 1200)),
        person("C", rules, pay=Pay(20, 2400), requests=leave),
    ]
    assert check(problem(people, 4), roster(people, ["EEEE", "EE..", "EE.."])).score({"fair_hours": 1}) == 0


def test_nights_are_shared_only_among_those_who_may_work_them():
    people = [person(name, only(fair_nights=True)) for name in "AB"]
    people.append(person("C", only(fair_nights=True, barred_shifts=["nights"])))
    assert check(problem(people, 2), roster(people, ["N.", ".N", "EE"])).score({"fair_nights": 1}) == 0
