"""A role over the year: its work, its pay, and what a post of each contract can give it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from schemas.inputs import employed_during
from schemas.settings.departments import MAIN_ROLES
from schemas.settings.hotel import HotelSettings
from solvers.model import Placed, Terms, Workload
from solvers.problems.department import Department
from solvers.problems.team import Contract, employees_of, rule_value
from solvers.rostering.costs import Paid
from solvers.rules.forms import Numbers
from solvers.workforce.posts import Offer, offer_for
from solvers.workforce.year.daily_shifts import DailyShifts, daily_shifts
from solvers.workforce.year.weeks import MIDDLE, WEEKS, PlanYear

_WEEK_HOURS = 168


@dataclass(frozen=True)
class Kind:
    """What makes posts alike."""

    role: Placed
    contract: Contract
    other_roles: frozenset[Placed] = frozenset()


@dataclass(frozen=True)
class Employment:
    """A row of the staff file, with no name: one person, for a period of unchanged terms."""

    kind: Kind
    rate: float | None  # before on-costs
    first: date | None
    last: date | None
    is_last: bool  # the person has no later period


@dataclass(frozen=True)
class Capacity:
    """A week of one person on a contract. A contract's hours that no roster could use are paid and lost."""

    paid: float
    days: float
    free: float  # the hours that can be worked for the contract's pay
    free_days: float
    plain: float  # the hours that can be worked without overtime
    most: float


@dataclass(frozen=True)
class RosteringLoss:
    """How many more shifts and hours the roster engine needed than the days' own programmes."""

    shifts: float = 1.0
    hours: float = 1.0


@dataclass(frozen=True)
class DepartmentYear:
    """A department that has a year. `tonight` gives its shifts and rules, and `paid` its pay today."""

    tonight: Department
    year: PlanYear
    workloads: Sequence[Workload]  # of the low, middle and high year
    staff: Sequence[Employment]
    paid: Sequence[Paid]
    has_standards: bool  # or else a demand file


class OfDepartment:
    """What belongs to a department's year."""

    department: DepartmentYear

    @property
    def hotel(self) -> HotelSettings:
        return self.department.tonight.hotel

    @property
    def year(self) -> PlanYear:
        return self.department.year


