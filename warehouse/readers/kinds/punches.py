"""A time clock's row is not a shift: midnight and meals cut one shift into several."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import polars as pl
from polars import col

from schemas.horizon import MINUTES_PER_DAY

# Two whole shifts back to back stay two, so that the lack of rest between them shows.
_DOUBLE_SHIFT_MINUTES = 16 * 60

TOUCH_MINUTES = 5  # nobody works so short a spell

_MIDNIGHT = col("date").cast(pl.Int64) * MINUTES_PER_DAY
BEGINS, _ENDS = _MIDNIGHT + col("start"), _MIDNIGHT + col("end")
_WALL_LENGTH = col("end") - col("start")
# Stamps with a zone have the hotel's offsets from UTC, which tell the two passings of a repeated hour apart.
OFFSETS = ("start_offset", "end_offset")
LENGTH = _WALL_LENGTH - (col("end_offset") - col("start_offset")).fill_null(0)
GAP = BEGINS - _ENDS.shift() - (col("start_offset") - col("end_offset").shift()).fill_null(0)
# A few minutes are part of a shift if they adjoin another row, which across midnight may be in another file.
_IN, _OUT = (pl.struct("employee_id", at=edge).hash() for edge in (BEGINS, _ENDS))
_ADJOINS = _IN.is_in(_OUT.implode()) | _OUT.is_in(_IN.implode())
_IS_AT_MIDNIGHT = (col("start") % MINUTES_PER_DAY == 0) | ((col("end") + 1) % MINUTES_PER_DAY <= 1)
IS_TOUCH = (LENGTH == 0) | (LENGTH.is_between(1, TOUCH_MINUTES) & ~_IS_AT_MIDNIGHT & ~_ADJOINS)


def join_punches(roster: pl.DataFrame, longest_break: int) -> pl.DataFrame:
    """Rows of one person that follow within `longest_break` minutes become one, with the gaps as its break.

    A part in another role, or with no end yet, stays a row of its own, under the date of the shift.
    """
    is_open = col("is_open").fill_null(False) & col("end").is_null()
    is_sound = (is_open | ((col("break_minutes").fill_null(0) < LENGTH) & ~IS_TOUCH)).fill_null(False)
    # Some clocks end the day at 23:59.
    gap = pl.when(GAP == 1, BEGINS % MINUTES_PER_DAY == 0).then(0).otherwise(GAP)
    follows = (
        (col("employee_id") == col("employee_id").shift())
        & gap.is_between(0, longest_break)
        & is_sound
        & is_sound.shift()
    )
    rows = roster.with_row_index("place").sort("employee_id", BEGINS, maintain_order=True)
    rows = rows.with_columns(gap=gap, follows=follows.fill_null(False))
    if not rows["follows"].any():
        return roster
    rows = rows.with_columns(is_first=_firsts_of_shifts(rows))
    shift_date = pl.when("is_first").then("date").forward_fill()
    moved = (
        pl.when("is_first").then(0).otherwise((col("date") - shift_date).dt.total_days() * MINUTES_PER_DAY)
    )
    is_new_row = col("is_first") | is_open | col("role").ne_missing(col("role").shift())
    rows = rows.with_columns(
        (col("start", "end") + moved).cast(pl.Int32),
        date=pl.when("is_first").then("date").otherwise(shift_date),
        part=is_new_row.cum_sum(),
        gap=pl.when(is_new_row).then(0).otherwise("gap"),
    )
    unpaid = col("break_minutes").sum() + col("gap").sum()
    joined = rows.group_by("part").agg(
        pl.exclude("end", "end_offset", "break_minutes", "is_open").first(),
        col("end", "end_offset", "is_open").last(),
        break_minutes=pl.when((unpaid > 0) | col("break_minutes").is_not_null().any())
        .then(unpaid)
        .cast(pl.Int32),
    )
    return joined.sort("place").select(roster.columns)


def _firsts_of_shifts(rows: pl.DataFrame) -> pl.Series:
    firsts, shift_begins = [], 0
    for follows, begins, ends in rows.select(
        "follows", begins=BEGINS, ends=_ENDS.fill_null(BEGINS)
    ).iter_rows():
        firsts.append(not follows or ends - shift_begins >= _DOUBLE_SHIFT_MINUTES)
        if firsts[-1]:
            shift_begins = begins
    return pl.Series(firsts)


def with_repeated_minutes(roster: pl.DataFrame, timezone: str) -> pl.DataFrame:
    """A wall-clock time means the first passing of a repeated hour. This says where a stamp was later."""
    zone = ZoneInfo(timezone)

    def later(day: date | None, clock: int | None, offset: int | None) -> int:
        if day is None or clock is None or offset is None:
            return 0
        wall = datetime.combine(day, time()) + timedelta(minutes=clock)
        return max((zone.utcoffset(wall) or timedelta()) // timedelta(minutes=1) - offset, 0)

    stamps = roster.select("date", "start", "end", *OFFSETS).iter_rows()
    minutes = [later(day, end, out) - later(day, start, at) for day, start, end, at, out in stamps]
    return roster.with_columns(repeated_minutes=pl.Series(minutes, dtype=pl.Int32).replace(0, None))


def round_punches(roster: pl.DataFrame, step: int | None) -> pl.DataFrame:
    """Starts and ends to the nearest `step` minutes. A shift that rounding would wipe out is left exact."""
    roster = roster.with_columns(raw_start="start", raw_end="end")
    if step is None:
        return roster
    start, end = ((col(edge) + step // 2) // step * step for edge in ("start", "end"))
    unpaid = col("break_minutes").fill_null(0)
    is_kept = (end - start > unpaid) & (col("end") - col("start") > unpaid)
    return roster.with_columns(
        start=pl.when(is_kept).then(start).otherwise("start"), end=pl.when(is_kept).then(end).otherwise("end")
    )
