"""What a run is asked to do, and what that means for each hotel."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from schemas.errors import SettingsError
from schemas.horizon import Horizon
from schemas.settings.hotel import HotelSettings
from schemas.settings.pools import PoolSettings
from schemas.settings.portfolio import Settings
from warehouse.portfolio import SETTINGS_FILE
from warehouse.portfolio.faults import did_you_mean


@dataclass(frozen=True)
class RunRequest:
    """The flags of `innshift run`. One that is None leaves the choice to the settings."""

    folder: Path
    as_of: date | None = None
    days: int | None = None
    hotels: Sequence[str] = ()
    time_limit: float | None = None
    deadline_minutes: float | None = None
    scenario: Path | None = None
    cluster: str | None = None
    accept_changes: bool = False
    began: float = field(default_factory=time.monotonic)  # the deadline counts from here


@dataclass(frozen=True)
class RunFacts:
    """What every hotel's worker is told of the run as a whole."""

    snapshot: Path  # the warehouse as the run found it
    scenario: str | None
    accept_changes: bool
    former_ids: Mapping[str, str]  # each hotel's id, by those that its settings say it had
    unlisted: Sequence[str]  # the hotels that have left the settings
    threads: int = 1


@dataclass(frozen=True)
class HotelJob:
    hotel_id: str
    folder: Path
    hotel: HotelSettings
    horizon: Horizon
    time_limit: float
    is_past: bool = False  # its as-of date is before the hotel's last finished day


def last_finished_day(timezone: str, now: datetime | None = None) -> date:
    return (now or datetime.now(UTC)).astimezone(ZoneInfo(timezone)).date() - timedelta(days=1)


def chosen_hotels(settings: Settings, wanted: Sequence[str]) -> list[str]:
    """The hotels that `--hotel` names, or all of them, in the order of the settings."""
    for hotel_id in wanted:
        if hotel_id not in settings.hotels:
            hint = did_you_mean(hotel_id, list(settings.hotels))
            raise SettingsError(f"{SETTINGS_FILE} has no hotel {hotel_id!r}. {hint}".strip())
    return [hotel_id for hotel_id in settings.hotels if not wanted or hotel_id in wanted]


def with_whole_pools(
    request: RunRequest, settings: Settings, visits: Sequence[Sequence[str]] = ()
) -> RunRequest:
    """The chosen hotels, with the others of their pools.

    A hotel is planned with the rest of its pool, or its people could be in two places at once.

    The same goes for the hotels at both ends of posted `visits`, whose pool may have been given up since.
    """
    chosen = set(chosen_hotels(settings, request.hotels))
    links = [set(each).intersection(settings.hotels) for each in visits]
    links += (set(pool.hotels) for pool in settings.pools.values())
    while more := {hotel_id for link in links if link & chosen for hotel_id in link - chosen}:
        chosen |= more
    return replace(request, hotels=tuple(sorted(chosen))) if request.hotels else request


@dataclass(frozen=True)
class Unit:
    """What is planned in one piece: a pool, or a hotel that is in none."""

    name: str
    jobs: tuple[HotelJob, ...]
    pool: PoolSettings | None = None
    pool_name: str | None = None


def units_of(jobs: Sequence[HotelJob], settings: Settings) -> list[Unit]:
    by_id, units = {job.hotel_id: job for job in jobs}, {}
    for job in jobs:
        if (name := settings.pool_of(job.hotel_id)) is None:
            units[job.hotel_id] = Unit(job.hotel_id, (job,))
        else:
            pool = settings.pools[name]
            # Midnight may pass while the jobs are made, so all take the days of one.
            own = (replace(by_id[each], horizon=job.horizon) for each in pool.hotels if each in by_id)
            units.setdefault(f"pool: {name}", Unit(f"pool: {name}", tuple(own), pool, name))
    return list(units.values())


def hotel_jobs(request: RunRequest, settings: Settings) -> list[HotelJob]:
    jobs = []
    for hotel_id in chosen_hotels(settings, request.hotels):
        hotel = settings.hotels[hotel_id]
        yesterday = last_finished_day(hotel.timezone)
        as_of = request.as_of or hotel.as_of or yesterday
        days = request.days or hotel.days
        jobs.append(
            HotelJob(
                hotel_id,
                request.folder.resolve(),
                # A job may travel to a cluster, and a source's address may be a secret.
                hotel.model_copy(update={"as_of": as_of, "days": days, "sources": ()}),
                Horizon(as_of, days, hotel.timezone),
                request.time_limit or settings.operations.time_limit_seconds,
                is_past=as_of < yesterday,
            )
        )
    return jobs
