"""The planned days, and the conversion between wall-clock time, UTC and elapsed minutes."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo

MINUTES_PER_DAY = 24 * 60


@lru_cache(maxsize=8192)
def _first_passing(zone: ZoneInfo, day: date, clock: int) -> datetime:
    wall = datetime.combine(day, time()) + timedelta(minutes=clock)
    while True:
        instant = wall.replace(tzinfo=zone).astimezone(UTC)
        if instant.astimezone(zone).replace(tzinfo=None) == wall:
            return instant
        wall += timedelta(minutes=1)


@dataclass(frozen=True)
class Horizon:
    """The `days` days after `as_of`. Day 0 is the first of them; minute 0 is its local midnight."""

    as_of: date
    days: int
    timezone: str

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def first(self) -> date:
        return self.date_of(0)

    @property
    def last(self) -> date:
        return self.date_of(self.days - 1)

    @cached_property
    def origin(self) -> datetime:
        return datetime.combine(self.first, time(), self.zone).astimezone(UTC)

    def date_of(self, day: int) -> date:
        return date.fromordinal(self.as_of.toordinal() + day + 1)

    def day_of(self, when: date) -> int:
        return (when - self.as_of).days - 1

    def minute(self, day: int, clock: int = 0) -> int:
        """Elapsed minutes at `clock` wall-clock minutes after the day's midnight; 1,440 or more is next day.

        A time that the clocks skip is the moment they jump. One that they repeat is its first passing.
        """
        day, clock = day + clock // MINUTES_PER_DAY, clock % MINUTES_PER_DAY
        if day not in self._plain_midnights:
            begins, ends = self._by_the_zone(day, 0), self._by_the_zone(day + 1, 0)
            self._plain_midnights[day] = begins if ends - begins == MINUTES_PER_DAY else None
        midnight = self._plain_midnights[day]
        return self._by_the_zone(day, clock) if midnight is None else midnight + clock

    @cached_property
    def _plain_midnights(self) -> dict[int, int | None]:
        """For each day seen so far, its first minute; None where the clocks change."""
        return {}

    def _by_the_zone(self, day: int, clock: int) -> int:
        return (_first_passing(self.zone, self.date_of(day), clock) - self.origin) // timedelta(minutes=1)

    def clock(self, day: int, instant: datetime) -> int:
        """Wall-clock minutes from the day's midnight to an instant."""
        wall = instant.astimezone(self.zone).replace(tzinfo=None)
        return (wall - datetime.combine(self.date_of(day), time())) // timedelta(minutes=1)

    def instant(self, minute: int) -> datetime:
        """The UTC instant of an elapsed minute."""
        return self.origin + timedelta(minutes=minute)
