"""The roster in force: for each person and day what was worked, else what was posted, else the usual week.

A proposal is none of these, and never enters here.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

import polars as pl
from polars import col

from schemas.horizon import MINUTES_PER_DAY, Horizon
from schemas.inputs import TIME_OFF, HotelInputs
from schemas.results.timeline import ASSUMED, POSTED, WORKED
from solvers.model import Person, place_of
from solvers.problems.posted_days import PersonDay, PostedDay, PostedDays, promised_rows
from solvers.problems.roster_rows import RosterRows, Row, by_person_and_day
from solvers.problems.stated_hours import stated_days

_NEAR_MINUTES = 120  # an open punch this near to the start of a posted shift began it


@dataclass(frozen=True)
class Timeline:
    """The days of one department's people, wherever they work them."""

    own: RosterRows = field(default_factory=RosterRows)  # the hotel's roster file alone
    given: RosterRows = field(default_factory=RosterRows)  # that file and the postings, the later winning
    posted: PostedDays = field(default_factory=PostedDays)  # the postings that stand
    # Past days of which the hours file or the record tells. Their times may be a guess, so no usual week
    # is taken from them.
    stated: Mapping[PersonDay, tuple[Row, ...]] = field(default_factory=dict)
    leave: frozenset[PersonDay] = frozenset()  # whole past days off
    promised: Mapping[PersonDay, tuple[Row, ...]] = field(default_factory=dict)  # before a late change
    postings: PostedDays = field(default_factory=PostedDays)  # all, those that a record has replaced too

    def past(self, days: range) -> RosterRows:
        """What was worked on these days, or else was posted for them and not lost to an absence."""
        begun = {row.person: row.start for row in self.given.on_duty}
        rows = [
            row
            for row in self.given.rows
            if row.day in days and (key := (row.person, row.day)) not in self.stated
            if row.source == WORKED
            or (key not in self.leave and (row.day < -1 or row.end <= begun.get(row.person, row.end)))
        ]
        rows += (row for (_, day), own in self.stated.items() if day in days for row in own)
        free = self.given.days_off.union(key for key, own in self.stated.items() if not own)
        return RosterRows((*rows, *self.given.on_duty), self.given.days.intersection(days), days_off=free)

    def source_of(self, person: str, day: int) -> str:
        """Where the person's day comes from, be it a shift or a day off."""
        key = person, day
        if key in self.stated:
            return WORKED
        if rows := self._rows.get(key):
            return rows[0].source
        is_blank = day in self.own.days and person in self._in_own_file and day <= self._last_own_day
        return POSTED if is_blank or key in self.given.days_off else ASSUMED

    @cached_property
    def _rows(self) -> dict[PersonDay, tuple[Row, ...]]:
        return by_person_and_day(self.given.rows)

    @cached_property
    def _in_own_file(self) -> frozenset[str]:
        return frozenset(row.person for row in self.own.rows)

    @cached_property
    def _last_own_day(self) -> int:
        return max((row.day for row in self.own.rows), default=-1)


def timeline_of(
    own: RosterRows,
    postings: PostedDays,
    inputs: HotelInputs,
    people: Mapping[str, Person],
    roles: Collection[str],
    horizon: Horizon,
    days_back: int,
) -> Timeline:
    """The people's timeline. `own` is their rows of the roster file, and `roles` are those with demand."""
    saved_at, promised = _saves(inputs.roster_saves, people, horizon)
    own = _with_punches_closed(own, postings)
    standing = PostedDays(dict(_standing(own, postings, saved_at)))
    kept = (row for row in own.rows if (row.person, row.day) not in standing.days)
    rows = (*kept, *(row for each in standing.days.values() for row in each.rows))
    planned = {who: person for who, person in people.items() if person.role in roles}
    given = RosterRows(
        tuple(sorted(rows, key=lambda row: (row.day, row.start, row.person))),
        own.days | _days_posted_whole(own, postings, planned),
        own.on_duty,
        own.days_off.difference(standing.days).union(k for k, each in standing.days.items() if not each.rows),
    )
    promised |= {key: each.promised for key, each in postings.days.items() if each.promised is not None}
    stated = stated_days(inputs, people, given, horizon, days_back)
    return Timeline(
        own, given, standing, stated, _leave(inputs.requests, people, horizon), promised, postings
    )


