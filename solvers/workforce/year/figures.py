"""A department's part of the plan, and the figures that several of its tables share."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from solvers.demand import OwnPace
from solvers.rostering.costs import cents, exact, in_role
from solvers.rules.forms import Numbers
from solvers.workforce.year.choice import GroupPlan
from solvers.workforce.year.roles import DepartmentYear, Employment, OfDepartment, RoleYear
from solvers.workforce.year.staffed import Staffed
from solvers.workforce.year.weeks import MIDDLE, WEEKS

Row = dict[str, Any]


def money(amount: Any, is_known: bool = True) -> Decimal | None:
    return cents(exact(float(amount))) if is_known else None


@dataclass(frozen=True)
class CarriedRole:
    """A role with no demand. It is the same in both teams, and its arrays are by week."""

    name: str
    staff: Sequence[Employment]
    people: Numbers
    hours: Numbers
    cost: Numbers
    is_priced: bool


@dataclass(frozen=True)
class DepartmentFigures(OfDepartment):
    """`plan` is None for a department in which no role has demand."""

    department: DepartmentYear
    plan: GroupPlan | None
    pace: OwnPace
    turnover: float

    @cached_property
    def roles(self) -> list[RoleYear]:
        roles = self.plan.group.roles if self.plan else ()
        return [role for role in roles if role.department is self.department]

    @cached_property
    def carried(self) -> list[CarriedRole]:
        department, planned, by_role = self.department, {role.name for role in self.roles}, defaultdict(list)
        for each in department.staff:
            if each.kind.role not in planned:
                by_role[each.kind.role.name].append(each)
        carried, weeks = [], department.tonight.horizon.days / 7
        for name, staff in by_role.items():
            # Someone with no contract hours goes on working as such people do today.
            casual = [
                paid.slip.paid_hours / weeks
                for paid in in_role(department.paid, name)
                if not paid.member.contract.hours
            ]
            employed = np.array([department.year.between(each.first, each.last) for each in staff])
            hours = np.array(
                [each.kind.contract.hours or sum(casual) / max(len(casual), 1) for each in staff]
            )
            pay = hours * [each.rate or 0 for each in staff] * (1 + department.tonight.hotel.pay.on_costs)
            is_priced = all(each.rate is not None for each in staff)
            carried.append(
                CarriedRole(name, staff, employed.sum(axis=0), hours @ employed, pay @ employed, is_priced)
            )
        return carried

    @property
    def has_old(self) -> bool:
        return self.department.tonight.has_staff_file

    def hours_here(self, staffed: Staffed, role: RoleYear) -> Numbers:
        """The role's paid hours by week, counted where they are worked. Agencies' are none of them."""
        return np.asarray(
            (staffed.weekly(role.name, "paid", "borrowed") - staffed.weekly(role.name, "lent"))[MIDDLE]
        )

    def working_hours(self, staffed: Staffed, role: RoleYear) -> Numbers:
        return np.asarray(
            self.hours_here(staffed, role)
            + (staffed.weekly(role.name, "agency") - staffed.weekly(role.name, "absent"))[MIDDLE]
        )

    def fte(self, staffed: Staffed | None, weights: Numbers) -> float:
        hours = [
            *(self.hours_here(staffed, role) for role in self.roles if staffed),
            *(each.hours for each in self.carried),
        ]
        return round(
            float(sum(hours, np.zeros(WEEKS)) @ weights / weights.sum()) / self.hotel.pay.full_time_hours,
            4,
        )

    def employed(self, role: RoleYear) -> Numbers:
        assert self.plan is not None
        return sum(
            (post.employed.round() for post in self.plan.first_year.team.in_role(role.name)), np.zeros(WEEKS)
        )
