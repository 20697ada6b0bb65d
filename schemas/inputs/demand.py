"""The columns of a file in which the hotel states its own demand."""

from polars import col

from schemas.inputs.declaration import Cell, Column, InputKind
from schemas.inputs.expectation import Expectation, once

MOST_PEOPLE = 10_000
_KEY = ("date", "start", "end", "department", "role", "shift")

DEMAND = InputKind(
    "demand",
    "A row for each role and span of time. Rows that overlap add up.",
    (
        Column("date", Cell.DATE, "The day on which the span starts.", is_required=True),
        Column("start", Cell.TIME, "The start, in minutes after that day's midnight.", is_required=True),
        Column("end", Cell.TIME, "The end, in minutes after the same midnight.", is_required=True),
        Column("department", Cell.TEXT, "The department that needs people.", is_required=True),
        Column("role", Cell.TEXT, "The role in which it needs them.", is_required=True),
        Column(
            "required",
            Cell.NUMBER,
            "The people on duty at one time.",
            is_required=True,
            checks=[
                Expectation(
                    col("required") <= MOST_PEOPLE,
                    f"This is above the limit of {MOST_PEOPLE:,} people.",
                    "Give the people needed at one time.",
                ),
                Expectation(
                    once(*_KEY),
                    "The same hours are also in {first_place}. The two rows add up.",
                    "Remove one if it is a repeat.",
                    "warning",
                ),
            ],
        ),
        Column("shift", Cell.TEXT, "If given, only people on the shift of this name count."),
    ),
    key=_KEY,
)
