"""A hotel's input after reading: the same columns and types, whatever layout the files had."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import polars as pl

from schemas.errors import DataIssue

Columns = Mapping[str, pl.DataType]

_TEXT, _DATE, _WHOLE, _NUMBER = pl.String(), pl.Date(), pl.Int32(), pl.Float64()
_SOURCE: Columns = {"file": _TEXT, "row": _WHOLE}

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
        **_SOURCE,
    },
    "occupancy": {
        "date": _DATE,
        "rooms_occupied": _WHOLE,
        "arrivals": _WHOLE,
        "departures": _WHOLE,
        **_SOURCE,
    },
    # Further columns, named after rules, follow as text: they override that rule for the person.
    "staff": {
        "employee_id": _TEXT,
        "name": _TEXT,
        "department": _TEXT,
        "role": _TEXT,
        "other_roles": pl.List(_TEXT),
        "contract": _TEXT,  # full_time, part_time, casual, or null to judge by the hours
        "hourly_rate": _NUMBER,
        "contract_hours": _NUMBER,
        "max_hours": _NUMBER,
        **_SOURCE,
    },
    "roster": {
        "employee_id": _TEXT,
        "date": _DATE,
        "start": _WHOLE,
        "end": _WHOLE,
        "break_minutes": _WHOLE,  # unpaid; null where the file does not say
        "role": _TEXT,  # null for the person's own
        **_SOURCE,
    },
    "requests": {
        "employee_id": _TEXT,
        "date": _DATE,
        "kind": _TEXT,
        "shift": _TEXT,
        "weight": _NUMBER,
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
}

# Columns that a file may have, but that reading folds into those above.
_FOLDED = {"reservations": ("nights",), "roster": ("name", "end_date"), "work_orders": ("end_date",)}
FILE_COLUMNS: Mapping[str, tuple[str, ...]] = {
    kind: (*(name for name in columns if name not in _SOURCE), *_FOLDED.get(kind, ()))
    for kind, columns in INPUT_COLUMNS.items()
}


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
    files: tuple[SourceFile, ...] = ()
    issues: tuple[DataIssue, ...] = ()

    @property
    def errors(self) -> tuple[DataIssue, ...]:
        return tuple(issue for issue in self.issues if issue.severity == "error")
