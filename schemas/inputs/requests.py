"""The columns of a file of leave, sickness, unavailability, pins and wishes."""

import polars as pl
from polars import col

from schemas.inputs.declaration import Cell, Column, InputKind
from schemas.inputs.expectation import HERE, Expectation
from schemas.inputs.staff import ID_HEADERS, NAME_HEADERS, SURNAME

# Kinds of request. Time off takes the place of work; unavailability only says when there can be none.
TIME_OFF = ("leave", "sick", "unpaid_leave")
ABSENCES = (*TIME_OFF, "unavailable")

_IS_PIN = col("kind") == "pin"
_DAY = ("employee_id", "date")
# An absence that names a shift, times or hours may leave room for a pinned shift.
_BARS_THE_DAY = col("kind").is_in(ABSENCES) & pl.all_horizontal(col("shift", "start", "hours").is_null())
_PINNED_SHIFT = col("shift").filter(_IS_PIN).drop_nulls().first().over(_DAY)


def _with_absences(requests: pl.DataFrame) -> pl.DataFrame:
    """Each request with the absence and the pin, if any, that the person has on that day."""
    in_words = {"unavailable": "unavailable day", "sick": "sickness", "unpaid_leave": "unpaid leave"}
    absences = requests.filter(_BARS_THE_DAY).select(
        *_DAY, absence=col("kind").replace(in_words), absence_place=HERE
    )
    pins = requests.filter(_IS_PIN, col("shift").is_not_null()).select(*_DAY, pin_place=HERE)
    for other in (absences, pins):
        requests = requests.join(other.unique(_DAY, keep="first"), on=_DAY, how="left", maintain_order="left")
    return requests


REQUESTS = InputKind(
    "requests",
    "A row for each day of a request. A refused one has none, and a pending one has a wish's kind.",
    (
        Column(
            "employee_id",
            Cell.ID,
            "Whose request it is.",
            headers=ID_HEADERS,
            is_required=True,
            stand_in="name",
            is_filled=False,
        ),
        Column(
            "date",
            Cell.DATE,
            "The day.",
            headers=(
                "Start Date",
                "From Date",
                "Date From",
                "First Day",
                "Leave Start",
                "Valid From",
                "From",
            ),
            is_required=True,
            stand_in="weekdays",
            is_filled=False,
        ),
        Column(
            "kind",
            Cell.CODE,
            "What is asked for, such as leave, sick, unavailable, pin or day_off.",
            headers=("Leave Type", "Absence Type", "Time Off Type", "Request Type", "Type"),
            is_required=True,
            checks=[
                Expectation(
                    ~_IS_PIN | col("absence").is_null(),
                    "The pin in {file}, row {row} falls on {employee_id}'s {absence} of {date}, "
                    "in {absence_place}.",
                    "Remove one of the two.",
                )
            ],
        ),
        Column(
            "shift",
            Cell.TEXT,
            "The name of the shift that is meant.",
            checks=[
                Expectation(
                    ~col("kind").is_in(["shift", "avoid_shift"])
                    | col("shift").is_not_null()
                    | col("start").is_not_null(),
                    "A wish for or against a shift must name the shift.",
                    "Fill it in.",
                ),
                Expectation(
                    ~_IS_PIN | (col("shift") == _PINNED_SHIFT) | col("date").is_null(),
                    "{employee_id} is already pinned to another shift on {date}, in {pin_place}.",
                    "Remove one of the two.",
                ),
            ],
        ),
        Column("weight", Cell.NUMBER, "How much a wish counts beside others."),
        Column(
            "start",
            Cell.TIME,
            "The start, in minutes after midnight; empty for the whole day.",
            headers=("Start Time", "From Time", "Time From"),
        ),
        Column(
            "end",
            Cell.TIME,
            "The end, in minutes after the same midnight; empty for the whole day.",
            headers=("End Time", "To Time", "Time To"),
        ),
        Column(
            "hours",
            Cell.HOURS,
            "The hours of absence as the file's row gives them, repeated on each of its days.",
            headers=("Total Hours", "Hours Requested", "Leave Hours", "Duration (hours)"),
            checks=[
                Expectation(
                    col("hours") <= 24 * pl.len().over("file", "row"),
                    "This is more hours than the request's days have.",
                    "Give the hours of absence, or add an end_date.",
                )
            ],
        ),
        Column("name", Cell.TEXT, "The name, as on the staff list.", headers=NAME_HEADERS, in_table=False),
        SURNAME,
        Column(
            "end_date",
            Cell.DATE,
            "The last day of a range.",
            headers=("To Date", "Date To", "Last Day", "Leave End", "Valid To", "Valid Until", "Until", "To"),
            in_table=False,
        ),
        Column(
            "weekdays",
            Cell.LIST,
            "The days of a weekly pattern.",
            headers=("Weekday", "Days of Week", "Day of Week"),
            in_table=False,
        ),
        Column(
            "status",
            Cell.CODE,
            "One of approved, pending and refused.",
            headers=("Approval Status", "Request Status", "Leave Status", "State"),
            in_table=False,
        ),
        Column(
            "approved", Cell.FLAG, "It is granted.", headers=("Is Approved", "Approved Days"), in_table=False
        ),
        Column(
            "pending", Cell.FLAG, "It is undecided.", headers=("Is Pending", "Pending Days"), in_table=False
        ),
        Column(
            "denied",
            Cell.FLAG,
            "It is refused.",
            headers=("Is Denied", "Denied Days", "Rejected", "Declined"),
            in_table=False,
        ),
    ),
    with_facts=_with_absences,
)
