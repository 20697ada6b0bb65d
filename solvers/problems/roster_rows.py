"""Roster rows by day of the horizon, and the days for which they speak. A missing day is not an empty one."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import pairwise

import polars as pl

from schemas.horizon import MINUTES_PER_DAY, Horizon
from solvers.model import Role
from solvers.problems.role_columns import ROLE_COLUMNS, role_in

# Enough for every rule but those with a reference period, and for finding a full week to repeat.
HISTORY_DAYS = 28
_WORKING_WEEK_DAYS = 5
_LONGEST_SPREAD_MINUTES = 16 * 60
_NEAR_MINUTES = 120
# A further column of a roster in a pool: the row is from another hotel's file.
FROM_ELSEWHERE = "is_from_elsewhere"


@dataclass(frozen=True, slots=True)
class Row:
    """One person's shift in a roster. `start` and `end` are wall-clock minutes after the day's midnight."""

    person: str
    role: Role
    day: int
    start: int
    end: int
    break_minutes: int | None = None
    name: str | None = None
    gaps: tuple[tuple[int, int], ...] = ()  # between the parts of a split shift; not in `break_minutes`
    rounded_off: tuple[int, int] = (0, 0)  # as `Shift.rounded_off`
    is_open: bool = False  # there was no punch out, so `end` is a guess
    is_from_elsewhere: bool = False  # another hotel's file gives it, which says nothing of colleagues

    @property
    def spans(self) -> list[tuple[int, int]]:
        edges = [self.start, *(edge for gap in self.gaps for edge in gap), self.end]
        return list(zip(edges[::2], edges[1::2], strict=True))

    @property
    def paid_minutes(self) -> int:
        return sum(end - start for start, end in self.spans) - (self.break_minutes or 0)


@dataclass(frozen=True)
class RosterRows:
    rows: tuple[Row, ...] = ()
    days: frozenset[int] = frozenset()  # on these days, a person with no row did not work
    on_duty: tuple[Row, ...] = ()  # punched in since the as-of date ended, as shifts of that date's night
    days_off: frozenset[tuple[str, int]] = frozenset()  # coming ones that a rota spells out, by person


@dataclass(frozen=True)
class Posted:
    """Earlier runs' `optimized` rosters. A person's day is a row, None for a day off, or absent."""

    lines: Mapping[str, Mapping[int, Row | None]] = field(default_factory=dict)
    breaks: Mapping[tuple[str, int], tuple[int, ...]] = field(default_factory=dict)  # their starts, elapsed

    def rows(self, days: Collection[int]) -> list[Row]:
        return [row for line in self.lines.values() for day, row in line.items() if row and day in days]

    @property
    def days(self) -> frozenset[int]:
        return frozenset(day for line in self.lines.values() for day in line)


def given_rows(
    roster: pl.DataFrame | None, roles: Mapping[str, str], horizon: Horizon, days_back: int = HISTORY_DAYS
) -> RosterRows:
    """The rows of the people in `roles`, which holds each one's own role."""
    if roster is None:
        return RosterRows()
    dated = roster.with_columns(day=(pl.col("date") - horizon.first).dt.total_days())
    if FROM_ELSEWHERE not in dated.columns:
        dated = dated.with_columns(pl.lit(False).alias(FROM_ELSEWHERE))
    lacking = (name for name in ROLE_COLUMNS if name not in dated.columns)
    dated = dated.with_columns(pl.lit(None, pl.String).alias(name) for name in lacking)
    own = dated.filter(pl.col("employee_id").is_in(list(roles)))
    if own.is_empty():
        return RosterRows()
    has_begun = (pl.col("is_open") & (pl.col("day") == 0)).fill_null(False)
    on_duty = tuple(
        replace(row, day=-1, start=row.start + MINUTES_PER_DAY, end=row.end + MINUTES_PER_DAY)
        for row in _rows(own.filter(has_begun), roles)
    )
    own = own.filter(~has_begun)
    with_rows = set(own["day"].unique())
    last_past = max((day for day in with_rows if day < 0), default=0)
    columns = own.filter(pl.col("day").is_between(last_past - days_back, horizon.days + HISTORY_DAYS))
    rows = _with_split_shifts(_rows(columns, roles))
    in_hotel = set(dated.filter(~has_begun, ~pl.col(FROM_ELSEWHERE))["day"].unique())
    anywhere = {row.day for row in rows}
    at_home = {row.day for row in rows if not row.is_from_elsewhere}
    return RosterRows(rows, _days_spoken_for(at_home or anywhere, in_hotel, anywhere), on_duty)


