"""A plan's cover and shortages, slot by slot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl

from schemas.results.night import RESULT_TABLES
from solvers.checker.shortage_reasons import explain_shortages, reason_for
from solvers.model import PersonId, Placed
from solvers.problems.department import Department
from solvers.problems.department_problems import planned_cover
from solvers.reports.unrelieved_breaks import unrelieved_rows
from solvers.rostering.current import known_days
from solvers.rostering.plan import CURRENT, Plan

# The solver's own tolerance, far below a second's work.
_NOISE_HOURS = 1e-5


@dataclass(frozen=True)
class RoleCover:
    """A role's hours over the planned days. None where today's roster does not say who works."""

    demand_hours: float = 0.0
    short_hours: float | None = 0.0
    idle_hours: float | None = 0.0


@dataclass(frozen=True)
class PlanCover:
    roles: Mapping[str, RoleCover]
    coverage: pl.DataFrame
    shortages: pl.DataFrame
    unrelieved_breaks: Sequence[Mapping[str, Any]] = ()


def cover_of(department: Department, plan: Plan) -> PlanCover:
    horizon, step = department.horizon, department.hotel.slot_minutes
    # Demand for a named shift on the last day runs on into the next.
    midnights = [horizon.minute(day) for day in range(horizon.days + 3)]
    slots = [(day, at) for day, span in enumerate(pairwise(midnights)) for at in range(*span, step)]
    days, edges = np.array([day for day, _ in slots]), np.array([*(at for _, at in slots), midnights[-1]])
    lengths = np.diff(edges) / 60
    roles, frames, covers = {}, [], planned_cover(department, *plan.whole)
    breaks: list[dict[str, Any]] = []
    for role in department.workload.roles:
        if (cover := covers.get(role)) is None:
            required = on_duty = short = idle = unrelieved = np.zeros(len(days))
        else:
            profiles = (cover.required, cover.on_duty, cover.short, cover.idle, cover.unrelieved)
            required, on_duty, short, idle, unrelieved = (cover.hours(each, edges) for each in profiles)
            breaks += unrelieved_rows(department, plan, role, cover)
        short = np.where(short > _NOISE_HOURS, short, 0.0)
        shown = (days < horizon.days) | (required > 0)
        known = np.ones(len(days), dtype=np.bool_)
        if plan.name == CURRENT:
            known = np.isin(np.minimum(days, horizon.days - 1), list(known_days(department, role)))
        is_whole = not short[~known].any()  # people whom the file leaves out cannot add to a shortage
        roles[role] = RoleCover(
            float(required.sum()),
            float(short.sum().round(6)) if is_whole else None,
            float(idle[shown].sum().round(6)) if is_whole else None,
        )
        columns = {
            "opens": edges[:-1],
            "closes": edges[1:],
            "required": required / lengths,
            "on_duty": on_duty / lengths,
            "short_hours": short,
            "idle_hours": idle,
            "unrelieved_hours": unrelieved,
        }
        frames.append(
            pl.DataFrame(columns).filter(shown & (known | is_whole)).with_columns(role=pl.lit(role))
        )
    if not frames:
        return PlanCover({}, RESULT_TABLES["coverage"].frame(), RESULT_TABLES["shortages"].frame())
    table = pl.concat(frames).with_columns(
        department=pl.lit(department.name),
        plan=pl.lit(plan.name),
        starts_at=pl.lit(horizon.origin) + pl.duration(minutes="opens"),
        ends_at=pl.lit(horizon.origin) + pl.duration(minutes="closes"),
    )
    lacking = table.filter(pl.col("short_hours") > 0)
    names: dict[PersonId, str | None] = {member.id: member.name for member in department.employees}
    names |= {
        person.id: _visitor(person.id) for person in plan.whole[0].people if isinstance(person.id, Placed)
    }
    explained = explain_shortages(*plan.whole, covers, names, plan.movers) if lacking.height else []
    reasons = [reason_for(explained, *slot) for slot in lacking.select("role", "opens", "closes").iter_rows()]
    lacking = lacking.with_columns(reason=pl.Series(reasons, dtype=pl.String))
    return PlanCover(
        roles, RESULT_TABLES["coverage"].shaped(table), RESULT_TABLES["shortages"].shaped(lacking), breaks
    )


def _visitor(person: Placed) -> str:
    """What a shortage's reason calls someone from another place."""
    home = person.place
    if home.is_agency:
        return f"someone from the {home.department}"
    return f"{person.name} ({f'{home.hotel} {home.department}'.strip()})"
