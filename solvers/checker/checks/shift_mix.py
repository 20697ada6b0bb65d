"""Which shifts a person works"""

from collections import Counter
from collections.abc import Iterator
from typing import cast

from solvers.checker.record import Breach, Check, WorkRecord, counted
from solvers.model import Rule


def check_listed(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    for shift in record.shifts:
        listed = not record.team.labels_of(shift).isdisjoint(cast(tuple[str, ...], rule.value))
        if rule.name == "barred_shifts" and shift.is_night_work:
            listed |= not {"night", "nights"}.isdisjoint(cast(tuple[str, ...], rule.value))
        if listed == (rule.name == "barred_shifts"):
            yield Breach(shift.day, 1, f"May not work the shift {shift.name}.")


def check_most_shifts(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    for period in record.periods(rule):
        for label, most in cast(tuple[tuple[str, int], ...], rule.value):
            days = [shift.day for shift in record.during(period) if label in record.team.labels_of(shift)]
            if beyond := [day for day in days[most:] if day >= 0]:
                detail = f"{counted(len(days), 'shift')} of {label}; the most is {most}."
                yield Breach(beyond[0], len(beyond), detail)


def check_one_type(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    types = Counter(shift.base or shift.name for shift in record.shifts)
    if len(types) > 1:
        yield Breach(
            None, types.total() - max(types.values()), f"Works {', '.join(types)}; only one is allowed."
        )


def check_nights(record: WorkRecord, rule: Rule) -> Iterator[Breach]:
    kind = rule.name.removeprefix("nights_at_most_").removesuffix("s")
    kinds = Counter[str](shift.kind for shift in record.planned_shifts)
    if (extra := kinds["night"] - kinds[kind]) > 0:
        yield Breach(None, extra, f"{counted(kinds['night'], 'night')} to {counted(kinds[kind], kind)}.")


CHECKS = (
    Check("max_shifts_per_week", "shift", check_most_shifts, "the weekly limit on that shift", "plan"),
    Check("max_shifts_in_plan", "shift", check_most_shifts, "the limit on that shift", "plan"),
    Check("barred_shifts", "shift", check_listed, "a bar on that shift"),
    Check("only_shifts", "shift", check_listed, "being kept to other shifts"),
    Check("one_shift_type", "shift", check_one_type, "a fixed shift type", "plan"),
    Check("nights_at_most_mornings", "night", check_nights, "the limit on nights", "plan"),
    Check("nights_at_most_afternoons", "night", check_nights, "the limit on nights", "plan"),
)
