"""How a night ended."""

from dataclasses import dataclass
from datetime import date

from schemas.errors import DataIssue


@dataclass(frozen=True)
class HotelOutcome:
    hotel_id: str
    as_of: date
    error: str | None = None
    issues: tuple[DataIssue, ...] = ()
    is_unchanged: bool = False


@dataclass(frozen=True)
class Outcome:
    run_id: int
    hotels: tuple[HotelOutcome, ...]
    scenario: str | None = None
    was_cut_short: bool = False  # the night's deadline passed

    @property
    def failed(self) -> tuple[HotelOutcome, ...]:
        return tuple(hotel for hotel in self.hotels if hotel.error is not None)

    @property
    def planned(self) -> tuple[HotelOutcome, ...]:
        return tuple(hotel for hotel in self.hotels if hotel.error is None)

    @property
    def exit_code(self) -> int:
        return 1 if self.failed else 0
