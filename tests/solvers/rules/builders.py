"""One tiny hotel for the tests of the rules and the checker. A roster is a string with a letter a day."""

from dataclasses import replace

from schemas.settings.goals import GoalsSettings
from schemas.settings.rules import RULE_NAMES, RulesSettings
from solvers.checker import check
from solvers.problem import Assignment, Person, Problem, Shift
from solvers.rules import rules_from
from solvers.rules.goals import stages_for

DAY = 24 * 60

SHIFTS = {
    "E": Shift("early", 0, 7 * 60, 15 * 60, exertion=11),
    "L": Shift("late", 0, 15 * 60, 23 * 60, kind="afternoon", exertion=13),
    "N": Shift("night", 0, 23 * 60, 31 * 60, kind="night", exertion=15, premium_minutes=84),
    "S": Shift("short", 0, 10 * 60, 14 * 60, exertion=9),
    "O": Shift("early+2h", 0, 7 * 60, 17 * 60, base="early", overtime_minutes=120, exertion=11),
    "M": Shift("midnight", 0, 0, 8 * 60, kind="night", exertion=15),
}


def on_day(shift, day):
    breaks = tuple(replace(b, starts=tuple(start + day * DAY for start in b.starts)) for b in shift.breaks)
    return replace(shift, day=day, start=shift.start + day * DAY, end=shift.end + day * DAY, breaks=breaks)


def shifts_of(line, first=0):
    return tuple(on_day(SHIFTS[letter], day) for day, letter in enumerate(line, first) if letter != ".")


def only(**settings):
    """These rules, and none of the defaults."""
    return rules_from([RulesSettings(**dict.fromkeys(RULE_NAMES, False) | settings)], {})


def person(name="A", rules=(), history="", roles=("desk",), **fields):
    past = shifts_of(history, -len(history))
    return Person(name, roles, rules, history=past, history_days=len(history), **fields)


def problem(people, days=7, menu="ELNSO", **fields):
    shifts = tuple(on_day(SHIFTS[letter], day) for day in range(days) for letter in menu)
    fields = {"shifts": shifts, "goals": stages_for(GoalsSettings())} | fields
    return Problem(tuple(range(0, (days + 1) * DAY, DAY)), tuple(people), **fields)


def roster(people, lines):
    return tuple(
        Assignment(who.id, who.roles[0], shift)
        for who, line in zip(people, lines, strict=True)
        for shift in shifts_of(line)
    )


def report_on(who, line, **fields):
    return check(problem([who], len(line), **fields), roster([who], [line]))


def breaches(who, line, **fields):
    return [(found.rule, found.day, found.amount) for found in report_on(who, line, **fields).violations]
