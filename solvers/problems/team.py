"""Employees and posts, with their terms."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property
from itertools import groupby
from operator import itemgetter
from typing import Any

import polars as pl

from schemas.horizon import Horizon
from schemas.inputs import employed_during
from schemas.settings.departments import DepartmentSettings
from schemas.settings.hotel import HotelSettings
from schemas.settings.rules import RULE_NAMES
from solvers.model import Pay, Person, Rule, Terms, plain
from solvers.model.pay import LONGEST_MEAL_MINUTES
from solvers.problems.days_solved import staff_days
from solvers.problems.law import with_articles
from solvers.problems.pay_terms import hotel_pay, on_salary, plain_share_of_salary
from solvers.problems.role_columns import ROLES_ELSEWHERE, role_in
from solvers.problems.roster_rows import HISTORY_DAYS
from solvers.problems.rule_layers import rules_from

FULL_TIME, PART_TIME, CASUAL = "full_time", "part_time", "casual"

# 35 hours of a 40-hour week are full time.
_FULL_TIME_FROM = 0.875
_USUAL_DAYS, _USUAL_DAY_HOURS = 5, 8
_UNSET = DepartmentSettings()
# Staff columns that describe the contract rather than the person, so that a post has them too.
_CONTRACT_COLUMNS = (
    "max_hours",
    "hours_per_week",
    "min_hours_per_week",
    "max_hours_per_week",
    "days_per_week",
    "min_days_per_week",
    "max_days_per_week",
)


@dataclass(frozen=True, slots=True)
class Contract:
    kind: str
    hours: float
    limits: tuple[tuple[str, str], ...] = ()  # as staff cells


@dataclass(frozen=True)
class Member:
    """An employee or a post. Without a `rate`, the person's pay only steers the solve."""

    person: Person
    contract: Contract
    rate: float | None  # before on-costs
    name: str | None = None
    is_dormant: bool = False  # has had neither a shift nor an absence for weeks

    def days_employed(self, days: Iterable[int]) -> list[int]:
        return [day for day in days if self.person.on(day).employed]

    @cached_property
    def id(self) -> str:
        return plain(self.person.id)

    @cached_property
    def role(self) -> str:
        return plain(self.person.role)


def rules_of(hotel: HotelSettings, department: str, role: str, cells: Mapping[str, str]) -> tuple[Rule, ...]:
    own = hotel.departments.get(department) or _UNSET
    splits = (
        span
        for shift in own.shifts or ()
        if shift.parts
        or sum(pause.minutes for pause in shift.breaks or () if not pause.paid) > LONGEST_MEAL_MINUTES
        for span in shift.spans().values()
    )
    cells = {**cells, "listed_spread": str(max((end - start for start, end in splits), default=0) / 60)}
    rules = rules_from([hotel.rules, own.rules, own.roles.get(role, _UNSET).rules], cells)
    return with_articles(rules, hotel.law, department)


def rule_value(rules: Iterable[Rule], *names: str) -> float | None:
    """The lowest value among the rules of these names."""
    values: list[Any] = [rule.value for rule in rules if rule.name in names]
    return min(values, default=None)


def pay_of(hotel: HotelSettings, contract: Contract, rate: float, rules: Sequence[Rule]) -> Pay:
    pay = hotel.pay
    threshold = pay.full_time_hours if pay.overtime_after_hours is None else pay.overtime_after_hours
    usual_days = max(_USUAL_DAYS, math.ceil(contract.hours / _USUAL_DAY_HOURS))
    days = rule_value(rules, "days_per_week") or min(usual_days, rule_value(rules, "max_days_per_week") or 7)
    return replace(
        hotel_pay(hotel),
        hourly_rate=rate * (1 + pay.on_costs),
        contract_minutes=round(contract.hours * 60),
        overtime_after_minutes=round(max(threshold, contract.hours) * 60),
        leave_day_minutes=round(contract.hours * 60 / days),
    )


def mean_rate(rates_and_hours: Iterable[tuple[float | None, float]]) -> float | None:
    """The mean of the known rates, weighted by hours; the plain mean where nobody has any."""
    known = [(rate, hours) for rate, hours in rates_and_hours if rate is not None]
    if not any(hours for _, hours in known):
        known = [(rate, 1.0) for rate, _ in known]
    return sum(rate * hours for rate, hours in known) / sum(hours for _, hours in known) if known else None


