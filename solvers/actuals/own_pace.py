"""Finds the standards at which a hotel's demand is the hours of its best weeks."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.settings.hotel import HotelSettings
from solvers.actuals.business import past_business
from solvers.actuals.hours import known_hours, week_of
from solvers.actuals.pace import best_quarter, compared_days, pace_of, records_of, weekly, without_freaks
from solvers.actuals.past import read_past
from solvers.actuals.role_days import WorkedDays
from solvers.demand.pace import DEFAULT, OWN, SET, OwnPace, RolePace, with_standards
from solvers.workings import Workings

# Beyond these, the hours are likelier a part of the role's, or several roles', than a pace.
_FASTEST, _SLOWEST = 0.5, 2.5
_DAYS_IT_STANDS = 7
_BY_WEEK = ("work", "worked")  # the arrays of a `RolePace`
_TRIES, _NEAR_ENOUGH = 6, 0.005


@dataclass(frozen=True)
class _Verdict:
    """Where a role's standards come from, and why."""

    source: str
    reason: str
    follows_work: bool
    standards: dict[str, float] = field(default_factory=dict)  # that its hours set


def standing_pace(
    inputs: HotelInputs,
    hotel: HotelSettings,
    tonight: Horizon,
    visits: pl.DataFrame | None,
    workings: Workings,
) -> OwnPace:
    """`own_pace`, as an earlier night found it if the weeks that it goes by are still the same."""
    made_from = _whole_weeks(inputs, hotel, tonight, visits)
    if (kept := workings.standing("pace", made_from, _DAYS_IT_STANDS)) is not None:
        roles = {
            (department, role): RolePace(**own | {name: np.array(own[name]) for name in _BY_WEEK})
            for department, role, own in kept["roles"]
        }
        return OwnPace(roles, kept["standards"])
    pace = own_pace(inputs, hotel, tonight, visits)
    if pace.has_record:
        rows = [
            (*key, vars(own) | {name: getattr(own, name).tolist() for name in _BY_WEEK})
            for key, own in pace.roles.items()
        ]
        workings.keep("pace", made_from, {"roles": rows, "standards": pace.standards})
    return pace


def _whole_weeks(
    inputs: HotelInputs, hotel: HotelSettings, tonight: Horizon, visits: pl.DataFrame | None
) -> object:
    """The hours and the business of the weeks that `weekly` keeps, and the other files that set the work."""
    hours = known_hours(inputs, hotel, tonight, set())
    hours = hours if visits is None else pl.concat([hours, visits], how="vertical_relaxed")
    days = pl.col("date").n_unique().over("week", "department", "role")
    hours = hours.filter("is_worked").with_columns(week_of(hotel)).with_columns(days=days)
    hours = hours.filter(pl.col("days") + 1 >= pl.col("days").max().over("department", "role"))
    if hours.is_empty():
        return None
    first, last = hours.select(first=pl.col("date").min(), last=pl.col("date").max()).row(0)
    tables = (
        hours.select("date", "department", "role", "employee_id", pl.col("hours").round(4)),
        past_business(inputs, first, tonight.as_of).filter(pl.col("date") <= last).drop("room_revenue"),
    )
    files = {file.sha256 for file in inputs.files if file.kind in ("staff", "demand", "work_orders")}
    given = [each.standards.model_dump(exclude_unset=True) for each in (hotel, hotel.with_real_standards())]
    return [each.hash_rows().sum() for each in tables], files, given


def own_pace(
    inputs: HotelInputs, hotel: HotelSettings, tonight: Horizon, visits: pl.DataFrame | None = None
) -> OwnPace:
    """What the hours worked up to the as-of date show, with the `visits` of other hotels' people.

    They were worked under the real settings, so a scenario's standards do not measure them.
    """
    stated = (inputs.hours, inputs.roster, inputs.recorded_hours)
    if not any(table is not None and (table["date"] <= tonight.as_of).any() for table in stated):
        return OwnPace()
    real = hotel.with_real_standards()
    past = read_past(inputs, real, tonight)
    past = past if visits is None else replace(past, visits=visits)
    days = compared_days(past.hours_used, past.standards, real)
    if not (records := records_of(days, past.standards)):
        return OwnPace()
    standards, verdicts, fitted = dict[str, dict[str, float]](), [], real
    for role in WorkedDays.each_of(days, past, inputs, real, tonight):
        if (role.department, role.name) in records.values():
            verdict = _verdict(replace(role, hotel=fitted), hotel.standards.own_pace)
            verdicts.append((role, verdict))
            if verdict.standards:
                standards.setdefault(role.department, {}).update(verdict.standards)
                fitted = with_standards(fitted, role.department, verdict.standards)
    planned = OwnPace(standards=standards).applied_to(hotel)
    found = {(role.department, role.name): _record(role, verdict, planned) for role, verdict in verdicts}
    # A role that is known only through its department's total has its share of that.
    work = past.standards.group_by("department", "role").agg(pl.col("standard_hours").sum())
    shares = work.with_columns(pl.col("standard_hours") / pl.col("standard_hours").sum().over("department"))
    share_of = {(department, role): share for department, role, share in shares.iter_rows()}
    roles = {}
    for key, record in records.items():
        pace, share = found[record], 1.0 if record[1] else share_of[key] or 1.0
        roles[key] = replace(pace, work=pace.work * share, worked=pace.worked * share)
    return OwnPace(roles, standards)


