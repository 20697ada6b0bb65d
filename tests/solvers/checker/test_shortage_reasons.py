import pytest

from solvers.checker import check
from solvers.checker.shortage_reasons import explain_shortages, reason_for
from solvers.model import Break, ContractShare, Duty, Expected, Need, Request, Shift, ShiftNeed, Work
from solvers.problems.rule_layers import rules_from
from tests.solvers.rules.builders import DAY, only, person, problem, roster

EARLY = "the early shift on Tue 5 Jan, 07:00-15:00"
TUESDAY_MORNING = (Need("desk", DAY + 7 * 60, DAY + 10 * 60, 1),)


def reasons(people, lines, needs=TUESDAY_MORNING, menu="EL", **fields):
    built, worked = problem(people, len(lines[0]), menu, needs=needs, **fields), roster(people, lines)
    return [shortage.reason for shortage in explain_shortages(built, worked, check(built, worked).cover)]


@pytest.mark.parametrize(
    ("who", "line", "reason"),
    [
        (person(roles=("porter",)), "..", "Hire or train someone for this work: nobody holds the role desk."),
        (
            person(requests=(Request(1, "leave"),)),
            "..",
            f"Bring in another desk for {EARLY}: 1 person is held back by leave.",
        ),
        (
            person(rules=only(min_rest_hours=11)),
            "L.",
            f"Bring in another desk for {EARLY}: "
            "1 person is held back by the rest between shifts (min_rest_hours).",
        ),
        (
            person(rules=only(barred_shifts=["early"])),
            "..",
            f"Bring in another desk for {EARLY}: "
            "1 person is held back by a bar on that shift (barred_shifts).",
        ),
        (
            person(),
            ".L",
            f"Move or lengthen a shift, or bring in another desk for {EARLY}: "
            "1 person is working another shift that day.",
        ),
        (
            person(roles=("porter", "desk")),
            ".E",
            f"Move someone over, or bring in another desk for {EARLY}: 1 person is working in another role.",
        ),
        (
            person(rules=only(days_per_week=6), optional=True),
            ".......",
            f"Bring in another desk for {EARLY}: 1 person is free, but not rostered.",
        ),
        (
            person(expected=(Expected(1, None, is_frozen=True),)),
            "..",
            f"Ask A to come in for {EARLY}: 1 person is held back by the frozen days of the posted roster.",
        ),
    ],
)
def test_the_reason_is_what_stands_in_the_way(who, line, reason):
    assert reasons([who], [line]) == [reason]


def test_only_the_rule_that_binds_is_named():
    people = [person(name, rules_from([], {})) for name in "AB"]
    needs = (Need("desk", DAY + 7 * 60, DAY + 15 * 60, 2),)
    assert reasons(people, ["E.EEEE.", ".E....."], needs) == [
        f"Bring in another desk for {EARLY}: "
        "1 person is held back by the weekly limit on days (max_days_per_week)."
    ]


def test_every_rule_that_would_have_to_give_way_is_named():
    who = person(rules=only(min_rest_hours=11, max_days_per_week=1, max_hours_per_week=40))
    assert reasons([who], ["L."]) == [
        f"Bring in another desk for {EARLY}: "
        "1 person is held back by the rest between shifts (min_rest_hours) "
        "and the weekly limit on days (max_days_per_week)."
    ]


def test_a_large_team_gives_one_sentence_with_its_two_chief_rules():
    people = [
        *(person(name, only(max_days_per_week=1)) for name in "ABC"),
        *(person(name, only(min_rest_hours=11)) for name in "DE"),
        person("F", only(barred_shifts=["early"])),
    ]
    assert reasons(people, ["E.", "E.", "E.", "L.", "L.", ".."]) == [
        f"Bring in another desk for {EARLY}: "
        "6 people are held back by the "
        "weekly limit on days (max_days_per_week), the rest between shifts (min_rest_hours) and other rules."
    ]


def test_a_rule_is_no_reason_while_some_shift_gets_round_it():
    needs = (Need("desk", DAY + 11 * 60, DAY + 12 * 60, 1),)
    who = person(rules=only(barred_shifts=["short"]))
    assert reasons([who], [".."], needs, menu="SE") == [
        f"Put A on {EARLY}: 1 person is free, but not rostered."
    ]


def test_the_hour_outside_every_shift_has_its_own_reason():
    who = person(requests=(Request(0, "leave"),))
    built = problem([who], 1, "E", needs=(Need("desk", 6 * 60, 15 * 60, 1),))
    shortages = explain_shortages(built, (), check(built, ()).cover)
    assert [shortage.hours for shortage in shortages] == [1, 8]
    assert (
        reason_for(shortages, "desk", 360, 420)
        == "Add or lengthen a shift, or drop this demand: no shift covers this time."
    )
    assert "leave" in reason_for(shortages, "desk", 420, 480)


def test_a_break_is_a_reason():
    shift = Shift("day", 0, 540, 1020, breaks=(Break(30, (720,)),))
    built = problem([person()], 1, shifts=(shift,), needs=(Need("desk", 540, 1020, 1),))
    worked = (Duty("A", "desk", shift, (720,)),)
    assert [one.reason for one in explain_shortages(built, worked, check(built, worked).cover)] == [
        "Move a break, or have someone relieve it: 1 person is on a break."
    ]


def test_rules_on_the_whole_team_are_tested_too():
    people = [person(name, only(max_people_per_day=1)) for name in "AB"]
    assert "max_people_per_day" in reasons(people, ["..", ".L"])[0]
    shares = (ContractShare("desk", frozenset({"casual"}), 0.25),)
    assert "contract's share" in reasons([person(contract="casual")], [".."], contract_shares=shares)[0]


def test_work_and_named_shifts_have_reasons():
    who = person(rules=only(max_days_per_week=1))
    assert "weekly limit" in reasons([who], ["E."], (), work=(Work("desk", 0, 2 * DAY, 600),))[0]
    assert "weekly limit" in reasons([who], ["E."], (), shift_needs=(ShiftNeed("desk", 1, "late", 1, 8),))[0]


def test_sunday_night_is_tried_for_monday_morning_in_a_repeating_week():
    who = person(requests=(Request(6, "unavailable"),))
    found = reasons([who], ["." * 7], (Need("desk", 0, 420, 1),), menu="N", cyclic=True)
    assert found == [
        "Bring in another desk for the night shift on Sun 10 Jan, 23:00-07:00: "
        "1 person is held back by unavailability."
    ]
