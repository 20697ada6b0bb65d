"""One tiny hotel for the tests of the rules and the checker. A roster is a string with a letter a day."""

from dataclasses import replace
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from schemas.settings.goals import GoalsSettings
from schemas.settings.rules import RULE_NAMES, RulesSettings
from solvers.checker import check
from solvers.model import Break, Calendar, Duty, Ledger, Person, Problem, Shift, Terms
from solvers.problems.goals import stages_for
from solvers.problems.rule_layers import rules_from

DAY = 24 * 60
A_MONDAY = datetime(2027, 1, 4, tzinfo=ZoneInfo("UTC"))

SHIFTS = {
    "E": Shift("early", 0, 7 * 60, 15 * 60, exertion=11),
    "L": Shift("late", 0, 15 * 60, 23 * 60, kind="afternoon", exertion=13),
    "N": Shift("night", 0, 23 * 60, 31 * 60, kind="night", exertion=15),
    "S": Shift("short", 0, 10 * 60, 14 * 60, exertion=9),
    "O": Shift("early+2h", 0, 7 * 60, 17 * 60, base="early", overtime_minutes=120, exertion=11),
    "M": Shift("midnight", 0, 0, 8 * 60, kind="night", exertion=15),
    "P": Shift("split", 0, 7 * 60, 20 * 60, (Break(300, (11 * 60,), is_gap=True),)),  # 07-11 and 16-20
    "V": Shift("evening", 0, 17 * 60, 25 * 60, kind="afternoon", is_night_work=True),
}


def on_day(shift, day):
    breaks = tuple(replace(b, starts=tuple(start + day * DAY for start in b.starts)) for b in shift.breaks)
    start, end = shift.start + day * DAY, shift.end + day * DAY
    local_start = A_MONDAY + timedelta(minutes=start)
    return replace(shift, day=day, start=start, end=end, breaks=breaks, local_start=local_start)


def shifts_of(line, first=0):
    return tuple(on_day(SHIFTS[letter], day) for day, letter in enumerate(line, first) if letter != ".")


def only(**settings):
    """These rules, and none of the defaults."""
    return rules_from([RulesSettings(**dict.fromkeys(RULE_NAMES, False) | settings)], {})


def person(name="A", rules=(), history="", roles=("desk",), pay=None, contract="", then=(), **fields):
    """`then` holds changes of terms, each as the keys of `Terms` that differ."""
    first = Terms(roles, rules, pay, contract)
    terms = (first, *(replace(first, **change) for change in then))
    return Person(name, terms, ledger=Ledger(shifts_of(history, -len(history)), len(history)), **fields)


def with_terms(who, **changes):
    return replace(who, terms=tuple(replace(terms, **changes) for terms in who.terms))


def problem(people, days=7, menu="ELNSO", **fields):
    shifts = tuple(on_day(SHIFTS[letter], day) for day in range(days) for letter in menu)
    keys = {key: fields.pop(key) for key in Calendar.__dataclass_fields__ if key in fields}
    keys.setdefault("first_date", A_MONDAY.date() + timedelta(days=keys.get("first_weekday", 0)))
    calendar = Calendar(tuple(range(0, (days + 1) * DAY, DAY)), **keys)
    people = [replace(who, ledger=Ledger()) if calendar.cyclic else who for who in people]
    return Problem(
        calendar, tuple(people), **{"shifts": shifts, "goals": stages_for(GoalsSettings())} | fields
    )


def duty(who, role, shift):
    return Duty(who, role, shift, tuple(pause.starts[0] for pause in shift.breaks if pause.is_gap))


def roster(people, lines):
    return tuple(
        duty(who.id, who.on(shift.day).roles[0], shift)
        for who, line in zip(people, lines, strict=True)
        for shift in shifts_of(line)
    )


def report_on(who, line, **fields):
    return check(problem([who], len(line), **fields), roster([who], [line]))


def breaches(who, line, **fields):
    return [(found.rule, found.day, found.amount) for found in report_on(who, line, **fields).violations]
