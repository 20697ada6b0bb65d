"""How to read files whose layout is not recognised."""

import codecs
from collections.abc import Iterable
from typing import ClassVar, Literal, Self

from pydantic import Field, PrivateAttr, field_validator, model_validator

from schemas.inputs import FILE_COLUMNS
from schemas.settings.base import Section
from schemas.settings.rules import RULE_NAMES

Status = Literal["confirmed", "cancelled", "no_show"]
RequestStatus = Literal["approved", "pending", "refused"]
RequestKind = Literal[
    "leave", "sick", "unpaid_leave", "unavailable", "pin", "day_off", "shift", "avoid_shift", "leave_wish"
]


class FileSettings(Section):
    columns: dict[str, str | tuple[str, ...]] = Field(default_factory=dict)
    """The file's own header for each column, such as `{ arrival = "Anreise" }`. Where files differ, list
    their headers, with `""` if some have no such column."""
    ignore: tuple[str, ...] = ()
    """Headers of columns that are meant to go unread, so that they are no warning."""
    sheets: tuple[str, ...] = ()
    """The only sheets of a workbook to read, hidden or not. Unset, they are all the visible ones."""
    ignore_sheets: tuple[str, ...] = ()
    """Sheets that are meant to go unread."""
    ignore_hotels: tuple[str, ...] = ()
    """Hotels in the file's hotel column that this portfolio does not plan."""
    day_first: bool | None = None
    """Whether `01/02/2026` is 1 February. Unset, the file's other dates must settle it."""
    decimal_comma: bool | None = None
    """Whether `1,250` is one and a quarter. Unset, the file's other numbers must settle it."""
    encoding: str | None = None
    """The code page of a text file that is not Unicode, such as `cp1250`. Unset, it is judged from the
    text."""

    SCANNED_WITH: ClassVar = ("columns", "ignore", "sheets", "ignore_sheets", "encoding")

    @property
    def headers(self) -> dict[str, tuple[str, ...]]:
        """`columns`, each as a list."""
        return {
            column: (own,) if isinstance(own, str) else own or ("",) for column, own in self.columns.items()
        }

    @property
    def drivers(self) -> tuple[str, ...]:
        """The headers of further columns that the departments' own standards go by."""
        return ()

    @field_validator("encoding")
    @classmethod
    def _is_a_text_encoding(cls, name: str | None) -> str | None:
        if name is None:
            return None
        try:
            "text".encode(name).decode(name, errors="replace")
        except (LookupError, ValueError):
            raise ValueError('name a text encoding, such as "cp1250"') from None
        return codecs.lookup(name).name


class ReservationsFileSettings(FileSettings):
    statuses: dict[Status, tuple[str, ...]] = Field(default_factory=dict)
    """The file's own words for each status, such as `{ cancelled = ["Storno"] }`."""
    repeats_bookings: bool = False
    """Rows with the same booking number and dates are one room, unless they have different room
    numbers."""
    cancellation_sheets: tuple[str, ...] = ()
    """Sheets that list cancelled bookings, where their names do not say so."""


class OccupancyFileSettings(FileSettings):
    mean_stay_nights: float | None = Field(default=None, ge=1, le=365)
    """For a file of rooms sold alone, from which arrivals and departures are estimated. Unset, it is 2."""
    _drivers: tuple[str, ...] = PrivateAttr(default=())

    @property
    def drivers(self) -> tuple[str, ...]:
        return self._drivers

    def with_drivers(self, drivers: Iterable[str]) -> Self:
        copy = self.model_copy()
        copy._drivers = tuple(dict.fromkeys(drivers))
        return copy


class StaffFileSettings(FileSettings):
    statuses: dict[Literal["active", "inactive"], tuple[str, ...]] = Field(default_factory=dict)
    """The file's own words for each status, such as `{ inactive = ["Ausgetreten"] }`."""


class RosterFileSettings(FileSettings):
    codes: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """A rota's own codes for `off`, a kind of absence, or times, such as `{ "07:00-15:00" = ["E"] }`."""
    longest_break_minutes: int = Field(default=90, ge=0, le=600)
    """Two rows of one person with a gap up to this long are one shift, and the gap is its unpaid break.
    After a longer gap, a row of the same day is the second part of a split shift."""


class RequestsFileSettings(FileSettings):
    kinds: dict[RequestKind, tuple[str, ...]] = Field(default_factory=dict)
    """The file's own words for each kind of request, such as `{ leave = ["Urlaub"] }`."""
    statuses: dict[RequestStatus, tuple[str, ...]] = Field(default_factory=dict)
    """The file's own words for `approved`, `pending` and `refused`, such as `{ refused = ["Abgelehnt"] }`."""


class FilesSettings(Section):
    reservations: ReservationsFileSettings = ReservationsFileSettings()
    occupancy: OccupancyFileSettings = OccupancyFileSettings()
    staff: StaffFileSettings = StaffFileSettings()
    roster: RosterFileSettings = RosterFileSettings()
    requests: RequestsFileSettings = RequestsFileSettings()
    demand: FileSettings = FileSettings()
    work_orders: FileSettings = FileSettings()
    hours: FileSettings = FileSettings()
    budget: FileSettings = FileSettings()

    def of(self, kind: str) -> FileSettings:
        settings: FileSettings = getattr(self, kind)
        return settings

    @model_validator(mode="after")
    def _maps_known_columns(self) -> Self:
        for kind, known in FILE_COLUMNS.items():
            for column in self.of(kind).columns:
                if column not in known and not (kind == "staff" and column in RULE_NAMES):
                    raise ValueError(f"{kind}.columns has no {column!r}; choose from {', '.join(known)}")
        return self