@dataclass(frozen=True, eq=False)
class RoleYear(OfDepartment):
    """A role that has demand."""

    name: Placed
    department: DepartmentYear
    offer: Offer
    staff: Sequence[Employment]
    rates: Numbers  # each week's mean, with on-costs. Without any rate, an hour costs one.
    days: DailyShifts
    loss: RosteringLoss = RosteringLoss()

    @classmethod
    def of(cls, department: DepartmentYear, role: str) -> "RoleYear":
        tonight, year = department.tonight, department.year
        name, offer = tonight.neighbours.own.full(role), offer_for(tonight, role, department.paid)
        staff = [each for each in department.staff if each.kind.role == name]
        rates = weekly_rates(staff, year, offer.rate or 1.0) * (1 + tonight.hotel.pay.on_costs)
        terms = offer.post(tonight, offer.contracts[0], "", optional=False).person.terms[0]
        assert terms.pay is not None
        longest = rule_value(terms.rules, "max_hours_per_day") or math.inf
        pay = replace(terms.pay, hourly_rate=float(rates.mean()))
        days = daily_shifts(department.workloads, role, tonight.menu, pay, longest, year)
        return cls(name, department, offer, staff, rates, days)

    @property
    def is_priced(self) -> bool:
        return self.offer.rate is not None and all(each.rate is not None for each in self.staff)

    @property
    def shifts(self) -> Numbers:
        return np.asarray(self.days.shifts.sum(axis=2) * self.loss.shifts)

    @property
    def hours(self) -> Numbers:
        return np.asarray(self.days.hours.sum(axis=2) * self.loss.hours)

    @property
    def demand(self) -> Numbers:
        return np.asarray(self.days.demand.sum(axis=2))

    @cached_property
    def people(self) -> Numbers:
        """About how many full-timers each week of the middle year keeps busy."""
        days = self.capacity(self.offer.contracts[0]).days
        return np.asarray(np.maximum(self.shifts / max(days, 1), self.days.shifts.max(axis=2))[MIDDLE])

    @property
    def floor(self) -> Numbers:
        """The hours that are covered at any price: a desk that is always manned, and engineering's cover."""
        job = self.name.place.department, self.name.name
        if job == ("engineering", MAIN_ROLES["engineering"]) and self.department.has_standards:
            return np.asarray(self.days.on_cover.sum(axis=2))
        return np.full(self.demand.shape, self.days.round_the_clock * _WEEK_HOURS)

    def terms(self, contract: Contract) -> Terms:
        return self.offer.post(self.department.tonight, contract, "", optional=False).person.terms[0]

    @cached_property
    def _capacities(self) -> dict[Contract, Capacity]:
        return {}

    def capacity(self, contract: Contract) -> Capacity:
        if contract not in self._capacities:
            self._capacities[contract] = self._capacity(contract)
        return self._capacities[contract]

    def _capacity(self, contract: Contract) -> Capacity:
        terms, lengths = self.terms(contract), self.days.lengths
        weeks = self.department.tonight.horizon.days / 7

        def most(unit: str, unlimited: float) -> float:
            weekly = rule_value(terms.rules, f"{unit}_per_week", f"max_{unit}_per_week")
            in_plan = rule_value(terms.rules, f"{unit}_in_plan", f"max_{unit}_in_plan")
            return min(
                unlimited if weekly is None else weekly, unlimited if in_plan is None else in_plan / weeks
            )

        days = min(most("days", 7), most("hours", _WEEK_HOURS) // lengths[0])
        hours = min(most("hours", _WEEK_HOURS), days * lengths[-1])
        least_days = rule_value(terms.rules, "days_per_week", "min_days_per_week") or 0
        least_hours = rule_value(terms.rules, "hours_per_week", "min_hours_per_week") or 0
        paid = max(contract.hours, least_hours, least_days * lengths[0])
        plain = min(
            (tier.after / 60 for tier in (terms.pay.weekly_overtime if terms.pay else ())), default=hours
        )
        return Capacity(paid, days, min(paid, hours), min(days, paid / lengths[0]), min(plain, hours), hours)

    @cached_property
    def overtime_premium(self) -> float:
        pay = self.terms(self.offer.contracts[0]).pay
        return min((tier.premium for tier in (pay.weekly_overtime if pay else ())), default=0.0)


def weekly_rates(staff: Sequence[Employment], year: PlanYear, stand_in: float) -> Numbers:
    """Each week's mean rate, by contract hours, so that today's contracts cost just what they are paid."""
    pay, hours = np.full(WEEKS, 1e-12 * stand_in), np.full(WEEKS, 1e-12)
    for each in staff:
        if each.rate:
            weight = year.between(each.first, each.last) * (each.kind.contract.hours or 1e-6)
            pay, hours = pay + weight * each.rate, hours + weight
    return np.asarray(pay / hours)


def employments(staff: pl.DataFrame | None, department: Department) -> Iterator[Employment]:
    """The periods of the department's staff that have not ended."""
    if staff is None:
        return
    place, horizon = department.neighbours.own, department.horizon
    is_last = pl.col("end_date").fill_null(date.max) == pl.col("end_date").fill_null(date.max).max().over(
        "employee_id"
    )
    rows = employed_during(staff.with_columns(is_last=is_last), horizon.first, date.max).filter(
        department=department.name
    )
    numbers = [f"{number:06}" for number in range(rows.height)]
    undated = dict.fromkeys(("start_date", "end_date"), pl.lit(None, pl.Date))
    members = employees_of(
        rows.with_columns(employee_id=pl.Series(numbers, dtype=pl.String), **undated),
        department.hotel,
        horizon,
    )
    row: Mapping[str, Any]
    for row, member in zip(rows.to_dicts(), members, strict=True):
        own, *others = map(place.full, member.person.roles)
        first = row["start_date"] if (row["start_date"] or date.min) > horizon.first else None
        yield Employment(
            Kind(own, member.contract, frozenset(others)), member.rate, first, row["end_date"], row["is_last"]
        )
