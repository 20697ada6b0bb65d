"""A time clock's row is not a shift: midnight and meals cut one shift into several."""

import polars as pl
from polars import col

from schemas.horizon import MINUTES_PER_DAY

# Two whole shifts back to back stay two, so that the lack of rest between them shows.
_DOUBLE_SHIFT_MINUTES = 16 * 60

_MIDNIGHT = col("date").cast(pl.Int64) * MINUTES_PER_DAY
BEGINS, _ENDS = _MIDNIGHT + col("start"), _MIDNIGHT + col("end")


def join_punches(roster: pl.DataFrame, longest_break: int) -> pl.DataFrame:
    """Rows of one person that follow within `longest_break` minutes become one, with the gaps as its break.

    A part in another role, or with no end yet, stays a row of its own, under the date of the shift.
    """
    is_open = col("is_open").fill_null(False) & col("end").is_null()
    is_sound = (is_open | (col("end") - col("start") > col("break_minutes").fill_null(0))).fill_null(False)
    gap = BEGINS - _ENDS.shift()
    # Some clocks end the day at 23:59.
    gap = pl.when(gap == 1, BEGINS % MINUTES_PER_DAY == 0).then(0).otherwise(gap)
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
        pl.exclude("end", "break_minutes", "is_open").first(),
        col("end", "is_open").last(),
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
