"""The relief for leave and sickness that `right_sized` needs."""

from collections.abc import Mapping

from solvers.problems.department import Department
from solvers.reports.saving import Allowance, allowance_for
from solvers.rostering.costs import in_role
from solvers.rostering.plan import CURRENT, RIGHT_SIZED, Plan
from solvers.workforce.posts import post_rate


def allowances_of(department: Department, plans: Mapping[str, Plan]) -> dict[str, Allowance]:
    today, posts = plans[CURRENT].team if CURRENT in plans else (), plans[RIGHT_SIZED].team
    return {
        role: allowance_for(
            department.hotel,
            in_role(posts, role),
            in_role(today, role),
            post_rate(department, role, today),
            department.horizon.days,
            holds_relief=plans[RIGHT_SIZED].year_posts is not None,
        )
        for role in department.workload.roles
    }
