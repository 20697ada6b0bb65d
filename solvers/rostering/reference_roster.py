"""The reference roster: what each person expects to work on each coming day.

It is the hotel's own row for that day; else last night's `optimized`; else the person's usual week.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

from schemas.settings.shifts import spans_text
from solvers.model import HERE, Duty, PersonId, Shift, ShiftKey, place_of
from solvers.problems.department import Department
from solvers.problems.roster_rows import Row
from solvers.problems.shifts import PUNCH_TOLERANCE_MINUTES

PersonDay = tuple[PersonId, int]
Source = Literal["own", "posted", "usual"]

# Each further shift slows the solve.
_MOST_FURTHER_SHIFTS = 12


@dataclass(frozen=True, slots=True)
class Entry:
    """One person's day in a roster that they have been given, or are used to."""

    source: Source
    duty: Duty | None  # None for a day off. Its shift need not be on offer.
    is_announced: bool  # the frozen days hold it


def posted_entries(department: Department) -> dict[PersonDay, Entry]:
    """Last night's proposal for the planned days. Those who have left are in it; carried people are not."""
    carried, entries = {member.id for member in department.carried}, dict[PersonDay, Entry]()
    for person, line in department.posted.lines.items():
        for day, row in line.items():
            if day in department.days and person not in carried:
                duty = _as_posted(department, row) if row else None
                entries[person, day] = Entry("posted", duty, is_announced=True)
    return entries


def _as_posted(department: Department, row: Row) -> Duty:
    """Under its posted name, with its posted breaks where it still has as many."""
    [duty] = department.duties([row])
    starts = department.posted.breaks.get((row.person, row.day), ())
    shift = replace(duty.shift, name=row.name or duty.shift.name)
    return replace(duty, shift=shift, break_starts=starts)


def reference_entries(department: Department, posted: Mapping[PersonDay, Entry]) -> dict[PersonDay, Entry]:
    """What each person expects on each day.

    Someone whom neither the roster file nor an earlier night names expects nothing.
    """
    given, is_announced = department.given, department.hotel.replanning.roster_is_announced
    listed, told = department.listed, given.days_off.union((row.person, row.day) for row in given.rows)
    today = {(one.person, one.shift.day): one for one in reversed(department.today)}
    entries = dict(posted)
    if department.hotel.repeating and not is_announced:
        return entries  # a repeating plan designs a new standing roster, rather than amending today's
    for key in product(sorted(member.id for member in department.planned), department.whole_weeks):
        if key in told or (key[0] in listed and key[1] in given.days):
            entries[key] = Entry("own", today.get(key), is_announced)
        elif key[0] in listed and key[1] in department.repeated.days:
            entries.setdefault(key, Entry("usual", today.get(key), is_announced=False))
    return entries


def is_same(shift: Shift, other: Shift) -> bool:
    """Whether they are the same hours of work at one place, whatever they are called."""
    hours = [(each.venue, each.spans, each.paid_minutes) for each in (shift, other)]
    return hours[0] == hours[1]


def on_offer(entry: Entry, shifts: Iterable[Shift]) -> Duty | None:
    """The entry as one of that day's `shifts`. A usual week may come from a time clock, so near will do."""
    if (duty := entry.duty) is None:
        return None

    def distance(shift: Shift) -> int:
        return max(abs(shift.start - duty.shift.start), abs(shift.end - duty.shift.end))

    def fits(shift: Shift) -> bool:
        is_near = entry.source == "usual" and distance(shift) <= PUNCH_TOLERANCE_MINUTES
        return (
            shift.venue == duty.shift.venue
            and shift.is_open_to(duty.role)
            and (is_near or is_same(shift, duty.shift))
        )

    def order(shift: Shift) -> tuple[bool, int, bool]:
        return not is_same(shift, duty.shift), distance(shift), shift.name != duty.shift.name

    shift = min(filter(fits, shifts), key=order, default=None)
    return None if shift is None else Duty(duty.person, duty.role, shift)


def _offered(department: Department, duty: Duty, *days: int) -> Sequence[Shift]:
    """The shifts of the place at which the duty is worked."""
    if (place := place_of(duty.role)) is None:
        return department.menu.during(days)
    return (
        department.neighbours.shifts_at(place, days) if place in department.neighbours.hosts else [duty.shift]
    )


def further_shifts(department: Department, entries: Mapping[PersonDay, Entry]) -> tuple[Shift, ...]:
    """The hotel's own shifts that the department does not offer, each for its day, so that they can be kept.

    A department that lists its shifts gets only those that have been announced.
    """
    menu, wanted, announced = department.menu, defaultdict[ShiftKey, dict[int, Shift]](dict), set()
    for (_, day), entry in entries.items():
        is_wanted = entry.source != "posted" and (entry.is_announced or not menu.is_listed)
        if is_wanted and entry.duty and on_offer(entry, _offered(department, entry.duty, day)) is None:
            shift, midnight = entry.duty.shift, department.horizon.minute(day)
            name = spans_text((start - midnight, end - midnight) for start, end in shift.spans)
            if any(each.name == name for each in _offered(department, entry.duty, *range(7))):  # other breaks
                name = f"{name} ({shift.paid_minutes / 60:.3g} h)"
            roles = shift.roles if shift.venue != HERE else None
            wanted[shift.venue, name].setdefault(
                day, replace(shift, name=name, roles=roles, rounded_off=(0, 0))
            )
            announced.update([(shift.venue, name)] * entry.is_announced)
    commonest = sorted(wanted, key=lambda key: -len(wanted[key]))[:_MOST_FURTHER_SHIFTS]
    return tuple(shift for key in wanted if key in {*commonest, *announced} for shift in wanted[key].values())
