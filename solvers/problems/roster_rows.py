"""Roster rows by day of the horizon, and the days for which they speak. A missing day is not an empty one."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

import polars as pl

from schemas.horizon import MINUTES_PER_DAY, Horizon
from schemas.results.timeline import ASSUMED, POSTED, WORKED
from solvers.model import Role
from solvers.problems.role_columns import ROLE_COLUMNS, role_in

# Enough for every rule but those with a reference period, and for finding a full week to repeat.
HISTORY_DAYS = 28
_WORKING_WEEK_DAYS = 5
_LONGEST_SPREAD_MINUTES = 16 * 60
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
    repeated_minutes: int = 0  # as the roster's column: it ends or starts in a repeated hour
    is_from_elsewhere: bool = False  # another hotel's file gives it, which says nothing of colleagues
    source: str = field(default=POSTED, compare=False)  # worked, posted or assumed

    @property
    def spans(self) -> list[tuple[int, int]]:
        edges = [self.start, *(edge for gap in self.gaps for edge in gap), self.end]
        return list(zip(edges[::2], edges[1::2], strict=True))

    @property
    def paid_minutes(self) -> int:
        return (
            self.end - self.start - sum(end - start for start, end in self.gaps) - (self.break_minutes or 0)
        )


@dataclass(frozen=True)
class RosterRows:
    rows: tuple[Row, ...] = ()
    days: frozenset[int] = frozenset()  # on these days, a person with no row did not work
    on_duty: tuple[Row, ...] = ()  # punched in since the as-of date ended, as shifts of that date's night
    days_off: frozenset[tuple[str, int]] = frozenset()  # those that are spelt out, by person


def by_person_and_day(rows: Iterable[Row]) -> dict[tuple[str, int], tuple[Row, ...]]:
    days: dict[tuple[str, int], tuple[Row, ...]] = defaultdict(tuple)
    for row in rows:
        days[row.person, row.day] += (row,)
    return dict(days)


def on_its_own_day(row: Row) -> Row:
    """A row of `RosterRows.on_duty`, under the day on which it began."""
    return replace(row, day=0, start=row.start - MINUTES_PER_DAY, end=row.end - MINUTES_PER_DAY)


def given_rows(
    roster: pl.DataFrame | None, roles: Mapping[str, str], horizon: Horizon, days_back: int = HISTORY_DAYS
) -> RosterRows:
    """The rows of the people in `roles`, which holds each one's own role."""
    if roster is None:
        return RosterRows()
    dated = roster.with_columns(day=(pl.col("date") - horizon.first).dt.total_days())
    dated = dated.with_columns(
        (pl.col(flag).fill_null(False) if flag in dated.columns else pl.lit(False)).alias(flag)
        for flag in (FROM_ELSEWHERE, "is_plan", "is_correction")
    )
    lacking = (name for name in ROLE_COLUMNS if name not in dated.columns)
    dated = dated.with_columns(pl.lit(None, pl.String).alias(name) for name in lacking)
    own = dated.filter(pl.col("employee_id").is_in(list(roles)))
    if own.is_empty():
        return RosterRows()
    has_begun = (pl.col("is_open") & (pl.col("day") == 0)).fill_null(False)
    on_duty = tuple(
        replace(row, day=-1, start=row.start + MINUTES_PER_DAY, end=row.end + MINUTES_PER_DAY, source=WORKED)
        for row in _rows(own.filter(has_begun), roles)
    )
    own = own.filter(~has_begun)
    with_rows = set(own["day"].unique())
    last_past = max((day for day in with_rows if day < 0), default=0)
    columns = own.filter(pl.col("day").is_between(last_past - days_back, horizon.days + HISTORY_DAYS))
    rows = with_split_shifts(_rows(columns, roles))
    # A file that corrects a few days says nothing of anyone else on them.
    is_whole, is_own = ~pl.col("is_correction"), ~pl.col(FROM_ELSEWHERE)
    in_hotel = set(dated.filter(~has_begun, is_whole, is_own)["day"].unique())
    anywhere, at_home = (set(columns.filter(is_whole, each)["day"].unique()) for each in (True, is_own))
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
        repeated=pl.col("repeated_minutes").fill_null(0) if "repeated_minutes" in roster else 0,
        elsewhere=FROM_ELSEWHERE,
        is_worked=(pl.col("day") < 0) & ~pl.col("is_plan"),
    )
    for person, role, day, start, end, unpaid, *rest in facts.iter_rows():
        early, late, is_open, repeated, elsewhere, worked = rest
        yield Row(
            *(person, role_in(role) or roles[person], day, start, end, unpaid),
            rounded_off=(early, late),
            is_open=is_open,
            repeated_minutes=repeated,
            is_from_elsewhere=elsewhere,
            source=WORKED if worked else POSTED,
        )


def with_split_shifts(rows: Iterable[Row]) -> tuple[Row, ...]:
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
        repeated_minutes=min(first.repeated_minutes, 0) + max(second.repeated_minutes, 0),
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


def _is_usual(row: Row, given: RosterRows) -> bool:
    """Whether a punch with no end fell on one of the person's working days, and not on a day off."""
    worked = {each.day for each in given.rows if each.person == row.person and not each.is_open}
    if same_weekdays := {day for day in given.days if day != row.day and (day - row.day) % 7 == 0}:
        return not same_weekdays.isdisjoint(worked)
    return sum(abs(day - row.day) < 7 for day in worked) < _WORKING_WEEK_DAYS


def repeat_full_week(given: RosterRows, days: Iterable[int], week_start: int) -> RosterRows:
    by_day = defaultdict(list)
    for row in given.rows:
        if not row.is_open or _is_usual(row, given):
            by_day[row.day].append(replace(row, repeated_minutes=0) if row.repeated_minutes else row)
    sources = days_to_copy(given, days, week_start)
    rows = (replace(row, day=day, source=ASSUMED) for day, model in sources.items() for row in by_day[model])
    # What a file says of a person's day, or another hotel's of their week there, outranks the repeat.
    told = given.days_off.union((row.person, row.day) for row in given.rows)

    def visits(row: Row) -> tuple[str, Role, int]:
        return row.person, row.role, (row.day - week_start) // 7

    hosted = {visits(row) for row in given.rows if row.is_from_elsewhere and row.day >= 0}
    untold = (row for row in rows if (row.person, row.day) not in told and visits(row) not in hosted)
    return RosterRows(tuple(untold), frozenset(sources))