def staff_rate(staff: pl.DataFrame | None, hotel: HotelSettings) -> float | None:
    """The mean rate of these rows of the staff file."""
    if staff is None:
        return None
    rate = mean_rate(staff.select("hourly_rate", pl.col("contract_hours").fill_null(0)).iter_rows())
    return None if rate is None else rate * hotel.pay.wage_factor


def employees_of(staff: pl.DataFrame, hotel: HotelSettings, horizon: Horizon) -> list[Member]:
    """Those of one department's staff who are employed on a planned day, as yet with only their terms."""
    stand_in = staff_rate(employed_during(staff, horizon.first, horizon.last), hotel) or 1.0
    last = horizon.date_of(staff_days(hotel, horizon))
    near = employed_during(staff, horizon.date_of(-HISTORY_DAYS), last)
    members, rules = [], cache(lambda name, role, *cells: rules_of(hotel, name, role, dict(cells)))
    for _, rows in groupby(near.sort("employee_id", "start_date").to_dicts(), itemgetter("employee_id")):
        periods = [(_days_of(row, horizon), _member(row, hotel, stand_in, rules)) for row in rows]
        planned = [member for days, member in periods if days.start < horizon.days and days.stop > 0]
        if planned:
            terms = _dated_terms(
                [(days, member.person.terms[0]) for days, member in periods], horizon.day_of(last)
            )
            members.append(replace(planned[0], person=replace(planned[0].person, terms=terms)))
    return members


def _days_of(row: Mapping[str, Any], horizon: Horizon) -> range:
    return range(
        horizon.day_of(row["start_date"] or date.min), horizon.day_of(row["end_date"] or date.max) + 1
    )


def _member(
    row: Mapping[str, Any], hotel: HotelSettings, stand_in: float, rules_for: Callable[..., tuple[Rule, ...]]
) -> Member:
    """The person as one row of the staff file has them."""
    hours = row["contract_hours"] or 0.0
    cells = {name: str(row[name]) for name in (*RULE_NAMES, "max_hours") if row.get(name) is not None}
    limits = tuple((name, cells[name]) for name in _CONTRACT_COLUMNS if name in cells)
    contract = Contract(row["contract"] or _kind_by_hours(hours, hotel), hours, limits)
    rate = hotel.pay.hourly_rates.get(row["role"]) if row["hourly_rate"] is None else row["hourly_rate"]
    rate = None if rate is None else rate * hotel.pay.wage_factor
    rules = rules_for(row["department"], row["role"], *cells.items(), ("contract_hours", str(hours)))
    pay = pay_of(hotel, contract, stand_in if rate is None else rate, rules)
    pay = on_salary(replace(pay, is_known=rate is not None), hotel.pay, row["annual_salary"])
    if rate is not None and row["annual_salary"] is not None:
        share = plain_share_of_salary(pay)
        rate, pay = rate * share, replace(pay, hourly_rate=pay.hourly_rate * share)
    elsewhere = map(role_in, row.get(ROLES_ELSEWHERE) or ())
    roles = tuple(dict.fromkeys([row["role"], *(row["other_roles"] or ()), *elsewhere]))
    person = Person(row["employee_id"], (Terms(roles, rules, pay, contract.kind),))
    return Member(person, contract, rate, row["name"])


def _dated_terms(periods: Sequence[tuple[range, Terms]], last_day: int) -> tuple[Terms, ...]:
    """A person's terms through time.

    Outside the employment a person has the terms of its next period, or else of its last.
    """
    dated, since = list[Terms](), -HISTORY_DAYS
    for days, terms in periods:
        if days.start > since:
            dated.append(replace(terms, employed=False, since=since))
        if not dated or replace(dated[-1], since=0) != terms:
            dated.append(replace(terms, since=max(days.start, since)))
        since = days.stop
    if since <= last_day:
        dated.append(replace(dated[-1], employed=False, since=since))
    return tuple(dated) if len(dated) > 1 else (replace(dated[0], since=0),)


def _kind_by_hours(hours: float, hotel: HotelSettings) -> str:
    if not hours:
        return CASUAL
    return FULL_TIME if hours >= _FULL_TIME_FROM * hotel.pay.full_time_hours else PART_TIME
