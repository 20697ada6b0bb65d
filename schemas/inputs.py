"""A hotel's input after reading: the same columns and types, whatever layout the files had."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import polars as pl

from schemas.errors import DataIssue

Columns = Mapping[str, pl.DataType]

_TEXT, _DATE, _WHOLE, _NUMBER = pl.String(), pl.Date(), pl.Int32(), pl.Float64()
_SOURCE: Columns = {"file": _TEXT, "row": _WHOLE}

NEVER_STORED = ("birth_date",)
WEEKS_A_YEAR = 52
# Kinds of request. Time off takes the place of work; unavailability only says when there can be none.
TIME_OFF = ("leave", "sick", "unpaid_leave")
ABSENCES = (*TIME_OFF, "unavailable")

# `start` and `end` are wall-clock minutes after the midnight that begins `date`. An end on the next
# day is above 1,440, so `end` always exceeds `start`.
INPUT_COLUMNS: Mapping[str, Columns] = {
    "reservations": {
        "reservation_id": _TEXT,
        "arrival": _DATE,
        "departure": _DATE,
        "rooms": _WHOLE,
        "status": _TEXT,  # confirmed, cancelled or no_show
        "booked_on": _DATE,
        "cancelled_on": _DATE,
        # Optional facts that are known when the booking is made, for its chance of cancelling.
        "segment": _TEXT,
        "channel": _TEXT,
        "deposit": _TEXT,
        "customer_type": _TEXT,
        "room_revenue": _NUMBER,  # for the whole booking
        **_SOURCE,
    },
    "occupancy": {
        "date": _DATE,
        "rooms_occupied": _WHOLE,
        "arrivals": _WHOLE,
        "departures": _WHOLE,
        "day_use": _WHOLE,  # rooms let for the day alone, which are among the arrivals and the departures
        "room_revenue": _NUMBER,
        **_SOURCE,
    },
    # A row for each person and period, from `start_date` to `end_date`; a null one is open. Further
    # columns, named after rules, follow as text: they override that rule for the person.
    "staff": {
        "employee_id": _TEXT,
        "name": _TEXT,
        "department": _TEXT,
        "role": _TEXT,
        "other_roles": pl.List(_TEXT),  # another department's role is `housekeeping.room_attendant`
        "other_hotels": pl.List(_TEXT),  # their ids
        "birth_date": _DATE,  # never shown or logged
        "contract": _TEXT,  # full_time, part_time, casual, or null to judge by the hours
        "start_date": _DATE,
        "end_date": _DATE,
        "hourly_rate": _NUMBER,  # for a salary, its worth over the contract hours
        "annual_salary": _NUMBER,
        "contract_hours": _NUMBER,
        "max_hours": _NUMBER,
        **_SOURCE,
    },
    # A row for each shift, or for each part of a split one.
    "roster": {
        "employee_id": _TEXT,
        "date": _DATE,
        "start": _WHOLE,
        "end": _WHOLE,
        "break_minutes": _WHOLE,  # unpaid; null where the file does not say
        "role": _TEXT,  # null for the person's own
        "raw_start": _WHOLE,  # as punched, before any rounding
        "raw_end": _WHOLE,
        "is_open": pl.Boolean(),  # there was no punch out, and `end` is that of the usual shift
        **_SOURCE,
    },
    # A row for each day of a request. A refused one has none, and a pending one has a wish's kind.
    "requests": {
        "employee_id": _TEXT,
        "date": _DATE,
        "kind": _TEXT,
        "shift": _TEXT,
        "weight": _NUMBER,
        "start": _WHOLE,  # null for the whole day
        "end": _WHOLE,
        "hours": _NUMBER,  # as the file's row gives them, on each of its days
        **_SOURCE,
    },
    "demand": {
        "date": _DATE,
        "start": _WHOLE,
        "end": _WHOLE,
        "department": _TEXT,
        "role": _TEXT,
        "required": _NUMBER,
        "shift": _TEXT,  # if given, only people on the shift of this name count
        **_SOURCE,
    },
    # A job of `minutes` of work, to be done between `start` and `end`, which may be days later.
    "work_orders": {
        "work_order_id": _TEXT,
        "date": _DATE,
        "start": _WHOLE,
        "end": _WHOLE,
        "minutes": _NUMBER,
        "department": _TEXT,
        "role": _TEXT,
        "created_on": _DATE,
        **_SOURCE,
    },
    # A day's total for a person, for a role or, with no role, for a whole department.
    "hours": {
        "date": _DATE,
        "employee_id": _TEXT,
        "department": _TEXT,  # null for the person's own, as is the role
        "role": _TEXT,
        "hours": _NUMBER,  # null where they are unknown
        "overtime_hours": _NUMBER,
        "cost": _NUMBER,
        **_SOURCE,
    },
    "budget": {"month": _DATE, "department": _TEXT, "cost": _NUMBER, "hours": _NUMBER, **_SOURCE},
}

# Columns that a file may have, but that reading folds into those above.
_FOLDED = {
    "reservations": ("nights", "is_cancelled"),
    "occupancy": ("mean_stay",),
    "staff": ("valid_from", "surname"),
    "roster": ("name", "end_date"),
    "requests": ("name", "surname", "end_date", "weekdays", "status", "approved", "pending", "denied"),
    "work_orders": ("end_date",),
    "hours": ("name", "surname"),
}
# Columns that reading works out, which no file has.
_WORKED_OUT = {*_SOURCE, "raw_start", "raw_end", "is_open"}
FILE_COLUMNS: Mapping[str, tuple[str, ...]] = {
    kind: (*(name for name in columns if name not in _WORKED_OUT), *_FOLDED.get(kind, ()), "hotel")
    for kind, columns in INPUT_COLUMNS.items()
}


def employed_during(staff: pl.DataFrame, first: date, last: date) -> pl.DataFrame:
    """The rows of the staff table that hold on any day from `first` to `last`."""
    return staff.filter(
        pl.col("start_date").fill_null(last) <= last, pl.col("end_date").fill_null(first) >= first
    )


@dataclass(frozen=True, slots=True)
class SourceFile:
    """What one file was taken for."""

    name: str
    kind: str
    layout: str
    sha256: str
    rows: int
    first_date: date | None = None
    last_date: date | None = None
    known_until: date | None = None  # the last day that the file itself shows to have happened
    columns_read: tuple[tuple[str, str], ...] = ()  # each header, with the column that it was taken for
    columns_unread: tuple[str, ...] = ()
    sheets: tuple[tuple[str, str], ...] = ()  # each of a workbook's, with how it was read or why it was not
    other_hotels_rows: int = 0
    code_page: str | None = None  # where it had to be guessed


@dataclass(frozen=True)
class HotelInputs:
    """The tables of `INPUT_COLUMNS`. A table is None where the hotel has no file of that kind."""

    reservations: pl.DataFrame | None = None
    occupancy: pl.DataFrame | None = None
    staff: pl.DataFrame | None = None
    roster: pl.DataFrame | None = None
    requests: pl.DataFrame | None = None
    demand: pl.DataFrame | None = None
    work_orders: pl.DataFrame | None = None
    hours: pl.DataFrame | None = None
    budget: pl.DataFrame | None = None
    leavers_shifts: pl.DataFrame | None = None  # roster rows of people who have left, with `department`
    days_off: pl.DataFrame | None = None  # `employee_id` and `date` of each day off that a rota spells out
    recorded_hours: pl.DataFrame | None = None  # what earlier nights stored: see `schemas.results.records`
    last_posts: pl.DataFrame | None = None  # an earlier night's: see `warehouse.store.last_posts`
    files: tuple[SourceFile, ...] = ()
    issues: tuple[DataIssue, ...] = ()

    @property
    def exported_on(self) -> date | None:
        """The last day that the bookings or the daily totals show to have happened, if they show one."""
        days = (file.known_until for file in self.files if file.kind in ("reservations", "occupancy"))
        return max(filter(None, days), default=None)

    @property
    def errors(self) -> tuple[DataIssue, ...]:
        return tuple(issue for issue in self.issues if issue.severity == "error")
