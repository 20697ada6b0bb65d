"""Time zones have one source: the installed `tzdata` package.

The system's rules may be years old, and Polars and DuckDB each carry a copy of their own. When a place
changes its clocks, as Vancouver did in 2026, they disagree by an hour.
"""

import os
import zoneinfo
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import polars as pl


def use_installed_rules() -> None:
    """With no folders to search, `zoneinfo` reads `tzdata`. Child processes inherit the choice."""
    os.environ["PYTHONTZPATH"] = ""
    zoneinfo.reset_tzpath()
    zoneinfo.ZoneInfo.clear_cache()


def wall_clock(instants: "pl.Series", timezone: str) -> "pl.Series":
    """Instants as the clocks of the time zone show them, with no zone."""
    import polars as pl

    zone = zoneinfo.ZoneInfo(timezone)
    utc = instants.dt.convert_time_zone("UTC").dt.replace_time_zone(None)

    def offset(instant: datetime) -> timedelta:
        return instant.replace(tzinfo=UTC).astimezone(zone).utcoffset() or timedelta()

    first, last = utc.min(), utc.max()
    if not (isinstance(first, datetime) and isinstance(last, datetime)):
        return utc
    # Clocks never change twice in a day, and in most weeks not at all.
    days = (first + timedelta(days=day) for day in range((last - first).days + 1))
    if all(offset(day) == offset(last) for day in days):
        return utc + offset(last)
    # They change on a quarter of an hour, so a million instants need few look-ups.
    quarters = utc.dt.truncate("15m")
    distinct = quarters.drop_nulls().unique()
    offsets = pl.Series([offset(quarter) for quarter in distinct])
    return (utc + quarters.replace_strict(distinct, offsets, default=None)).alias(instants.name)
