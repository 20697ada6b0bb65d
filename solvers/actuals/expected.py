"""What tonight expects of the planned days, kept so that later nights can set it against what happened."""

from collections.abc import Mapping, Sequence

import polars as pl
from polars import col

from schemas.horizon import Horizon
from schemas.results.records import RECORD_TABLES
from schemas.zones import wall_clock
from solvers.actuals.business import hours_by_day
from solvers.demand.forecast.series import SERIES, Numbers
from solvers.problems.department import Department
from solvers.rostering.current import known_days
from solvers.rostering.plan import CURRENT, OPTIMIZED

HOTEL, INNSHIFT, USUAL_WEEK = "hotel", "innshift", "usual_week"
_ROLE_DAY = ["date", "department", "role"]


def expected_records(
    departments: Sequence[Department],
    horizon: Horizon,
    tables: Mapping[str, pl.DataFrame],
    pickup: Numbers | None,
) -> dict[str, pl.DataFrame]:
    """The tables of the record that a night writes whole, from its result `tables`."""
    plans = _plans(departments, horizon, tables["plan_days"])
    frames = {
        "recorded_plans": plans,
        "recorded_proposals": _proposals(tables["roster"], plans, horizon),
        "recorded_forecasts": _forecasts(tables["occupancy"], pickup),
    }
    return {
        name: RECORD_TABLES[name].shaped(frame.with_columns(as_of=horizon.as_of))
        for name, frame in frames.items()
    }


def schedule_sources(department: Department, role: str) -> dict[int, str]:
    """Whose roster is in force on each planned day: the hotel's, else the posted one, else the usual."""
    if not department.has_staff_file:
        return {}
    known = known_days(department, role)
    unposted = USUAL_WEEK if not department.posted.lines else INNSHIFT
    return {
        day: INNSHIFT if day not in known else HOTEL if day in department.given.days else unposted
        for day in department.days
    }


def _plans(departments: Sequence[Department], horizon: Horizon, plan_days: pl.DataFrame) -> pl.DataFrame:
    sources = []
    for department in departments:
        for role in dict.fromkeys(
            (*department.workload.roles, *(member.role for member in department.carried))
        ):
            own, known = schedule_sources(department, role), known_days(department, role)
            sources += [
                (horizon.date_of(day), department.name, role, own.get(day), day in known)
                for day in department.days
            ]
    schema = {
        "date": pl.Date,
        **dict.fromkeys(("department", "role", "schedule_source"), pl.String),
        "has_current": pl.Boolean,
    }
    rows = pl.DataFrame(sources, schema, orient="row")
    standards = [RECORD_TABLES["recorded_standards"].frame()]
    standards += [hours_by_day(each.workload, each.name, horizon) for each in departments]
    rows = rows.join(pl.concat(standards), on=_ROLE_DAY, how="left")
    for plan in (CURRENT, OPTIMIZED):
        days = plan_days.filter(plan=plan).select(
            *_ROLE_DAY, **{f"{plan}_hours": "rostered_hours", f"{plan}_cost": "cost"}
        )
        rows = rows.join(days, on=_ROLE_DAY, how="left")
    is_proposal = col("schedule_source") == INNSHIFT
    return rows.with_columns(
        pl.when(is_proposal).then(f"optimized_{name}").otherwise(f"current_{name}").alias(f"scheduled_{name}")
        for name in ("hours", "cost")
    )


def _proposals(roster: pl.DataFrame, plans: pl.DataFrame, horizon: Horizon) -> pl.DataFrame:
    """The proposal's changes to each person's hours, by day.

    Where today's roster is not known, nothing can be called a change to it.
    """
    midnight = col("date").cast(pl.Datetime("us"))
    roster = roster.with_columns(
        start=(wall_clock(roster["starts_at"], horizon.timezone) - midnight).dt.total_minutes(),
        end=(wall_clock(roster["ends_at"], horizon.timezone) - midnight).dt.total_minutes(),
    ).join(plans.filter("has_current"), on=_ROLE_DAY, how="semi")
    person_day = ["date", "department", "employee_id"]
    old, new = (
        roster.filter(plan=plan)
        .group_by(person_day)
        .agg(
            **{
                f"{side}_start": col("start").min(),
                f"{side}_end": col("end").max(),
                f"{side}_hours": col("paid_hours").sum(),
            }
        )
        for side, plan in (("old", CURRENT), ("new", OPTIMIZED))
    )
    differs = pl.any_horizontal(
        col(f"old_{edge}").ne_missing(col(f"new_{edge}")) for edge in ("start", "end")
    )
    changes = old.join(new, on=person_day, how="full", coalesce=True).filter(differs)
    return changes.with_columns(col("old_hours", "new_hours").fill_null(0.0)).sort(person_day)


def _forecasts(occupancy: pl.DataFrame, pickup: Numbers | None) -> pl.DataFrame:
    days = occupancy.filter("is_forecast").sort("date")
    return pl.concat(
        days.select(
            "date",
            series=pl.lit(series),
            forecast=series,
            low=f"{series}_low",
            high=f"{series}_high",
            pickup=pl.lit(None, pl.Float64)
            if pickup is None
            else pl.Series(pickup[place, : days.height]).fill_nan(None),
        )
        for place, series in enumerate(SERIES)
    )
