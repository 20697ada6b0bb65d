"""The reference roster: where the proposal for each person and coming day starts.

It is the posted day; else the hotel's draft; else last night's proposal; else the person's usual week.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

from schemas.results.timeline import POSTED
from schemas.settings.shifts import spans_text
from solvers.model import HERE, Duty, Shift, ShiftKey, place_of
from solvers.posting.differences import PersonDay, days_of
from solvers.problems.department import Department
from solvers.problems.posted_days import PostedDays
from solvers.problems.roster_rows import Row
from solvers.problems.shifts import LEAST_SHIFT_MINUTES, PUNCH_TOLERANCE_MINUTES

Source = Literal["posted", "draft", "proposal", "usual"]

# Each further shift slows the solve.
_MOST_FURTHER_SHIFTS = 12


@dataclass(frozen=True, slots=True)
class Entry:
    """One person's day in a roster that they have been given, or that the solve starts from."""

    source: Source
    duty: Duty | None  # None for a day off. Its shift need not be on offer.
    is_held: bool = False  # no change to it may be suggested, unless a hard rule forces one
    whole: Duty | None = None  # the shift as it was, where an absence for part of the day leaves only `duty`

    @property
    def is_announced(self) -> bool:
        return self.source == "posted"


def entries_of(department: Department, days: PostedDays, source: Source) -> dict[PersonDay, Entry]:
    """The coming ones of these days. Those who have left are among them; carried people are not."""
    carried, entries = {member.id for member in department.carried}, dict[PersonDay, Entry]()
    for (person, day), each in days.days.items():
        if day in department.whole_weeks and person not in carried:
            duty = next(iter(department.duties(each.rows)), None)
            if duty:
                shift, name = duty.shift, each.rows[0].name or duty.shift.name
                shift = shift if shift.name == name else replace(shift, name=name)
                duty = Duty(duty.person, duty.role, shift, each.break_starts)
            entries[person, day] = Entry(source, duty)
    return entries


def reference_entries(
    department: Department, proposed: Mapping[PersonDay, Entry], refused: Collection[PersonDay]
) -> dict[PersonDay, Entry]:
    """Where each person's day starts. Someone whom no roster and no earlier night names has no entry.

    The `refused` days stay as they are in force.
    """
    hotel, timeline, drafts = department.hotel, department.timeline, department.drafts
    posted = entries_of(department, timeline.posted, "posted")
    if hotel.repeating and not department.is_roster_announced:
        return {**proposed, **posted}  # a new standing roster is designed, rather than today's amended
    today, drafted = days_of(department.today), days_of(department.duties(drafts.rows))
    written = days_of(department.duties(row for row in (*timeline.given.rows, *department.repeated.rows)))
    known = department.given.days | department.repeated.days
    begun = {r.person for r in timeline.given.on_duty}
    in_draft, entries = {row.person for row in drafts.rows}, {**proposed, **posted}
    for key in product(sorted(member.id for member in department.planned), department.whole_weeks):
        duty, whole = (next(iter(each.get(key, ())), None) for each in (today, written))
        is_cut = bool(duty and whole and duty.shift.spans != whole.shift.spans)
        is_posted = timeline.source_of(*key) == POSTED
        is_announced = is_posted and (key in posted or department.is_roster_announced)
        if is_cut:
            entries[key] = Entry("posted" if is_announced else "usual", duty, is_held=True, whole=whole)
        elif key[1] == 0 and key[0] in begun:
            entries[key] = Entry("posted" if is_announced else "draft", duty)
        elif is_announced:
            entries[key] = replace(posted.get(key, Entry("posted", whole)), is_held=key in refused)
        elif is_posted or key in refused:
            entries[key] = Entry("draft", duty, is_held=key in refused)
        elif key[0] in in_draft and (key in drafted or key[1] in drafts.days):
            entries[key] = Entry("draft", next(iter(drafted.get(key, ())), None))
        elif key[0] in department.listed and key[1] in known:
            entries.setdefault(key, Entry("usual", duty))
    return entries


def _shifts_given_up(department: Department, entry: Entry) -> Iterator[Duty]:
    """The hours that an absence takes from a shift, as shifts for whoever covers them."""
    if entry.whole and entry.duty:
        whole, left, day = entry.whole.shift, entry.duty.shift, entry.duty.shift.day
        for start, end in ((whole.start, left.start), (left.end, whole.end)):
            if end - start >= LEAST_SHIFT_MINUTES:
                times = (department.horizon.clock(day, department.horizon.instant(at)) for at in (start, end))
                yield from department.duties([Row("", entry.whole.role, day, next(times), next(times), 0)])


def is_same(shift: Shift, other: Shift) -> bool:
    """Whether one can stand for the other in a problem: the same hours at one venue, whatever their names."""
    return (
        shift.spans == other.spans and shift.paid_minutes == other.paid_minutes and shift.venue == other.venue
    )


def on_offer(entry: Entry, shifts: Iterable[Shift]) -> Duty | None:
    """The entry as one of that day's `shifts`. A usual week may come from a time clock, so near will do."""
    if (duty := entry.duty) is None:
        return None

    def distance(shift: Shift) -> int:
        return max(abs(shift.start - duty.shift.start), abs(shift.end - duty.shift.end))

    def fits(shift: Shift) -> bool:
        is_near = entry.source == "usual" and not entry.is_held and distance(shift) <= PUNCH_TOLERANCE_MINUTES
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
        is_needed = entry.is_announced or entry.is_held
        if not (entry.duty and (is_needed or (entry.source != "proposal" and not menu.is_listed))):
            continue
        for duty in (entry.duty, *_shifts_given_up(department, entry)):
            if on_offer(replace(entry, duty=duty), _offered(department, duty, day)):
                continue
            shift, midnight = duty.shift, department.horizon.minute(day)
            name = spans_text((start - midnight, end - midnight) for start, end in shift.spans)
            if any(each.name == name for each in _offered(department, duty, *range(7))):  # other breaks
                name = f"{name} ({shift.paid_minutes / 60:.3g} h)"
            roles = shift.roles if shift.venue != HERE else None
            wanted[shift.venue, name].setdefault(
                day, replace(shift, name=name, roles=roles, rounded_off=(0, 0))
            )
            announced.update([(shift.venue, name)] * is_needed)
    commonest = sorted(wanted, key=lambda key: -len(wanted[key]))[:_MOST_FURTHER_SHIFTS]
    return tuple(shift for key in wanted if key in {*commonest, *announced} for shift in wanted[key].values())
