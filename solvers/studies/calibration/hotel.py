"""One hotel's calibration: each role's pace, and the settings that ask for the hours it worked."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np
import polars as pl

from schemas.errors import DataError
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.settings.departments import MAIN_ROLES
from schemas.settings.hotel import HotelSettings
from schemas.settings.standards import StandardsSettings
from solvers.actuals.fitting import Days, Interval
from solvers.actuals.hours import UNKNOWN
from solvers.actuals.pace import best_quarter, compared_days, pace_of, weekly
from solvers.actuals.past import read_past
from solvers.actuals.role_days import FEWEST_WEEKS, KEYS, WorkedDays
from solvers.demand.pace import with_standards

_FACTORS = np.geomspace(1 / 4, 4, 17)  # by which a role's standards are tried
_FULL_RESPONSE = 0.8
_WIDEST_SPLIT = 0.5  # the interval of either kind of clean may reach this share of it each way


@dataclass(frozen=True)
class RoleFit:
    """What the worked hours say of one role's standard.

    `role` is None for a department's total. With a `reason`, the hours cannot tell the standard.
    """

    department: str
    role: str | None
    weeks: int
    worked_hours: float
    default_hours: float  # that the defaults of the hotel's class ask for the same days
    usual_pace: float
    best_pace: float
    pace: Interval | None = None  # the usual pace again, where there are weeks enough for an interval
    settings: dict[str, Interval] = field(default_factory=dict)
    best_settings: dict[str, float] = field(default_factory=dict)  # for the best quarter's pace
    reason: str = ""
    remark: str = ""


@dataclass(frozen=True)
class Calibration:
    roles: tuple[RoleFit, ...]
    first: date | None = None
    last: date | None = None
    notes: tuple[str, ...] = ()


def calibrate(inputs: HotelInputs, hotel: HotelSettings, tonight: Horizon, weeks: int) -> Calibration:
    """One hotel's calibration.

    From the last `weeks` weeks that have worked hours, up to the as-of date of `tonight`.
    """
    if inputs.errors:
        raise DataError(inputs.issues)
    past = read_past(inputs, hotel, tonight)
    days = compared_days(past.hours_used, past.standards, hotel)
    if days.is_empty():
        has_hours = past.hours.height > 0
        reason = (
            "No day has both worked hours and a standard. Add occupancy or reservations for the days worked."
            if has_hours
            else "No worked hours are known. Add past days to the roster, or an hours file."
        )
        return Calibration((), notes=(reason,))
    days = days.filter(pl.col("date") > pl.col("date").max() - timedelta(weeks=weeks))
    first, last = days["date"].sort()[0], days["date"].sort()[-1]
    fits, fitted = [], hotel
    for role in WorkedDays.each_of(days, past, inputs, hotel, tonight):
        fit = _fit(replace(role, hotel=fitted), hotel)
        values = {key: each.value for key, each in fit.settings.items()}
        fitted = with_standards(fitted, role.department, values)
        fits.append(fit)
    return Calibration(tuple(fits), first, last, _unplaced(past.hours, first, last))


def _unplaced(hours: pl.DataFrame, first: date, last: date) -> tuple[str, ...]:
    worked = hours.filter(pl.col("is_worked"), pl.col("date").is_between(first, last))
    share = float(worked.filter(department=UNKNOWN)["hours"].sum()) / float(worked["hours"].sum() or 1)
    if not share:
        return ()
    return (
        f"{share:.1%} of the hours are of leavers whose department is unknown, "
        "and are shared out in proportion. List those people in the staff file, with an end_date.",
    )


def _fit(role: WorkedDays, as_set: HotelSettings) -> RoleFit:
    frame, weeks, days = role.days, weekly(role.days), role.arrays
    defaults = role.values(StandardsSettings(hotel_class=as_set.standards.hotel_class))
    best = best_quarter(weeks)
    fit = RoleFit(
        role.department,
        role.name,
        weeks.height,
        float(days.worked.sum()),
        float(replace(role, hotel=as_set).hours(defaults).sum()),
        pace_of(frame),
        pace_of(best) if best.height else 0.0,
    )
    if weeks.height < FEWEST_WEEKS:
        return replace(fit, reason=role.why_no_pace())
    fit = replace(fit, pace=days.pace())
    if reason := role.why_no_standard() or role.why_no_pace():
        return replace(fit, reason=reason)
    # Hours that are partly fixed would be shared between the kinds of clean by chance.
    is_partly_fixed = (response := days.response()).high < _FULL_RESPONSE
    split = None if is_partly_fixed else _each_kind_of_clean(role, days, fit)
    fit = split or _all_by_one_factor(role, days, fit)
    if fit.settings and is_partly_fixed:
        remark = (
            f"The hours follow the work only in part: 10% more brings {10 * response.value:.0f}% more hours, "
            "so these standards include some idle time."
        )
        fit = replace(fit, remark=f"{fit.remark} {remark}".strip())
    return fit


def _each_kind_of_clean(role: WorkedDays, days: Days, fit: RoleFit) -> RoleFit | None:
    """The fitted minutes of each kind of clean.

    Cleaning is linear in its two kinds of minutes, so a regression parts them if their mix varied.
    """
    if role.keys != KEYS["housekeeping", MAIN_ROLES["housekeeping"]]:
        return None
    nothing = dict.fromkeys(role.keys, 0.0)
    other_hours = role.hours(nothing)
    per_minute = np.column_stack([role.hours(nothing | {key: 1.0}) - other_hours for key in role.keys])
    if np.linalg.cond(per_minute) > 1000:
        return None
    minutes = dict(zip(role.keys, days.coefficients(per_minute, other_hours), strict=True))
    if any(each.low <= (1 - _WIDEST_SPLIT) * each.value or each.value <= 0 for each in minutes.values()):
        return None
    fixed = other_hours.sum()
    faster = max(fit.best_pace * days.standard.sum() - fixed, 0) / (days.worked.sum() - fixed)
    return replace(
        fit, settings=minutes, best_settings={key: each.value * faster for key, each in minutes.items()}
    )


def _all_by_one_factor(role: WorkedDays, days: Days, fit: RoleFit) -> RoleFit:
    """The factor at which the standards ask for the hours worked. With a floor of cover it is no ratio."""
    standards, assumed = role.hotel.standards, days.standard.sum()
    paces = np.array([role.hours(role.values(standards, factor)).sum() / assumed for factor in _FACTORS])
    pace = days.pace()
    if not paces[0] < pace.low <= pace.high < paces[-1]:
        side = (
            "below the least cover that the settings ask"
            if pace.low <= paces[0]
            else "far above any standard"
        )
        return replace(fit, reason=f"the hours are {side}")

    def values_at(wanted: float) -> dict[str, float]:
        return role.values(standards, float(np.interp(wanted, paces, _FACTORS)))

    at_each = [values_at(each) for each in (pace.value, pace.low, pace.high)]
    settings = {
        key: Interval(at_each[0][key], *sorted(ends[key] for ends in at_each[1:])) for key in role.keys
    }
    remark = "The hours give only the total, so these keep the proportions that are set." * (
        len(settings) > 1
    )
    return replace(fit, settings=settings, best_settings=values_at(fit.best_pace), remark=remark)