def with_days_off(
    given: RosterRows, days_off: pl.DataFrame | None, people: Collection[str], horizon: Horizon
) -> RosterRows:
    """The rows, with the days off that a rota spells out.

    A day that is written off for all the `people` is one for which the roster speaks.
    """
    if days_off is None:
        return given
    coming = days_off.filter(pl.col("date") >= horizon.first, pl.col("employee_id").is_in(list(people)))
    written = frozenset((person, horizon.day_of(day)) for person, day in coming.iter_rows())
    closed = (day for day, count in Counter(day for _, day in written).items() if count == len(people))
    days_worked = ((row.person, row.day) for row in given.rows)
    return replace(given, days=given.days.union(closed), days_off=written.difference(days_worked))


def _rows(roster: pl.DataFrame, roles: Mapping[str, str]) -> Iterator[Row]:
    facts = roster.sort("day", "start", "employee_id").select(
        *("employee_id", pl.struct(*ROLE_COLUMNS), "day", "start", "end", "break_minutes"),
        early=(pl.col("start") - pl.col("raw_start")).fill_null(0),
        late=(pl.col("raw_end") - pl.col("end")).fill_null(0),
        is_open=pl.col("is_open").fill_null(False),
        elsewhere=FROM_ELSEWHERE,
    )
    for person, role, day, start, end, unpaid, early, late, is_open, elsewhere in facts.iter_rows():
        row = Row(person, role_in(role) or roles[person], day, start, end, unpaid, rounded_off=(early, late))
        yield replace(row, is_open=is_open, is_from_elsewhere=elsewhere) if is_open or elsewhere else row


def _with_split_shifts(rows: Iterable[Row]) -> tuple[Row, ...]:
    """A person's rows of one day and role, which come in order, as the parts of one shift."""
    joined: list[Row] = []
    latest: dict[tuple[str, int], int] = {}
    for row in rows:
        first = joined[latest[key]] if (key := (row.person, row.day)) in latest else None
        if (
            first
            and first.role == row.role
            and first.end < row.start
            and row.end - first.start <= _LONGEST_SPREAD_MINUTES
        ):
            joined[latest[key]] = _split_shift(first, row)
        else:
            latest[key] = len(joined)
            joined.append(row)
    return tuple(joined)


def _split_shift(first: Row, second: Row) -> Row:
    stated = [part.break_minutes for part in (first, second) if part.break_minutes is not None]
    return replace(
        first,
        end=second.end,
        break_minutes=sum(stated) if stated else None,
        gaps=(*first.gaps, (first.end, second.start)),
        rounded_off=(first.rounded_off[0], second.rounded_off[1]),
        is_open=second.is_open,
    )


def _days_spoken_for(with_rows: set[int], in_hotel: set[int], anywhere: set[int]) -> frozenset[int]:
    """The days on which having no row means a day off.

    A day between rows is a day off, unless the gap is a week long or looks like a lost day of the export.

    A weekday that never has a row is a day off at the ends too, once a working week has been seen.
    Days worked `anywhere` in the pool count towards that week.
    """
    usual = Counter(day % 7 for day in with_rows)
    known = set(with_rows)
    for before, after in pairwise(sorted(with_rows)):
        if after - before <= 7:
            known.update(day for day in range(before + 1, after) if day in in_hotel or usual[day % 7] < 3)
    if len(known | anywhere) >= _WORKING_WEEK_DAYS:
        for day, step in ((min(known) - 1, -1), (max(known) + 1, 1)):
            while not usual[day % 7]:
                known.add(day)
                day += step
    return frozenset(known)


