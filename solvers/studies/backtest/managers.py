"""The business that each synthetic manager plans for, as an `occupancy` table."""

from datetime import timedelta

import polars as pl

from schemas.horizon import Horizon
from schemas.results.night import RESULT_TABLES
from solvers.demand.forecast.series import SERIES, YEAR

INNSHIFT, FIXED, FLEXING = "innshift", "fixed_roster", "weekly_flex"
_RATIO_WEEKS = 8

_WEEKDAY = pl.col("date").dt.weekday()
_LAST_NIGHT = pl.col("rooms_occupied") - pl.col("arrivals") + pl.col("departures")


def busy_season(history: pl.DataFrame, week: Horizon) -> pl.DataFrame:
    """Days that outweigh three in four of their weekday, in the fullest quarter of the year before."""
    year = history.filter(pl.col("date").is_between(week.first - timedelta(days=YEAR), week.as_of))
    year = year.with_columns(week=(week.as_of - pl.col("date")).dt.total_days() // 7)
    weeks = year.group_by("week").agg(pl.col("rooms_occupied").sum()).sort("rooms_occupied", "week")
    busy = year.join(weeks.tail(max(1, weeks.height // 4)), on="week", how="semi")
    busy = busy.sort(pl.col("rooms_occupied") + pl.col("departures"), "date")
    typical = busy.group_by(weekday=_WEEKDAY).agg(pl.col(SERIES).get(pl.len() * 3 // 4))
    days = pl.DataFrame({"date": pl.date_range(week.first, week.last, eager=True)})
    days = days.with_columns(weekday=_WEEKDAY).join(typical, on="weekday", how="left")
    return _as_occupancy(days.with_columns(pl.col(SERIES).fill_null(strategy="mean")))


def by_ratio(occupancy: pl.DataFrame, week: Horizon) -> pl.DataFrame:
    """The forecast's rooms, turning over at each weekday's rate of the last eight weeks.

    Cleaning is then proportional to last night's rooms: so many rooms an attendant, by weekday. Each
    interval keeps its width, so that the manager too can staff for a quantile.
    """
    since = week.first - timedelta(weeks=_RATIO_WEEKS)
    recent = occupancy.filter(pl.col("date").is_between(since, week.as_of))
    rates = recent.group_by(weekday=_WEEKDAY).agg(leaving=pl.col("departures").sum() / _LAST_NIGHT.sum())
    days = (
        occupancy.filter("is_forecast").with_columns(weekday=_WEEKDAY).join(rates, on="weekday", how="left")
    )
    by_rate = (pl.col("leaving") * _LAST_NIGHT).fill_nan(None).fill_null(pl.col("departures"))
    departures = pl.max_horizontal(by_rate.clip(0, _LAST_NIGHT), _LAST_NIGHT - pl.col("rooms_occupied"))
    arrivals = pl.col("rooms_occupied") - _LAST_NIGHT + departures
    moved = {
        f"{series}{side}": (pl.col(f"{series}{side}") + middle - pl.col(series)).clip(0)
        for series, middle in (("arrivals", arrivals), ("departures", departures))
        for side in ("", "_low", "_high")
    }
    return days.with_columns(**moved).select(*RESULT_TABLES["occupancy"].columns).sort("date")


def _as_occupancy(days: pl.DataFrame) -> pl.DataFrame:
    return RESULT_TABLES["occupancy"].frame(days.select("date", *SERIES).sort("date").iter_rows(named=True))
