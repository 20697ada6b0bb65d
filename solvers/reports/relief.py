"""The relief for leave and sickness that `right_sized` needs. Where posts are shared, so is relief."""

from collections import defaultdict
from collections.abc import Mapping

from solvers.model import Place
from solvers.pools.planning import PoolPlans
from solvers.problems.department import Department
from solvers.reports.saving import Allowance, allowance_for, whole_posts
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
        )
        for role in department.workload.roles
    }


def relief_posts(pool: PoolPlans) -> dict[Place, dict[str, int]]:
    """Each role's whole posts. A department's are rounded up once for all hotels that share posts."""
    shares: dict[Place, dict[tuple[Place, str], float]] = defaultdict(dict)
    for place, site in pool.sites.items():
        sharers = place._replace(hotel="") if site.shares_posts else place
        for role, allowance in allowances_of(site.department, pool.of(place)).items():
            shares[sharers][place, role] = allowance.posts
    whole: dict[Place, dict[str, int]] = defaultdict(dict)
    for each in shares.values():
        for (place, role), posts in whole_posts(each).items():
            whole[place][role] = posts
    return whole
