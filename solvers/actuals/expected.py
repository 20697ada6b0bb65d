"""What tonight expects of the planned days, kept so that later nights can set it against what happened."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import polars as pl
from polars import col

from schemas.horizon import Horizon
from schemas.results.records import RECORD_TABLES
from solvers.actuals.business import hours_by_day
from solvers.demand.forecast.series import SERIES, Numbers
from solvers.model import Workload, place_of, plain
from solvers.posting.board import Boards
from solvers.posting.differences import days_of, differing_days
from solvers.problems.department import Department
from solvers.rostering.current import known_days
from solvers.rostering.plan import CURRENT, OPTIMIZED

HOTEL, INNSHIFT, USUAL_WEEK = "hotel", "innshift", "usual_week"
_ROLE_DAY = ["date", "department", "role"]


def expected_records(
    departments: Sequence[Department],
    workloads: Mapping[str, Workload],
    boards: Boards,
    horizon: Horizon,
    tables: Mapping[str, pl.DataFrame],
    pickup: Numbers | None,
) -> dict[str, pl.DataFrame]:
    """The tables of the record that a night writes whole, from its result `tables`."""
    plans = _plans(departments, workloads, horizon, tables["plan_days"])
    frames = {
        "recorded_plans": plans,
        "recorded_proposals": RECORD_TABLES["recorded_proposals"].frame(
            row for each in departments for row in _proposals(each, boards)
        ),
        "recorded_forecasts": _forecasts(tables["occupancy"], pickup),
    }
    return {
        name: RECORD_TABLES[name].shaped(frame.with_columns(as_of=horizon.as_of))
        for name, frame in frames.items()
    }


def schedule_sources(department: Department, role: str) -> dict[int, str]:
    """Whose roster is in force on each planned day on which one is: a posting's, the hotel's or the usual."""
    people = {member.id for member in department.employees if member.role == role}
    posted = {day for person, day in department.timeline.posted.days if person in people}
    return {
        day: USUAL_WEEK if day not in department.given.days else INNSHIFT if day in posted else HOTEL
        for day in (known_days(department, role) if department.has_staff_file else ())
    }


def _plans(
    departments: Sequence[Department],
    workloads: Mapping[str, Workload],
    horizon: Horizon,
    plan_days: pl.DataFrame,
) -> pl.DataFrame:
    sources = []
    for department in departments:
        for role in dict.fromkeys(
            (*department.workload.roles, *(member.role for member in department.carried))
        ):
            own = schedule_sources(department, role)
            sources += [
                (horizon.date_of(day), department.name, role, own.get(day)) for day in department.days
            ]
    schema = {
        "date": pl.Date,
        **dict.fromkeys(("department", "role", "schedule_source"), pl.String),
    }
    rows = pl.DataFrame(sources, schema, orient="row")
    standards = [RECORD_TABLES["recorded_standards"].frame()]
    standards += [hours_by_day(workload, name, horizon) for name, workload in workloads.items()]
    rows = rows.join(pl.concat(standards), on=_ROLE_DAY, how="left")
    for plan in (CURRENT, OPTIMIZED):
        days = plan_days.filter(plan=plan).select(
            *_ROLE_DAY, **{f"{plan}_hours": "rostered_hours", f"{plan}_cost": "cost"}
        )
        rows = rows.join(days, on=_ROLE_DAY, how="left")
    return rows.with_columns(
        pl.when(col("schedule_source").is_not_null()).then(f"current_{name}").alias(f"scheduled_{name}")
        for name in ("hours", "cost")
    )


def _proposals(department: Department, boards: Boards) -> Iterator[dict[str, Any]]:
    """The proposal's changes to the hours of each person who works here, by day.

    Where today's roster is not known, nothing can be called a change to it.
    """
    place, horizon = department.neighbours.own, department.horizon
    known = {role: known_days(department, role) for role in department.workload.roles}
    for home, board in boards.items():
        in_force = (one for one in board.roster_in_force() if (one.person, one.shift.day) in board.proposal)
        old, new = (
            days_of(
                one
                for one in roster
                if (place_of(one.role) or home) == place and one.shift.day in known.get(plain(one.role), ())
            )
            for roster in (in_force, (one for duties in board.proposal.values() for one in duties))
        )
        for person, day in differing_days(old, new):
            row: dict[str, Any] = {"date": horizon.date_of(day), "department": place.department}
            for side, days in (("old", old), ("new", new)):
                shifts = [one.shift for one in days.get((person, day), ())]
                edges = [horizon.clock(day, horizon.instant(at)) for s in shifts for at in (s.start, s.end)]
                row |= {f"{side}_start": min(edges, default=None), f"{side}_end": max(edges, default=None)}
                row[f"{side}_hours"] = sum(shift.paid_minutes for shift in shifts) / 60
            if any(row[f"old_{edge}"] != row[f"new_{edge}"] for edge in ("start", "end")):
                yield {**row, "employee_id": person}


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
