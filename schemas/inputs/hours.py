"""The columns of a file of hours worked."""

import polars as pl
from polars import col

from schemas.inputs.declaration import Cell, Column, InputKind
from schemas.inputs.demand import MOST_PEOPLE
from schemas.inputs.expectation import Expectation, once

_KEY = ("date", "employee_id", "department", "role")
_IS_TOTAL = col("employee_id").is_null()
_IS_TOTAL_OF_OTHER_ROWS = (~_IS_TOTAL).any().over("date", "department", "role") | (
    col("role").is_null() & (col("role").is_not_null() | ~_IS_TOTAL).any().over("date", "department")
)

# A roster has this column too.
LEAVE = Column(
    "leave",
    Cell.CODE,
    "The kind of absence, in a time sheet's row that is not work.",
    headers=("Leave Type", "Absence", "Absence Type", "Time Off", "Time Off Type", "Is Leave"),
    in_table=False,
)

HOURS = InputKind(
    "hours",
    "A row for a day's total of a person, of a role or, with no role, of a whole department.",
    (
        Column(
            "date",
            Cell.DATE,
            "The day.",
            is_required=True,
            checks=[
                Expectation(
                    once(*_KEY),
                    "The day has other hours in {first_place}.",
                    "Keep one row a day for each person or role.",
                )
            ],
        ),
        Column("employee_id", Cell.ID, "Who worked them; empty for a role's or a department's total."),
        Column("department", Cell.TEXT, "Where they were worked; empty for the person's own department."),
        Column("role", Cell.TEXT, "The role worked; empty for the person's own, or for all."),
        Column(
            "hours",
            Cell.TOTAL_HOURS,
            "The hours worked, overtime included; empty if unknown.",
            is_required=True,
            is_filled=False,
            checks=[
                Expectation(
                    col("hours") <= pl.when(_IS_TOTAL).then(24 * MOST_PEOPLE).otherwise(24),
                    "This is more than can be worked in a day.",
                    "Give the hours of one day.",
                ),
                Expectation(
                    ~_IS_TOTAL | col("department").is_null() | ~_IS_TOTAL_OF_OTHER_ROWS,
                    "This total is for hours that other rows of {date} give in detail.",
                    "Keep the total or the detail.",
                ),
            ],
        ),
        Column(
            "overtime_hours",
            Cell.TOTAL_HOURS,
            "Those of the hours that were overtime.",
            checks=[
                Expectation(
                    (col("overtime_hours") <= col("hours")) | (col("hours") < 0),
                    "The overtime is more than the {hours} hours worked.",
                    "Give all the hours under hours, overtime included.",
                )
            ],
        ),
        Column("cost", Cell.MONEY, "What the hours cost.", beside=("hours", "overtime_hours")),
        LEAVE,
        Column("name", Cell.TEXT, "The person's name, as on the staff list.", in_table=False),
        Column("surname", Cell.TEXT, "The rest of the name.", in_table=False),
    ),
    key=_KEY,
)