def _verdict(role: WorkedDays, uses_own: bool) -> _Verdict:
    given = getattr(role.hotel.standards, role.department).model_fields_set if role.keys else set()
    no_pace = role.why_no_pace()
    if not given.isdisjoint(role.keys):
        return _Verdict(SET, "the settings give its standard", not no_pace)
    if reason := (role.why_no_standard() or no_pace) if uses_own else "standards.own_pace is false":
        return _Verdict(DEFAULT, reason, not no_pace)
    best = best_quarter(weekly(role.days))
    if standards := _asking_for(role, best):
        reason = f"its hours follow the work, and this is the pace of its best {best.height} weeks"
        return _Verdict(OWN, reason, True, standards)
    reason = (
        f"no likely standard gives its pace: it is {pace_of(best):.2f}, so check that its hours are whole"
    )
    return _Verdict(DEFAULT, reason, True)


def _record(role: WorkedDays, verdict: _Verdict, planned: HotelSettings) -> RolePace:
    """The role's weeks, with their work as the standards of `planned` count it."""
    now, then = (getattr(each.standards, role.department, None) for each in (planned, role.hotel))
    is_same = now is None or then is None or now.model_dump() == then.model_dump()
    days = role.days.with_columns(
        work=pl.col("standard") if is_same else replace(role, hotel=planned).hours({})
    )
    weeks = days.group_by("week").agg(pl.col("work", "worked", "standard").mean()).sort("week")
    usual = weeks.join(without_freaks(weekly(role.days)), on="week", how="semi").filter(pl.col("work") > 0)
    best = weeks.join(best_quarter(weekly(role.days)), on="week", how="semi")
    work, worked, standard = best.select("work", "worked", "standard").sum().row(0)
    pace = worked / work if verdict.follows_work and work else None
    if pace is not None and verdict.source == OWN and abs(pace - 1) <= 2 * _NEAR_ENOUGH:
        pace = 1.0  # the rounding of the standards is no doubt about a saving
    figures = (usual[name].to_numpy() for name in ("work", "worked"))
    used, reason = round(work / standard, 2), verdict.reason
    if used != 1 and verdict.source != OWN:
        reason += "; its work moves with another role's pace, or with the scenario"
    return RolePace(used, verdict.source, reason, pace, *figures)


def _asking_for(role: WorkedDays, best: pl.DataFrame) -> dict[str, float]:
    """The standards, all moved by one factor, that ask for the hours of the `best` weeks; or none.

    Floors of cover make this no ratio, so the factor is found by the secant method.
    """
    if not _FASTEST <= pace_of(best) <= _SLOWEST:
        return {}
    role = replace(role, days=role.days.join(best, on="week", how="semi"))
    role = replace(role, business=role.business.join(role.days, on="date", how="semi"))

    def excess(factor: float) -> float:
        return float(role.hours(role.values(role.hotel.standards, factor)).sum() / best["worked"].sum()) - 1

    before, factor = (1.0, excess(1.0)), pace_of(best)
    for _ in range(_TRIES):
        now = excess(factor)
        if abs(now) <= _NEAR_ENOUGH:
            # Whole per cents, so that an ordinary week changes no standard and no roster.
            values = role.values(role.hotel.standards, round(factor, 2))
            return {key: round(value, 2) for key, value in values.items()}
        if now == before[1]:
            break
        before, factor = (factor, now), factor - now * (factor - before[0]) / (now - before[1])
        factor = min(max(factor, _FASTEST / 2), 2 * _SLOWEST)
    return {}