def as_posted(given: RosterRows, posted: Posted) -> RosterRows:
    """The rows, with open punches closed.

    An open punch ends with the posted shift that it began, if there is one.
    """

    def closed(row: Row) -> Row:
        for later in (0, 1) if row.is_open else ():
            plan, moved = posted.lines.get(row.person, {}).get(row.day + later), later * MINUTES_PER_DAY
            if (
                plan
                and abs(plan.start + moved - row.start) <= _NEAR_MINUTES
                and plan.end + moved > row.spans[-1][0]
            ):
                return replace(row, end=plan.end + moved, rounded_off=(row.rounded_off[0], 0))
        return row

    return replace(given, rows=tuple(map(closed, given.rows)), on_duty=tuple(map(closed, given.on_duty)))


def stand_ins(given: RosterRows, posted: Posted, days: Collection[int]) -> list[Row]:
    """The posted shifts of past `days` of which no roster file tells.

    The hotel's own file tells of the roles that it has, and another hotel's of a role up to its last row.
    """
    roles = {row.role for row in given.rows if not row.is_from_elsewhere}
    last_told = {row.role: row.day for row in given.rows if row.is_from_elsewhere}
    worked = {(row.person, row.day) for row in given.rows}
    return [
        row
        for row in posted.rows(days)
        if (row.person, row.day) not in worked
        and (row.day not in given.days or row.role not in roles)
        and row.day >= last_told.get(row.role, row.day)
    ]


def days_to_copy(given: RosterRows, days: Iterable[int], week_start: int) -> dict[int, int]:
    """For each of `days`, the same weekday of the last full week before it, or else of the first after it.

    `week_start` is any day that begins a week. Seven days in a row will do where no calendar week is full.
    """
    firsts = [day for day in sorted(given.days) if given.days.issuperset(range(day, day + 7))]
    firsts = [day for day in firsts if (day - week_start) % 7 == 0] or firsts
    sources = {}
    for day in sorted(days) if firsts else ():
        first = max((first for first in firsts if first < day), default=firsts[0])
        sources[day] = first + (day - first) % 7
    return sources


def repeat_full_week(given: RosterRows, days: Iterable[int], week_start: int) -> RosterRows:
    by_day = defaultdict(list)
    for row in given.rows:
        by_day[row.day].append(row)
    sources = days_to_copy(given, days, week_start)
    rows = (replace(row, day=day) for day, source in sources.items() for row in by_day[source])
    # What a file says of a person's day, or another hotel's of their week there, outranks the repeat.
    told = given.days_off.union((row.person, row.day) for row in given.rows)

    def visits(row: Row) -> tuple[str, Role, int]:
        return row.person, row.role, (row.day - week_start) // 7

    hosted = {visits(row) for row in given.rows if row.is_from_elsewhere and row.day >= 0}
    untold = (row for row in rows if (row.person, row.day) not in told and visits(row) not in hosted)
    return RosterRows(tuple(untold), frozenset(sources))


def posted_rows(
    posted: pl.DataFrame | None, department: str, horizon: Horizon, days_back: int = HISTORY_DAYS
) -> Posted:
    if posted is None:
        return Posted()
    lines: dict[str, dict[int, Row | None]] = defaultdict(dict)
    breaks = {}
    wanted = pl.col("date").is_between(horizon.date_of(-days_back), horizon.last)
    for entry in (
        posted.filter(wanted, department=department).sort("employee_id", "date", "starts_at").to_dicts()
    ):
        person, day = entry["employee_id"], horizon.day_of(entry["date"])
        lines[person].setdefault(day, None)
        if entry["shift"] is not None:
            start, end = (horizon.clock(day, entry[edge]) for edge in ("starts_at", "ends_at"))
            on_site = (entry["ends_at"] - entry["starts_at"]) / timedelta(minutes=1)
            unpaid = round(on_site - entry["paid_hours"] * 60)
            row, first = (
                Row(person, role_in(entry), day, start, end, unpaid, entry["shift"]),
                lines[person][day],
            )
            lines[person][day] = _split_shift(first, row) if first and first.end < start else row
            starts = entry.get("break_starts") or ()
            breaks[person, day] = tuple((at - horizon.origin) // timedelta(minutes=1) for at in starts)
            if split := lines[person][day]:
                gaps = (horizon.minute(day, leaves) for leaves, _ in split.gaps)
                breaks[person, day] = tuple(sorted((*breaks[person, day], *gaps)))
    return Posted(dict(lines), breaks)
