"""How to read files whose layout is not recognised."""

import codecs
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from schemas.inputs import FILE_COLUMNS
from schemas.settings.base import Section

Status = Literal["confirmed", "cancelled", "no_show"]
RequestKind = Literal["leave", "unavailable", "pin", "day_off", "shift", "avoid_shift", "leave_wish"]


class FileSettings(Section):
    columns: dict[str, str] = Field(default_factory=dict)
    """The file's own header for each column, such as `{ arrival = "Anreise" }`."""
    day_first: bool | None = None
    """Whether `01/02/2026` is 1 February. Unset, the file's other dates must settle it."""
    decimal_comma: bool | None = None
    """Whether `1,250` is one and a quarter. Unset, the file's other numbers must settle it."""
    encoding: str | None = None
    """The code page of a text file that is not Unicode, such as `cp1250`. Unset, it is Windows-1252."""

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
    """Rows with the same booking number and dates are one booking, not separate rooms."""


class RosterFileSettings(FileSettings):
    codes: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """A rota's own codes for `off`, `leave`, `unavailable` or times, such as `{ "07:00-15:00" = ["E"] }`."""


class RequestsFileSettings(FileSettings):
    kinds: dict[RequestKind, tuple[str, ...]] = Field(default_factory=dict)
    """The file's own words for each kind of request, such as `{ leave = ["Urlaub"] }`."""


class FilesSettings(Section):
    reservations: ReservationsFileSettings = ReservationsFileSettings()
    occupancy: FileSettings = FileSettings()
    staff: FileSettings = FileSettings()
    roster: RosterFileSettings = RosterFileSettings()
    requests: RequestsFileSettings = RequestsFileSettings()
    demand: FileSettings = FileSettings()
    work_orders: FileSettings = FileSettings()

    def of(self, kind: str) -> FileSettings:
        settings: FileSettings = getattr(self, kind)
        return settings

    @model_validator(mode="after")
    def _maps_known_columns(self) -> Self:
        for kind, known in FILE_COLUMNS.items():
            for column in self.of(kind).columns:
                if column not in known:
                    raise ValueError(f"{kind}.columns has no {column!r}; choose from {', '.join(known)}")
        return self
