"""Employees and posts, with their terms."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from schemas.horizon import Horizon
from schemas.settings.departments import DepartmentSettings, RoleSettings
from schemas.settings.hotel import HotelSettings
from schemas.settings.rules import RULE_NAMES
from solvers.problem import Pay, Person, Request, Rule
from solvers.rules import rules_from
from solvers.rules.definition import LEAVE_WISHES

FULL_TIME, PART_TIME, CASUAL = "full_time", "part_time", "casual"

# 35 hours of a 40-hour week are full time.
_FULL_TIME_FROM = 0.875
_USUAL_DAYS, _USUAL_DAY_HOURS = 5, 8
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


@dataclass(frozen=True, slots=True)
class Member:
    """An employee or a post. Without a `rate`, the person's pay only steers the solve."""

    person: Person
    contract: Contract
    rate: float | None  # before on-costs
    name: str | None = None

    @property
    def id(self) -> str:
        return self.person.id

    @property
    def role(self) -> str:
        return self.person.roles[0]


def rules_of(hotel: HotelSettings, department: str, role: str, cells: Mapping[str, str]) -> tuple[Rule, ...]:
    own = hotel.departments.get(department, DepartmentSettings())
    return rules_from([hotel.rules, own.rules, own.roles.get(role, RoleSettings()).rules], cells)


def rule_value(rules: Iterable[Rule], *names: str) -> float | None:
    """The lowest value among the rules of these names."""
    values: list[Any] = [rule.value for rule in rules if rule.name in names]
    return min(values, default=None)


def pay_of(hotel: HotelSettings, contract: Contract, rate: float, rules: Sequence[Rule]) -> Pay:
    pay = hotel.pay
    threshold = pay.full_time_hours if pay.overtime_after_hours is None else pay.overtime_after_hours
    usual_days = max(_USUAL_DAYS, math.ceil(contract.hours / _USUAL_DAY_HOURS))
    days = rule_value(rules, "days_per_week") or min(usual_days, rule_value(rules, "max_days_per_week") or 7)
    return Pay(
        hourly_rate=rate * (1 + pay.on_costs),
        contract_minutes=round(contract.hours * 60),
        overtime_after_minutes=round(max(threshold, contract.hours) * 60),
        overtime_premium=pay.overtime_premium,
        leave_day_minutes=round(contract.hours * 60 / days),
    )


def mean_rate(rates_and_hours: Iterable[tuple[float | None, float]]) -> float | None:
    """Weighted by hours; the plain mean where nobody has any."""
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


def employees_of(
    staff: pl.DataFrame, requests: pl.DataFrame | None, hotel: HotelSettings, horizon: Horizon
) -> list[Member]:
    """One department's staff, as yet without history."""
    asked = _requests_by_person(requests, horizon)
    stand_in = staff_rate(staff, hotel) or 1.0
    members = []
    for row in staff.sort("employee_id").iter_rows(named=True):
        hours = row["contract_hours"] or 0.0
        cells = {name: str(row[name]) for name in (*RULE_NAMES, "max_hours") if row.get(name) is not None}
        limits = tuple((name, cells[name]) for name in _CONTRACT_COLUMNS if name in cells)
        contract = Contract(row["contract"] or _kind_by_hours(hours, hotel), hours, limits)
        rate = hotel.pay.hourly_rates.get(row["role"]) if row["hourly_rate"] is None else row["hourly_rate"]
        rate = None if rate is None else rate * hotel.pay.wage_factor
        rules = rules_of(hotel, row["department"], row["role"], {**cells, "contract_hours": str(hours)})
        person = Person(
            id=row["employee_id"],
            roles=tuple(dict.fromkeys([row["role"], *(row["other_roles"] or ())])),
            rules=rules,
            requests=tuple(asked[row["employee_id"]]),
            pay=pay_of(hotel, contract, stand_in if rate is None else rate, rules),
            contract=contract.kind,
        )
        members.append(Member(person, contract, rate, row["name"]))
    return members


def _kind_by_hours(hours: float, hotel: HotelSettings) -> str:
    if not hours:
        return CASUAL
    return FULL_TIME if hours >= _FULL_TIME_FROM * hotel.pay.full_time_hours else PART_TIME


def _requests_by_person(requests: pl.DataFrame | None, horizon: Horizon) -> dict[str, list[Request]]:
    """Absences just outside the planned days matter too: they count in a cut week, and bar the last night."""
    asked: dict[str, list[Request]] = defaultdict(list)
    if requests is None:
        return asked
    near = requests.filter(pl.col("date").is_between(horizon.date_of(-7), horizon.date_of(horizon.days + 6)))
    for row in near.sort("date", maintain_order=True).iter_rows(named=True):
        day = horizon.day_of(row["date"])
        if 0 <= day < horizon.days or row["kind"] in ("leave", "unavailable"):
            weight = 1.0 if row["weight"] is None else row["weight"]
            source = f"{row['file']}, row {row['row']}"
            request = Request(day, row["kind"], row["shift"], weight, source=source)
            if row["kind"] == "leave_wish":
                request = replace(request, kind="day_off", goal=LEAVE_WISHES)
            asked[row["employee_id"]].append(request)
    return asked
