"""All that was read for one hotel: its tables, its files and their problems."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import polars as pl

from schemas.errors import DataIssue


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
    modified: float = field(default=0, compare=False)  # by the file system, so a copy has another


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
    withdrawn: pl.DataFrame | None = None  # the same, of each request that a file calls refused
    draft_shifts: pl.DataFrame | None = None  # roster rows that are marked as drafts
    roster_saves: pl.DataFrame | None = None  # rows of `recorded_saves`: see `schemas.results.records`
    refused_days: pl.DataFrame | None = None  # see `schemas.results.timeline`
    recorded_hours: pl.DataFrame | None = None  # what earlier nights stored: see `schemas.results.records`
    workings: pl.DataFrame | None = None  # rows of `recorded_workings`
    last_plan: Mapping[str, pl.DataFrame] | None = None  # tables of the standing workforce plan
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
