"""A hotel's pace: the hours that it worked for each hour that the standards ask."""

import math

import polars as pl

from schemas.results.night import RESULT_TABLES
from schemas.results.records import TOTAL
from schemas.settings.hotel import HotelSettings
from solvers.actuals.hours import UNKNOWN, week_of

PACE_WEEKS = 52
_ROLE = ("department", "role")


def compared_days(hours: pl.DataFrame, standards: pl.DataFrame, hotel: HotelSettings) -> pl.DataFrame:
    """A row per day and role that has both `worked` and `standard` hours, with its `week`'s first day.

    `role` is null for a department's total. Only the last 52 weeks that have such days are kept.
    """
    worked = hours.filter("is_worked")
    # Left out, the hours of leavers whose department is unknown would make every pace too fast.
    of_people = pl.col("hours") * (pl.col("source") != TOTAL)
    unplaced = (of_people * (pl.col("department") == UNKNOWN)).sum().over("date")
    share = (of_people / (of_people.sum().over("date") - unplaced)).fill_nan(0.0)
    worked = worked.with_columns(pl.col("hours") + share * unplaced).filter(pl.col("department") != UNKNOWN)
    totals = standards.group_by("date", "department").agg(pl.col("standard_hours").sum())
    return (
        worked.group_by("date", *_ROLE)
        .agg(worked=pl.col("hours").sum())
        .join(pl.concat([standards, totals], how="diagonal"), on=["date", *_ROLE], nulls_equal=True)
        .rename({"standard_hours": "standard"})
        .with_columns(week_of(hotel))
        .filter(pl.col("standard").sum().over("week", *_ROLE) > 0)
        .filter(pl.col("week") > pl.col("week").max().over(_ROLE) - pl.duration(weeks=PACE_WEEKS))
        .sort(*_ROLE, "date")
    )


def weekly(days: pl.DataFrame) -> pl.DataFrame:
    """One role's `compared_days` added up by week, the fastest first.

    A few days can be all weekend, so weeks with two days fewer than the fullest are left out.
    """
    weeks = days.group_by("week").agg(pl.col("worked", "standard").sum(), days=pl.len())
    weeks = weeks.filter(pl.col("days") + 1 >= pl.col("days").max())
    return weeks.sort(pl.col("worked") / pl.col("standard"), "week")


def pace_of(weeks: pl.DataFrame) -> float:
    return float(weeks["worked"].sum()) / float(weeks["standard"].sum())


def best_quarter(weeks: pl.DataFrame) -> pl.DataFrame:
    """The fastest quarter of the rows of `weekly`. A week in which nobody worked shows no pace at all."""
    staffed = weeks.filter(pl.col("worked") > 0)
    return staffed.head(math.ceil(staffed.height / 4))


def paces(days: pl.DataFrame, standards: pl.DataFrame) -> pl.DataFrame:
    """The `paces` table. A role with no hours of its own has its department's pace, if that has totals."""
    found = {
        key: {"weeks": weeks.height, "usual_pace": pace_of(weeks), "best_pace": pace_of(best_quarter(weeks))}
        for key, own in days.group_by(_ROLE)
        if (weeks := weekly(own))["worked"].sum()
    }
    return RESULT_TABLES["paces"].frame(
        {"department": department, "role": role, **figures}
        for department, role in standards.select(_ROLE).unique().sort(_ROLE).iter_rows()
        if (figures := found.get((department, role)) or found.get((department, None)))
    )
