"""A department's part of the plan, as rows of the year's tables."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from datetime import date

from solvers.workforce.year.figures import DepartmentFigures, Row, money
from solvers.workforce.year.roles import Kind
from solvers.workforce.year.saving_rows import carried_month_rows, month_rows, totals_row
from solvers.workforce.year.steps import TeamStep, season_dates, seasons, steps_of
from solvers.workforce.year.week_rows import budget_rows, week_rows


def year_tables(own: DepartmentFigures) -> dict[str, list[Row]]:
    months = [*month_rows(own), *carried_month_rows(own)]
    totals = totals_row(own, months)
    tables = {
        "year_sizing": months,
        "year_totals": [totals] * bool(months),
        "year_team": _team(own),
        "year_weeks": week_rows(own),
        "workforce_actions": _actions(own, totals),
        "year_budget": budget_rows(own) if months else (),
    }
    return {
        name: [{"department": own.department.tonight.name, **row} for row in rows]
        for name, rows in tables.items()
    }


def _team(own: DepartmentFigures) -> Iterator[Row]:
    if own.plan is None:
        return
    team, year, names = own.plan.new.team, own.year, {role.name for role in own.roles}
    taught, posts = Counter(team.trained), Counter[tuple[Kind, bool, date | None, date | None]]()
    for post in (post for post in team.posts if post.kind.role in names):
        gained = [
            other for (kind, other), left in taught.items() if kind == post.kind and left and not post.last
        ][:1]
        taught.subtract((post.kind, other) for other in gained)
        posts[
            Kind(post.kind.role, post.kind.contract, post.kind.other_roles.union(gained)),
            False,
            post.first,
            post.last,
        ] += 1
    for kind, by_month in team.seasonal.items():
        for months, count in seasons(by_month).items() if kind.role in names else ():
            posts[kind, True, *season_dates(year, months)] += count
    for (kind, is_seasonal, first, last), count in posts.items():
        others = [[each.place.hotel, each.place.department, each.name] for each in sorted(kind.other_roles)]
        yield {
            "role": kind.role.name,
            "contract": kind.contract.kind,
            "contract_hours": kind.contract.hours,
            "limits": json.dumps(dict(kind.contract.limits)),
            "other_roles": json.dumps(others, ensure_ascii=False),
            "is_seasonal": is_seasonal,
            "first_date": first,
            "last_date": last,
            "posts": count,
        }


def _actions(own: DepartmentFigures, totals: Row) -> list[Row]:
    if own.plan is None:
        return []
    steps: list[TeamStep] = steps_of(own.plan, own.roles, own.turnover)
    title, is_priced = (
        own.department.tonight.name.replace("_", " ").capitalize(),
        "saving_at_equal_cover" in totals,
    )
    rows: list[Row] = [
        asdict(step)
        | {
            "step": number,
            "action": f"{title}: {step.action}",
            "yearly_saving": money(step.yearly_saving or 0, is_priced and step.yearly_saving is not None),
        }
        for number, step in enumerate(steps, start=1)
    ]
    if is_priced:  # the cents that rounding leaves go to the largest step
        priced = [row for row in rows if row["yearly_saving"] is not None]
        left = totals["old_cost"] - totals["new_cost"] - sum(row["yearly_saving"] for row in priced)
        max(priced, key=lambda row: abs(row["yearly_saving"]))["yearly_saving"] += left
    return rows
