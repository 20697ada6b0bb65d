"""What a run is asked to do, and what that means for each hotel."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from schemas.errors import SettingsError
from schemas.horizon import Horizon
from schemas.settings.hotel import HotelSettings
from schemas.settings.portfolio import Settings
from warehouse.portfolio import SETTINGS_FILE
from warehouse.portfolio.faults import did_you_mean


@dataclass(frozen=True)
class Request:
    """The flags of `innshift run`. One that is None leaves the choice to the settings."""

    folder: Path
    as_of: date | None = None
    days: int | None = None
    hotels: Sequence[str] = ()
    time_limit: float | None = None
    deadline_minutes: float | None = None
    scenario: Path | None = None
    cluster: str | None = None


@dataclass(frozen=True)
class HotelJob:
    hotel_id: str
    folder: Path
    hotel: HotelSettings
    horizon: Horizon
    time_limit: float


def last_finished_day(timezone: str, now: datetime | None = None) -> date:
    return (now or datetime.now(UTC)).astimezone(ZoneInfo(timezone)).date() - timedelta(days=1)


def chosen_hotels(settings: Settings, wanted: Sequence[str]) -> list[str]:
    """The hotels that `--hotel` names, or all of them, in the order of the settings."""
    for hotel_id in wanted:
        if hotel_id not in settings.hotels:
            hint = did_you_mean(hotel_id, list(settings.hotels))
            raise SettingsError(f"{SETTINGS_FILE} has no hotel {hotel_id!r}. {hint}".strip())
    return [hotel_id for hotel_id in settings.hotels if not wanted or hotel_id in wanted]


def hotel_jobs(request: Request, settings: Settings) -> list[HotelJob]:
    jobs = []
    for hotel_id in chosen_hotels(settings, request.hotels):
        hotel = settings.hotels[hotel_id]
        as_of = request.as_of or hotel.as_of or last_finished_day(hotel.timezone)
        days = request.days or hotel.days
        jobs.append(
            HotelJob(
                hotel_id,
                request.folder.resolve(),
                hotel.model_copy(update={"as_of": as_of, "days": days}),
                Horizon(as_of, days, hotel.timezone),
                request.time_limit or settings.operations.time_limit_seconds,
            )
        )
    return jobs
