"""What each table must satisfy by itself."""

from collections.abc import Mapping

import polars as pl
from polars import col

from schemas.horizon import MINUTES_PER_DAY
from schemas.tables.expectation import Expectation, place_of

LONGEST_STAY_NIGHTS = 1_830
_LONG_SHIFT_MINUTES = 16 * 60
_WEEK_HOURS = 168
_MOST_PEOPLE = 10_000
_HERE = place_of(col("file"), col("row"))
_LENGTH = col("end") - col("start")
_NIGHTS = (col("departure") - col("arrival")).dt.total_days()


def _not_negative(column: str) -> Expectation:
    return Expectation(column, col(column) >= 0, "The number is negative.", "Correct it.")


def _once(column: str, *key: str) -> pl.Expr:
    return col(column).is_null() | pl.struct(column, *key).is_first_distinct()


def _weekly_hours(column: str) -> Expectation:
    problem = f"A week has from 0 to {_WEEK_HOURS} hours."
    return Expectation(column, col(column).is_between(0, _WEEK_HOURS), problem, "Give the hours of one week.")


EXPECTATIONS: Mapping[str, tuple[Expectation, ...]] = {
    "reservations": (
        Expectation(
            "departure",
            _NIGHTS >= 0,
            "The departure is before the arrival on {arrival}.",
            "Correct one of the dates.",
        ),
        Expectation(
            "departure",
            _NIGHTS <= LONGEST_STAY_NIGHTS,
            f"The stay from {{arrival}} is longer than the limit of {LONGEST_STAY_NIGHTS:,} nights.",
            "Check the year.",
        ),
        _not_negative("rooms"),
        Expectation(
            "booked_on",
            col("booked_on") <= col("departure").clip(col("arrival")),
            "The booking was made after the stay ended on {departure}.",
            "Check the date.",
            "warning",
        ),
        Expectation(
            "cancelled_on",
            col("cancelled_on") >= col("booked_on"),
            "The booking was cancelled before it was made on {booked_on}.",
            "Check the dates.",
            "warning",
        ),
    ),
    "occupancy": (
        *map(_not_negative, ("rooms_occupied", "arrivals", "departures")),
        Expectation(
            "date", _once("date"), "The day has other figures in {first_place}.", "Keep one row a day."
        ),
    ),
    "staff": (
        Expectation(
            "employee_id",
            _once("employee_id"),
            "The id is also in {first_place}.",
            "Give each person one row, and list any further roles under other_roles.",
        ),
        _not_negative("hourly_rate"),
        Expectation(
            "hourly_rate",
            col("hourly_rate") != 0,
            "This person's hours cost nothing.",
            "Give the rate, or leave the cell empty if it is unknown.",
            "warning",
        ),
        Expectation(
            "hourly_rate",
            col("hourly_rate") <= 10 * col("hourly_rate").filter(col("hourly_rate") > 0).median(),
            "The rate is over ten times the hotel's usual one.",
            "Check that it is the pay for one hour.",
            "warning",
        ),
        _weekly_hours("contract_hours"),
        _weekly_hours("max_hours"),
        Expectation(
            "contract_hours",
            ~col("contract_hours").is_between(72, _WEEK_HOURS, "right"),
            "This is very long for one week.",
            "Check that these are not a month's hours.",
            "warning",
        ),
        Expectation(
            "max_hours",
            (col("max_hours") >= col("contract_hours")) | (col("max_hours") < 0),
            "The most hours are fewer than the {contract_hours} contract hours.",
            "Raise max_hours, or lower contract_hours.",
        ),
    ),
    "roster": (
        Expectation(
            "end", _LENGTH > 0, "The shift does not end after its start at {start}.", "Correct the times."
        ),
        Expectation(
            "end", _LENGTH <= MINUTES_PER_DAY, "The shift lasts more than 24 hours.", "Correct its end."
        ),
        Expectation(
            "end",
            ~_LENGTH.is_between(_LONG_SHIFT_MINUTES, MINUTES_PER_DAY, "right"),
            "The shift from {start} lasts more than 16 hours.",
            "Check the times, and am and pm.",
            "warning",
        ),
        Expectation(
            "break_minutes",
            (col("break_minutes") < _LENGTH) | (_LENGTH <= 0),
            "The break is as long as the shift.",
            "Give it in minutes.",
        ),
        Expectation(
            "start",
            col("overlapped").is_null(),
            "{employee_id}'s shift on {date} overlaps the one in {overlapped}.",
            "Correct or remove one of them.",
        ),
    ),
    "requests": (
        Expectation(
            "shift",
            ~col("kind").is_in(["shift", "avoid_shift"]) | col("shift").is_not_null(),
            "A wish for or against a shift must name the shift.",
            "Fill it in.",
        ),
        _not_negative("weight"),
    ),
    "demand": (
        _not_negative("required"),
        Expectation(
            "required",
            col("required") <= _MOST_PEOPLE,
            f"This is above the limit of {_MOST_PEOPLE:,} people.",
            "Give the people needed at one time.",
        ),
        Expectation(
            "required",
            _once("date", "start", "end", "department", "role", "shift"),
            "The same hours are also in {first_place}. The two rows add up.",
            "Remove one if it is a repeat.",
            "warning",
        ),
    ),
    "work_orders": (
        _not_negative("minutes"),
        Expectation(
            "end", _LENGTH > 0, "The job's window ends before it begins.", "Correct end or end_date."
        ),
        Expectation(
            "work_order_id",
            _once("work_order_id"),
            "The number is also in {first_place}. Both rows count.",
            "Remove one if it is a repeat.",
            "warning",
        ),
    ),
}
_KEYS = {
    "occupancy": ("date",),
    "staff": ("employee_id",),
    "demand": ("date", "start", "end", "department", "role", "shift"),
    "work_orders": ("work_order_id",),
}


def with_facts(kind: str, table: pl.DataFrame) -> pl.DataFrame:
    """The table with the places of the other rows that its messages name."""
    if kind in _KEYS:
        return table.with_columns(
            first_place=place_of(*(col(name).first().over(_KEYS[kind]) for name in ("file", "row")))
        )
    if kind != "roster":
        return table
    midnight = col("date").cast(pl.Int64) * MINUTES_PER_DAY
    begins, ends = col("begins"), col("ends")
    # Of a person's earlier shifts, the one that ends last is the one that a shift could overlap.
    latest_end = ends.cum_max().forward_fill()
    latest_place = pl.when(ends == latest_end).then(_HERE).forward_fill()
    overlapped = pl.when(begins < latest_end.shift()).then(latest_place.shift()).over("employee_id")
    table = table.with_columns(begins=midnight + col("start"), ends=midnight + col("end"))
    return table.sort("begins", maintain_order=True).with_columns(
        overlapped=pl.when(col("employee_id").is_not_null()).then(overlapped)
    )
