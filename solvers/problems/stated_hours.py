"""People's past days as the hours file, and the record of earlier nights' files, state them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import polars as pl
from polars import col

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.results.records import ROSTER
from schemas.results.timeline import WORKED
from solvers.model import Person
from solvers.problems.posted_days import PersonDay
from solvers.problems.roster_rows import RosterRows, Row, by_person_and_day, with_split_shifts

MIDDLE_OF_DAY = 14 * 60  # up to 16 hours around it earn no night pay
_NEAR_DAYS = 6


def stated_days(
    inputs: HotelInputs, people: Mapping[str, Person], given: RosterRows, horizon: Horizon, days_back: int
) -> dict[PersonDay, tuple[Row, ...]]:
    """Each person's day that is known from there. With no rows it was a day off."""
    is_wanted = col("employee_id").is_in(list(people)) & col("hours").is_not_null()
    is_wanted &= col("date").is_between(horizon.date_of(-days_back), horizon.as_of)
    record = () if inputs.recorded_hours is None else inputs.recorded_hours.filter(is_wanted).to_dicts()
    rostered, timed = by_person_and_day(given.rows), []
    minutes: dict[PersonDay, float] = defaultdict(float)
    for entry in (each for each in record if each["is_worked"]):
        person, day = entry["employee_id"], horizon.day_of(entry["date"])
        if entry["source"] != ROSTER:
            minutes[person, day] += 60 * entry["hours"]
        elif day not in given.days or any(row.source != WORKED for row in rostered.get((person, day), ())):
            start, end, role = entry["start"], entry["end"], people[person].on(day).roles[0]
            unpaid = horizon.minute(day, end) - horizon.minute(day, start) - round(60 * entry["hours"])
            row = Row(person, role, day, start, end, max(unpaid, 0), source=WORKED)
            timed.append(replace(row, repeated_minutes=max(-unpaid, 0)))
    if inputs.hours is not None:
        totals = inputs.hours.filter(is_wanted).group_by("employee_id", "date").agg(pl.sum("hours"))
        minutes |= {(person, horizon.day_of(day)): 60 * hours for person, day, hours in totals.iter_rows()}
    stated = by_person_and_day(with_split_shifts(sorted(timed, key=lambda row: (row.day, row.start))))
    stated |= {key: () for key in _left_out(minutes) if key not in stated and not _is_worked(rostered, key)}
    habits = defaultdict(list)
    for row in given.rows:
        habits[row.person].append(row)
    for (person, day), length in sorted(minutes.items()):
        shifts = stated.get((person, day)) or rostered.get((person, day))
        if not shifts:
            known = _stood_in_for(person, day, people[person], given, minutes) or habits[person]
            shifts = (_likely_shift(people[person], person, day, round(length), known),)
        stated[person, day] = _lasting(round(length), shifts, horizon)
    return stated


def _is_worked(rostered: Mapping[PersonDay, Sequence[Row]], key: PersonDay) -> bool:
    return any(row.source == WORKED for row in rostered.get(key, ()))


def _left_out(listed: Mapping[PersonDay, float]) -> set[PersonDay]:
    """The days off: those that the list has for others, but not for someone whom it has within the week."""
    days = {day for _, day in listed}
    near = {(person, day + gap) for person, day in listed for gap in range(-_NEAR_DAYS, _NEAR_DAYS + 1)}
    return {key for key in near if key[1] in days and key not in listed}


def _stood_in_for(
    person_id: str, day: int, person: Person, given: RosterRows, listed: Collection[PersonDay]
) -> list[Row]:
    """For someone who came in on a usual day off, the usual shift of a colleague who did not come.

    Of several it is the last to end, so that the rest after it is never too short.
    """
    model = max((each for each in given.days if each < day and (day - each) % 7 == 0), default=None)
    usual = [row for row in given.rows if row.day == (day if day in given.days else model)]
    if any(row.person == person_id for row in usual):
        return []
    missed = (row for row in usual if (row.person, day) not in listed and row.role in person.on(day).roles)
    return sorted(missed, key=lambda row: row.end)[-1:]


def _likely_shift(person: Person, person_id: str, day: int, minutes: int, habits: Sequence[Row]) -> Row:
    """Hours with no times start when the person mostly does, on that weekday if they work it."""
    alike = [row for row in habits if (row.day - day) % 7 == 0] or habits
    starts = Counter((row.start, row.break_minutes or 0) for row in alike).most_common(1)
    start, unpaid = starts[0][0] if starts else (max(MIDDLE_OF_DAY - minutes // 2, 0), 0)
    return Row(person_id, person.on(day).roles[0], day, start, start + unpaid + minutes, unpaid)


def _lasting(minutes: int, shifts: Sequence[Row], horizon: Horizon) -> tuple[Row, ...]:
    """One day's shifts as worked, with their end moved so that they hold this many paid minutes."""
    parts = [
        replace(row, start=start, end=end, gaps=(), break_minutes=0 if place else row.break_minutes or 0)
        for row in shifts
        for place, (start, end) in enumerate(row.spans)
    ]
    return with_split_shifts(replace(row, source=WORKED) for row in lasting(minutes, parts, horizon))


def lasting(minutes: int, shifts: Sequence[Row], horizon: Horizon) -> list[Row]:
    """One day's unsplit shifts, with their end moved so that they hold this many paid minutes."""
    shifts, kept = sorted(shifts, key=lambda row: row.start), []
    for row in shifts:
        begins = horizon.minute(row.day, row.start) + (row.break_minutes or 0)
        held = minutes if row is shifts[-1] else min(minutes, horizon.minute(row.day, row.end) - begins)
        if held > 0:
            kept.append(replace(row, end=horizon.clock(row.day, horizon.instant(begins + held))))
            minutes -= held
    return kept
