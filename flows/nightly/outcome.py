"""How a night ended."""

from dataclasses import dataclass
from datetime import date

from schemas.errors import DataIssue
from schemas.settings.sources import SOURCE_FAULT
from warehouse.store.earlier_runs import NOT_REACHED


@dataclass(frozen=True)
class HotelOutcome:
    hotel_id: str
    as_of: date
    error: str | None = None
    issues: tuple[DataIssue, ...] = ()
    is_unchanged: bool = False
    was_cut_short: bool = False  # the deadline may have shortened a solve

    @property
    def is_unreached(self) -> bool:
        return self.error == NOT_REACHED

    @property
    def source_faults(self) -> tuple[DataIssue, ...]:
        return tuple(each for each in self.issues if not each.file and each.problem.startswith(SOURCE_FAULT))


@dataclass(frozen=True)
class Outcome:
    run_id: int
    hotels: tuple[HotelOutcome, ...]
    scenario: str | None = None

    @property
    def failed(self) -> tuple[HotelOutcome, ...]:
        return tuple(hotel for hotel in self.hotels if hotel.error is not None)

    @property
    def unreached(self) -> tuple[HotelOutcome, ...]:
        """Those of the failed for which the deadline left no time."""
        return tuple(hotel for hotel in self.hotels if hotel.is_unreached)

    @property
    def planned(self) -> tuple[HotelOutcome, ...]:
        return tuple(hotel for hotel in self.hotels if hotel.error is None)

    @property
    def sources_down(self) -> dict[DataIssue, list[str]]:
        """Each fault of a source, with the hotels that it concerns."""
        down: dict[DataIssue, list[str]] = {}
        for hotel in self.hotels:
            for fault in hotel.source_faults:
                down.setdefault(fault, []).append(hotel.hotel_id)
        return down

    @property
    def exit_code(self) -> int:
        return 1 if self.failed else 0