def _standing(
    own: RosterRows, postings: PostedDays, saved_at: Mapping[PersonDay, datetime]
) -> Iterator[tuple[PersonDay, PostedDay]]:
    """The posted days that neither a record of the day nor a later row of the hotel's own has replaced."""
    rows, is_recorded = by_person_and_day(own.rows), _RecordedDays(own, postings)
    listed = {row.person for row in own.rows}
    for key, posted in postings.days.items():
        if key in rows and rows[key][0].source == WORKED:
            continue
        if key not in rows and posted.rows and is_recorded(posted.rows[0]):
            continue
        speaks = key in rows or key in own.days_off or (key[0] in listed and key[1] in own.days)
        is_older = posted.posted_at is None or (key in saved_at and saved_at[key] > posted.posted_at)
        if not (speaks and is_older):
            yield key, posted


class _RecordedDays:
    """Whether a record of a posted shift's day and place exists, so that a shift it lacks was not worked.

    A few rows are no record of a whole day. Another hotel's file tells of a role up to its last row.
    """

    def __init__(self, own: RosterRows, postings: PostedDays) -> None:
        worked = [row for row in own.rows if row.source == WORKED]
        self._last_told = {row.role: row.day for row in worked if row.is_from_elsewhere}
        self._roles = {row.role for row in worked if not row.is_from_elsewhere}
        recorded = Counter(row.day for row in worked if not row.is_from_elsewhere)
        posted = Counter(row.day for row in postings.rows(own.days) if not place_of(row.role))
        self._days = {day for day in own.days if recorded[day] and 2 * recorded[day] >= posted[day]}

    def __call__(self, row: Row) -> bool:
        is_told_here = row.day in self._days and row.role in self._roles
        return is_told_here or row.day < self._last_told.get(row.role, row.day)


def _days_posted_whole(own: RosterRows, postings: PostedDays, people: Mapping[str, Person]) -> frozenset[int]:
    """The days that are posted for everyone who has a roster at all, so that no usual week fills them."""
    rostered = postings.people.union(row.person for row in own.rows).intersection(people)
    first_day: dict[str, int] = {}
    for person, day in sorted((*postings.days, *((row.person, row.day) for row in own.rows)), reverse=True):
        first_day[person] = day
    return frozenset(
        day
        for day in {day for _, day in postings.days}
        if all(
            (who, day) in postings.days or day < first_day[who] or not people[who].on(day).employed
            for who in rostered
        )
    )


def _with_punches_closed(own: RosterRows, postings: PostedDays) -> RosterRows:
    """The rows, with each open punch ending as the posted shift that it began does, if there is one."""

    def closed(row: Row) -> Row:
        for later in (0, 1) if row.is_open else ():
            moved = later * MINUTES_PER_DAY
            for plan in postings.days.get((row.person, row.day + later), PostedDay()).rows:
                if (
                    abs(plan.start + moved - row.start) <= _NEAR_MINUTES
                    and plan.end + moved > row.spans[-1][0]
                ):
                    return replace(row, end=plan.end + moved, rounded_off=(row.rounded_off[0], 0))
        return row

    return replace(own, rows=tuple(map(closed, own.rows)), on_duty=tuple(map(closed, own.on_duty)))


def _saves(
    saves: pl.DataFrame | None, people: Iterable[str], horizon: Horizon
) -> tuple[dict[PersonDay, datetime], dict[PersonDay, tuple[Row, ...]]]:
    """When each day of the hotel's own file last changed, and what it was before a change at short notice."""
    saved_at, promised = {}, {}
    for row in () if saves is None else saves.filter(col("employee_id").is_in(list(people))).to_dicts():
        key = row["employee_id"], horizon.day_of(row["date"])
        if row["saved_at"] is not None:
            saved_at[key] = row["saved_at"]
        if (rows := promised_rows(*key, row["promised"])) is not None:
            promised[key] = rows
    return saved_at, promised


def _leave(requests: pl.DataFrame | None, people: Iterable[str], horizon: Horizon) -> frozenset[PersonDay]:
    if requests is None:
        return frozenset()
    whole_days = requests.filter(
        col("employee_id").is_in(list(people)),
        col("date") <= horizon.as_of,
        col("kind").is_in(TIME_OFF),
        col("start").is_null(),
    )
    return frozenset(
        (who, horizon.day_of(day)) for who, day in whole_days.select("employee_id", "date").rows()
    )
