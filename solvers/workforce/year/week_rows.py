"""The coming twelve months as the team changes: each role's weeks, and the monthly budget."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from solvers.workforce.year.figures import DepartmentFigures, Row, money
from solvers.workforce.year.staffed import COSTS
from solvers.workforce.year.weeks import HIGH, LOW, MIDDLE, WEEKS


def week_rows(own: DepartmentFigures) -> Iterator[Row]:
    year = own.year
    for role in own.roles:
        assert own.plan is not None
        path = own.plan.first_year
        hours = {
            name: path.weekly(role.name, name)[MIDDLE]
            for name in ("worked", "beyond", "overtime", "free", "seasonal_free", "paid", "absent")
        }
        within = hours["worked"] - hours["beyond"]
        permanent = np.minimum(within, hours["free"])
        overtime = np.minimum(hours["overtime"], hours["beyond"])
        posts, seasonal = path.team.in_role(role.name), path.team.seasonal_in(role.name)[year.month_of]
        figures = {
            **{
                f"demand_hours{end}": role.demand[row]
                for row, end in ((MIDDLE, ""), (LOW, "_low"), (HIGH, "_high"))
            },
            "contract_hours": permanent,
            "seasonal_hours": within - permanent,
            "extra_hours": hours["beyond"] - overtime,
            "overtime_hours": overtime,
            "idle_hours": np.maximum(hours["paid"] - hours["absent"] - hours["worked"], 0),
            "absence_hours": hours["absent"],
            **{
                f"{name}_hours": path.weekly(role.name, name)[MIDDLE]
                for name in ("agency", "borrowed", "lent", "short")
            },
        }
        on_leave, present = (
            sum((getattr(post, name) for post in posts), np.zeros(WEEKS)) for name in ("leave", "present")
        )
        full_time = role.capacity(role.offer.contracts[0])
        shifts = sum(
            (post.present * role.capacity(post.kind.contract).days for post in posts),
            seasonal * full_time.days,
        )
        spare = np.min(
            [
                present,
                present + seasonal - role.days.shifts[MIDDLE].max(axis=1),
                (shifts - role.shifts[MIDDLE]) / max(full_time.days, 1),
                (hours["free"] + hours["seasonal_free"] - hours["worked"]) / max(full_time.free, 1),
            ],
            axis=0,
        )
        may_go = np.ceil(on_leave - 1e-9) + np.floor(np.maximum(spare, 0) + 1e-9)
        employed, cost = own.employed(role), path.weekly(role.name, *COSTS)[MIDDLE]
        for week in range(WEEKS):
            yield {
                "role": role.name.name,
                "week_start": year.week_start(week),
                **{name: round(float(each[week]), 2) + 0 for name, each in figures.items()},
                "permanent_posts": int(employed[week]),
                "seasonal_posts": int(seasonal[week]),
                "may_be_on_leave": int(may_go[week]),
                "cost": money(cost[week], role.is_priced),
            }


def budget_rows(own: DepartmentFigures) -> Iterator[Row]:
    year, path = own.year, own.plan.first_year if own.plan else None
    hours, cost, people = np.zeros((3, WEEKS))
    for role in own.roles:
        assert path is not None
        hours += own.working_hours(path, role)
        cost += path.weekly(role.name, *COSTS)[MIDDLE]
        people += own.employed(role) + path.team.seasonal_in(role.name)[year.month_of]
    for each in own.carried:
        hours, cost, people = hours + each.hours, cost + each.cost, people + each.people
    is_priced = all(each.is_priced for each in own.roles) and all(each.is_priced for each in own.carried)
    for month, weights in enumerate(year.month_weeks):
        middle = (year.month_starts[month] + timedelta(days=14) - year.first).days // 7
        yield {
            "month": year.month_starts[month],
            "hours": round(float(hours @ weights), 1),
            "fte": own.fte(path, weights),
            "cost": money(cost @ weights, is_priced),
            "headcount": round(people[middle]),
        }
