"""A hotel's pace: the hours that it worked for each hour that the standards ask."""

import math

import numpy as np
import polars as pl

from schemas.results.night import RESULT_TABLES
from schemas.results.records import TOTAL
from schemas.settings.hotel import HotelSettings
from solvers.actuals.hours import UNKNOWN, week_of
from solvers.demand.pace import OwnPace, lacking_share
from solvers.rostering.plan import RIGHT_SIZED

PACE_WEEKS = 52
_ROLE = ("department", "role")
_FEWEST_TO_JUDGE = 5  # weeks
_FREAK_DEVIATIONS, _FREAK_SHARE = 5, 0.1  # a freak week is off by more than both: medians, and of its hours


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


def without_freaks(weeks: pl.DataFrame) -> pl.DataFrame:
    """The rows of `weekly` that say something of the usual work.

    A freak week, as of a strike or a broken clock, lies far off the line that the others draw between work
    and hours. At most one in twelve is one, so that a lasting change counts. Nobody worked in some weeks.
    """
    weeks = weeks.filter(pl.col("worked") > 0)
    if weeks.height < _FEWEST_TO_JUDGE:
        return weeks
    work, worked = (weeks[name].to_numpy() / weeks["days"].to_numpy() for name in ("standard", "worked"))
    run, rise = (np.subtract.outer(each, each) for each in (work, worked))
    # The median of the slopes between all pairs of weeks, which is Theil and Sen's.
    slope = np.median(rise[run > 0] / run[run > 0]) if np.ptp(work) > 0.01 * work.mean() else 0.0
    line = slope * work + np.median(worked - slope * work)
    off = np.abs(worked - line) / np.maximum(line, worked)
    usual = max(_FREAK_DEVIATIONS * np.median(off), _FREAK_SHARE, np.sort(off)[-2 - len(off) // 12])
    return weeks.filter(off <= usual)


def best_quarter(weeks: pl.DataFrame) -> pl.DataFrame:
    """The fastest quarter of the rows of `weekly`, without the freak ones."""
    usual = without_freaks(weeks)
    return usual.head(math.ceil(usual.height / 4))


def records_of(days: pl.DataFrame, standards: pl.DataFrame) -> dict[tuple[str, str], tuple[str, str | None]]:
    """Whose `compared_days` speak for each role: its own, or its department's totals if those are more."""
    worked = days.filter(pl.col("worked") > 0).group_by(_ROLE).len()
    counts = {
        (department, role): count
        for department, role, count in worked.iter_rows()
        if weekly(days.filter(pl.col("role").eq_missing(role), department=department))["worked"].sum()
    }
    return {
        (department, role): max(known, key=counts.__getitem__)
        for department, role in standards.select(_ROLE).unique().sort(_ROLE).iter_rows()
        if (known := [key for key in ((department, role), (department, None)) if key in counts])
    }


def paces(
    days: pl.DataFrame, standards: pl.DataFrame, used: OwnPace, totals: pl.DataFrame, planned_days: int
) -> pl.DataFrame:
    """The `paces` table, from the `compared_days` and tonight's `plan_totals`."""
    groups, rows = days.partition_by(*_ROLE, as_dict=True), []
    posts = totals.filter(plan=RIGHT_SIZED).rows_by_key(_ROLE, named=True, unique=True)
    for (department, role), record in records_of(days, standards).items():
        weeks = weekly(groups[record])
        row = {"department": department, "role": role, "weeks": weeks.height, "usual_pace": pace_of(weeks)}
        row["best_pace"] = pace_of(best_quarter(weeks))
        if own := used.roles.get((department, role)):
            row |= {"used_pace": own.used_pace, "pace_source": own.source, "reason": own.reason}
        if new := posts.get((department, role)):
            borne_out = used.hours_borne_out(department, role, new["demand_hours"], planned_days)
            if borne_out is not None:
                share = lacking_share(borne_out, new["paid_hours"] - (new["leave_hours"] or 0))
                row["lacking_share"] = share if math.isfinite(share) else None
        rows.append(row)
    return RESULT_TABLES["paces"].frame(rows)
