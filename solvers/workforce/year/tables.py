"""A department's part of the plan, as rows of the year's tables."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from solvers.demand import OwnPace, unproven_cost
from solvers.rostering.costs import cents, exact, in_role, total
from solvers.rules.forms import Numbers
from solvers.workforce.year.choice import GroupPlan
from solvers.workforce.year.roles import DepartmentYear, Employment, Kind, RoleYear
from solvers.workforce.year.staffed import COSTS, Staffed
from solvers.workforce.year.steps import Step, season_dates, seasons, steps_of
from solvers.workforce.year.weeks import HIGH, LOW, MIDDLE, MONTHS, WEEKS

Row = dict[str, Any]

_NOTHING = Decimal("0.00")


def _money(amount: Any, is_known: bool = True) -> Decimal | None:
    return cents(exact(float(amount))) if is_known else None


@dataclass(frozen=True)
class _Carried:
    """A role with no demand. It is the same in both teams, and its arrays are by week."""

    name: str
    staff: Sequence[Employment]
    people: Numbers
    hours: Numbers
    cost: Numbers
    is_priced: bool


@dataclass(frozen=True)
class DepartmentRows:
    """`plan` is None for a department in which no role has demand."""

    department: DepartmentYear
    plan: GroupPlan | None
    pace: OwnPace
    turnover: float

    def tables(self) -> dict[str, list[Row]]:
        months = [*self._months(), *self._carried_months()]
        totals = self._totals(months)
        tables = {
            "year_sizing": months,
            "year_totals": [totals] * bool(months),
            "year_team": self._team(),
            "year_weeks": self._weeks(),
            "workforce_actions": self._actions(totals),
            "year_budget": self._budget() if months else (),
        }
        return {
            name: [{"department": self.department.tonight.name, **row} for row in rows]
            for name, rows in tables.items()
        }

    @cached_property
    def _roles(self) -> list[RoleYear]:
        return (
            [role for role in self.plan.group.roles if role.department is self.department]
            if self.plan
            else []
        )

    @cached_property
    def _carried(self) -> list[_Carried]:
        department, planned, by_role = self.department, {role.name for role in self._roles}, defaultdict(list)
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
                _Carried(name, staff, employed.sum(axis=0), hours @ employed, pay @ employed, is_priced)
            )
        return carried

    @property
    def _has_old(self) -> bool:
        return self.department.tonight.has_staff_file

    def _by_month(self, staffed: Staffed, role: RoleYear, *names: str) -> Numbers:
        return np.asarray(self.department.year.month_weeks @ staffed.weekly(role.name, *names)[MIDDLE])

    def _month_row(
        self, role: str, month: int, old: Decimal | None, new: Decimal | None, **figures: Any
    ) -> Row:
        saving, year = None if old is None or new is None else old - new, self.department.year
        keys = {"as_of": year.tonight.as_of, "role": role, "month": year.month_starts[month]}
        money = {"old_cost": old, "new_cost": new, "saving": saving, "saving_after_allowance": saving}
        return {**keys, **money, "allowance_headcount": 0, "allowance_cost": _NOTHING, **figures}

    def _months(self) -> Iterator[Row]:
        plan, month_weeks = self.plan, self.department.year.month_weeks
        for role in self._roles:
            assert plan is not None
            old, new = (self._by_month(each, role, *COSTS) for each in (plan.old, plan.new))
            old_short, new_short = (
                self._by_month(each, role, "short").round(4) for each in (plan.old, plan.new)
            )
            demand, agency = month_weeks @ role.demand[MIDDLE], self._by_month(plan.new, role, "agency")
            lacking = self._unproven(plan.new, role)
            for month in range(MONTHS):
                share = month_weeks[month].sum() / month_weeks.sum()
                yield self._month_row(
                    role.name.name,
                    month,
                    _money(old[month], role.is_priced and self._has_old),
                    _money(new[month], role.is_priced),
                    demand_hours=round(demand[month], 4),
                    old_headcount=sum(each.first is None for each in role.staff) if self._has_old else None,
                    core_posts=sum(post.last is None for post in plan.new.team.in_role(role.name)),
                    seasonal_posts=int(plan.new.team.seasonal_in(role.name)[month]),
                    agency_hours=round(agency[month], 4),
                    old_short_hours=old_short[month] if self._has_old else None,
                    new_short_hours=new_short[month],
                    unproven_cost=None if lacking is None else _money(lacking * share, role.is_priced),
                )

    def _carried_months(self) -> Iterator[Row]:
        year = self.department.year
        zero = dict.fromkeys(("demand_hours", "agency_hours", "old_short_hours", "new_short_hours"), 0.0)
        for role in self._carried:
            end = year.month_starts[-1]
            heads = {
                "old_headcount": sum(each.first is None for each in role.staff),
                "core_posts": sum(
                    (each.first or date.min) < end <= (each.last or date.max) for each in role.staff
                ),
            }
            for month, amount in enumerate(year.month_weeks @ role.cost):
                cost = _money(amount, role.is_priced)
                yield self._month_row(role.name, month, cost, cost, seasonal_posts=0, **heads, **zero)

    def _hours_here(self, staffed: Staffed, role: RoleYear) -> Numbers:
        """The role's paid hours by week, counted where they are worked. Agencies' are none of them."""
        return np.asarray(
            (staffed.weekly(role.name, "paid", "borrowed") - staffed.weekly(role.name, "lent"))[MIDDLE]
        )

    def _working_hours(self, staffed: Staffed, role: RoleYear) -> Numbers:
        return np.asarray(
            self._hours_here(staffed, role)
            + (staffed.weekly(role.name, "agency") - staffed.weekly(role.name, "absent"))[MIDDLE]
        )

    def _unproven(self, staffed: Staffed, role: RoleYear) -> float | None:
        """What the role would cost more at the pace that its hours have shown. None with no worked hours."""
        borne_out = self.pace.hours_borne_out(
            self.department.tonight.name, role.name.name, role.demand[MIDDLE]
        )
        if borne_out is None or self.plan is None:
            return None
        cost, today = (
            float(each.yearly(*COSTS, roles=[role.name])[MIDDLE]) for each in (staffed, self.plan.old)
        )
        lacking = float(unproven_cost(borne_out, self._working_hours(staffed, role), cost))
        return lacking if np.isfinite(lacking) else today

    def _fte(self, staffed: Staffed | None, weights: Numbers) -> float:
        hours = [
            *(self._hours_here(staffed, role) for role in self._roles if staffed),
            *(each.hours for each in self._carried),
        ]
        return round(
            float(sum(hours, np.zeros(WEEKS)) @ weights / weights.sum())
            / self.department.tonight.hotel.pay.full_time_hours,
            4,
        )

    def _totals(self, months: Sequence[Row]) -> Row:
        plan, weights = self.plan, self.department.year.weights
        old, new = (total(row[name] for row in months) for name in ("old_cost", "new_cost"))
        first_month = [row for row in months if row["month"] == months[0]["month"]]
        seasonal = Counter[date]()
        for row in months:
            seasonal[row["month"]] += row["seasonal_posts"]
        row = {
            "new_headcount": sum(row["core_posts"] for row in first_month),
            "seasonal_posts": max(seasonal.values(), default=0),
            "new_fte": self._fte(plan.new if plan else None, weights),
            "new_cost": new,
            "new_short_hours": round(sum(row["new_short_hours"] for row in months), 4),
        }
        if self._has_old:
            row |= {
                "old_headcount": sum(row["old_headcount"] for row in first_month),
                "old_fte": self._fte(plan.old if plan else None, weights),
                "old_cost": old,
                "old_short_hours": round(sum(row["old_short_hours"] for row in months), 4),
            }
        return row if old is None or new is None else row | self._savings(old - new)

    def _proven_share(self, old: Staffed, new: Staffed) -> float:
        """The part of a saving that would remain at the pace shown. A role with no record proves none."""
        saved, remains = 0.0, 0.0
        for role in self._roles:
            gain = float(
                (old.yearly(*COSTS, roles=[role.name]) - new.yearly(*COSTS, roles=[role.name]))[MIDDLE]
            )
            lacking = self._unproven(new, role)
            saved, remains = (
                saved + gain,
                remains + max(0 if lacking is None else gain - lacking, min(gain, 0)),
            )
        return max(remains / saved, 0) if saved > 0 else 0.0

    def _savings(self, net: Decimal) -> Row:
        """The split of `net`, which is old cost − new cost, into a saving and the price of cover."""
        saving, proven, spread, on_the_way = max(net, _NOTHING), _NOTHING, [_NOTHING], _NOTHING
        if plan := self.plan:
            names = [role.name for role in self._roles]
            teams = plan.old, plan.at_equal_cover, plan.new, plan.first_year
            old, equal, new, path = (each.yearly(*COSTS, roles=names) for each in teams)
            covered = plan.old.yearly("short", roles=names) - plan.new.yearly("short", roles=names)
            buys_cover = covered[MIDDLE] > 1e-3 and new[MIDDLE] > equal[MIDDLE]
            if buys_cover and old[MIDDLE] - equal[MIDDLE] > 0.01:
                saving = max(saving, net + cents(exact(new[MIDDLE] - equal[MIDDLE])))
            savings = old - (equal if buys_cover else new)
            spread = [cents(exact(each)) for each in savings - savings[MIDDLE]]
            on_the_way = max(cents(exact(path[MIDDLE] - new[MIDDLE])), _NOTHING)
            share = self._proven_share(plan.old, plan.at_equal_cover if buys_cover else plan.new)
            proven = cents(saving * exact(share))
        unproven = min(saving - proven, max(net, _NOTHING)) if self.pace.has_record else None
        return {
            "saving_at_equal_cover": saving,
            "cover_cost": saving - net,
            "proven_saving": proven,
            "saving_low": saving + min(spread),
            "saving_high": saving + max(spread),
            "first_year_saving": saving - on_the_way,
            "unproven_saving": unproven,
            "unproven_saving_after_allowance": unproven,
        }

    def _team(self) -> Iterator[Row]:
        if self.plan is None:
            return
        team, year, names = self.plan.new.team, self.department.year, {role.name for role in self._roles}
        taught, posts = Counter(team.trained), Counter[tuple[Kind, bool, date | None, date | None]]()
        for post in (post for post in team.posts if post.kind.role in names):
            gained = [
                other
                for (kind, other), left in taught.items()
                if kind == post.kind and left and not post.last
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
            others = [
                [each.place.hotel, each.place.department, each.name] for each in sorted(kind.other_roles)
            ]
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

    def _employed(self, role: RoleYear) -> Numbers:
        assert self.plan is not None
        return sum(
            (post.employed.round() for post in self.plan.first_year.team.in_role(role.name)), np.zeros(WEEKS)
        )

    def _weeks(self) -> Iterator[Row]:
        year = self.department.year
        for role in self._roles:
            assert self.plan is not None
            path = self.plan.first_year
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
            employed, cost = self._employed(role), path.weekly(role.name, *COSTS)[MIDDLE]
            for week in range(WEEKS):
                yield {
                    "role": role.name.name,
                    "week_start": year.week_start(week),
                    **{name: round(float(each[week]), 2) + 0 for name, each in figures.items()},
                    "permanent_posts": int(employed[week]),
                    "seasonal_posts": int(seasonal[week]),
                    "may_be_on_leave": int(may_go[week]),
                    "cost": _money(cost[week], role.is_priced),
                }

    def _budget(self) -> Iterator[Row]:
        year, path = self.department.year, self.plan.first_year if self.plan else None
        hours, cost, people = np.zeros((3, WEEKS))
        for role in self._roles:
            assert path is not None
            hours += self._working_hours(path, role)
            cost += path.weekly(role.name, *COSTS)[MIDDLE]
            people += self._employed(role) + path.team.seasonal_in(role.name)[year.month_of]
        for each in self._carried:
            hours, cost, people = hours + each.hours, cost + each.cost, people + each.people
        is_priced = all(each.is_priced for each in self._roles) and all(
            each.is_priced for each in self._carried
        )
        for month, weights in enumerate(year.month_weeks):
            middle = (year.month_starts[month] + timedelta(days=14) - year.first).days // 7
            yield {
                "month": year.month_starts[month],
                "hours": round(float(hours @ weights), 1),
                "fte": self._fte(path, weights),
                "cost": _money(cost @ weights, is_priced),
                "headcount": round(people[middle]),
            }

    def _actions(self, totals: Row) -> list[Row]:
        if self.plan is None:
            return []
        steps: list[Step] = steps_of(self.plan, self._roles, self.turnover)
        title, is_priced = (
            self.department.tonight.name.replace("_", " ").capitalize(),
            "saving_at_equal_cover" in totals,
        )
        rows: list[Row] = [
            asdict(step)
            | {
                "step": number,
                "action": f"{title}: {step.action}",
                "yearly_saving": _money(
                    step.yearly_saving or 0, is_priced and step.yearly_saving is not None
                ),
            }
            for number, step in enumerate(steps, start=1)
        ]
        if is_priced:  # the cents that rounding leaves go to the largest step
            priced = [row for row in rows if row["yearly_saving"] is not None]
            left = totals["old_cost"] - totals["new_cost"] - sum(row["yearly_saving"] for row in priced)
            max(priced, key=lambda row: abs(row["yearly_saving"]))["yearly_saving"] += left
        return rows
