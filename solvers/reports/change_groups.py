"""The proposal's changes to today's roster, in groups that a manager can take one at a time.

A group starts from the change that saves most, and takes in others until the checker finds that it opens no
gap, whether it is made alone or after the groups before it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.checker.cover import cover_of_role
from solvers.checker.judge import team_of
from solvers.checker.trials import TEAM_RULES, Findings, unbound
from solvers.model import Duty, Roster, place_of, plain
from solvers.posting.differences import days_of, differing_days
from solvers.problems.department import Department
from solvers.problems.department_problems import planned_demand
from solvers.problems.neighbours import title_of
from solvers.reports.line_changes import LineChange, line_changes, visit_changes, visits
from solvers.rostering.costs import cents, exact
from solvers.rostering.current import known_days
from solvers.rostering.plan import Plan

Hours = NDArray[np.float64]  # roles by slots
Changes = frozenset[LineChange]

_SLOT_MINUTES = 15
_NOISE_HOURS = 1e-4


@dataclass(frozen=True)
class ChangeGroup:
    """Changes, and what they gain when they alone are made to today's roster."""

    changes: tuple[LineChange, ...]
    covered_hours: float  # negative where they leave more work uncovered
    short_hours_so_far: float = 0.0  # once this group and every one before it is made

    @property
    def saving(self) -> Fraction:
        return sum((change.saving for change in self.changes), Fraction())

    def total(self, name: str) -> int:
        return sum(getattr(change, name) for change in self.changes)


class _PartlyChanged:
    """Today's roster with some changes made, as the checker sees it."""

    def __init__(self, department: Department, current: Plan, proposal: Plan) -> None:
        self.problem = unbound(proposal.problem)
        self.roles = list(department.workload.roles)
        self.today, self.proposed = (days_of((*each.roster, *visits(each))) for each in (current, proposal))
        fixed = (one for one in current.problem.standing if (one.person, one.shift.day) not in self.today)
        self.demand = planned_demand(department, tuple(fixed))
        self.same = set(self.today).difference(differing_days(self.today, self.proposed))
        midnights = np.array([department.horizon.minute(day) for day in range(department.horizon.days + 1)])
        self.edges = np.arange(0, self.problem.calendar.midnight(self.problem.days + 1) + 1, _SLOT_MINUTES)
        # The slots after the last midnight belong to the last day's shifts.
        days = np.searchsorted(midnights[1:-1], self.edges[:-1], side="right")
        self.known_days = {role: known_days(department, role) for role in self.roles}
        self.is_known = np.array([np.isin(days, list(self.known_days[role])) for role in self.roles])
        self._cover_of = cache(self._count_cover)
        self._has_team_rules = any(r.name in TEAM_RULES for each in self.problem.people for r in each.rules)

    def roster(self, changes: Changes) -> Roster:
        """Today's roster with these changes made.

        Colleagues take their breaks as in the proposal on the days that change, so that none clash.
        """
        made = {(change.person, day) for change in changes for day in change.days}
        touched = {(one.role, one.shift.day) for change in changes for one in (*change.old, *change.new)}
        made |= {key for key in self.same if (self.today[key][0].role, key[1]) in touched}
        kept = (one for key, duties in self.today.items() if key not in made for one in duties)
        return (*kept, *(one for key in sorted(made) for one in self.proposed.get(key, ())))

    def cover(self, changes: Changes) -> tuple[Hours, Hours]:
        """The short hours and the idle hours."""
        own = ((role, frozenset(each for each in changes if role in each.roles)) for role in self.roles)
        short, idle = zip(*(self._cover_of(*each) for each in own), strict=True)
        return np.array(short) * self.is_known, np.array(idle)

    def _count_cover(self, role: str, changes: Changes) -> tuple[Hours, Hours]:
        planned = (one for one in self.roster(changes) if one.shift.day < self.demand.days)
        duties = [one for one in (*self.demand.standing, *planned) if one.role == role]
        cover = cover_of_role(self.demand, role, duties)
        return cover.hours(cover.short, self.edges), cover.hours(cover.idle, self.edges)

    def short_hours(self, changes: Changes) -> float:
        return float(self.cover(changes)[0].sum())

    def presence(self, duties: Iterable[Duty]) -> Hours:
        """Roughly the hours that the duties give: enough to choose what to try next."""
        hours = np.zeros(self.is_known.shape)
        for one in duties:
            if one.role in self.roles:
                slots = slice(one.shift.start // _SLOT_MINUTES, -(-one.shift.end // _SLOT_MINUTES))
                hours[self.roles.index(one.role), slots] += _SLOT_MINUTES / 60
        return hours

    def crowded_days(self, changes: Changes) -> set[int | None]:
        """The days on which the changes add to the breaches of a rule on the whole team."""
        if not self._has_team_rules:
            return set()
        before, after = self._todays_team_breaches, self._team_breaches(changes)
        return {day for day in after if after.count(day) > before.count(day)}

    @cached_property
    def _todays_team_breaches(self) -> list[int | None]:
        return self._team_breaches(frozenset())

    def _team_breaches(self, changes: Changes) -> list[int | None]:
        records = team_of(self.problem, self.roster(changes)).records.values()
        found = (each for record in records for each in Findings.of(record).violations.values())
        return [each.day for each in found if each.is_hard and each.rule in TEAM_RULES]


class _Grouping:
    def __init__(self, trials: _PartlyChanged, changes: Sequence[LineChange]) -> None:
        self.trials = trials
        self.free = sorted(changes, key=lambda change: -change.saving)
        self.groups: list[Changes] = []
        self.added = {each: trials.presence(each.new) - trials.presence(each.old) for each in changes}
        # The whole proposal may cover less than today's roster, as where today's is unlawful.
        self.most_short = max(trials.short_hours(frozenset()), trials.short_hours(frozenset(changes)))

    def grouped(self) -> list[Changes]:
        while self.free:
            group = frozenset({self.free.pop(0)})
            while more := self._needed_by(group):
                group |= more
                self.free = [change for change in self.free if change not in more]
                self.groups = [other for other in self.groups if other != more]
            self.groups.append(group)
        return self.groups

    def _needed_by(self, group: Changes) -> Changes | None:
        """A free change, or an earlier group, that the group cannot do without. None if it stands alone."""
        trials, free = self.trials, [frozenset({change}) for change in self.free]
        for earlier, others in (frozenset(), [*free, *self.groups]), (frozenset().union(*self.groups), free):
            if not others:
                continue
            if crowded := trials.crowded_days(earlier | group):
                return max(others, key=lambda other: _room_made(other, crowded))
            (short, idle), before = trials.cover(earlier | group), trials.cover(earlier)[0]
            is_too_short = short.sum() > self.most_short + _NOISE_HOURS
            if is_too_short or (not earlier and short.sum() > before.sum() + _NOISE_HOURS):
                opened = short > before + _NOISE_HOURS / short.size
                loss = float((short - before)[opened].sum())
                merits = {other: self._merit(other, opened, loss, idle) for other in others}
                best = max(others, key=merits.__getitem__)
                if is_too_short or merits[best][1] > 0:
                    return best
        return None

    def _merit(
        self, other: Changes, opened: NDArray[np.bool_], loss: float, idle: Hours
    ) -> tuple[float, ...]:
        """Whether it helps at all; the hours that it gives to the gaps less those that it opens; its size."""
        added = reduce(np.add, [self.added[change] for change in other])
        filled = min(float(np.maximum(added[opened], 0).sum()), loss)
        emptied = float(np.maximum(-added - idle, 0)[self.trials.is_known].sum())
        return filled > 0, round(filled - emptied, 3), -sum(len(change.days) for change in other)


def _room_made(changes: Changes, days: set[int | None]) -> int:
    old = sum(one.shift.day in days for change in changes for one in change.old)
    return old - sum(one.shift.day in days for change in changes for one in change.new)


def change_groups(department: Department, current: Plan, proposal: Plan) -> list[ChangeGroup]:
    """The proposal's changes, in groups that can be taken one at a time.

    The most valuable first, as the default goals have it: rules mended, then cover, then money.
    """
    if not department.workload.roles:
        return []
    trials = _PartlyChanged(department, current, proposal)
    compared = {member.id: trials.known_days[member.role] for member in department.planned}
    changes = line_changes(current, proposal, compared)
    changes += (
        change
        for change in visit_changes(current, proposal)
        if all(
            one.shift.day in trials.known_days.get(plain(one.role), ()) for one in (*change.old, *change.new)
        )
    )
    if not changes:
        return []
    today = trials.short_hours(frozenset())
    groups = [
        ChangeGroup(
            tuple(change for change in changes if change in group),
            round(today - trials.short_hours(group), 4) + 0.0,
        )
        for group in _Grouping(trials, changes).grouped()
    ]
    groups.sort(
        key=lambda g: (-g.total("breaches_mended"), -g.covered_hours, -g.saving, -g.total("wishes_gained"))
    )
    so_far: Changes = frozenset()
    for place, group in enumerate(groups):
        so_far = so_far.union(group.changes)
        groups[place] = replace(group, short_hours_so_far=round(trials.short_hours(so_far), 4))
    return groups


def group_rows(department: Department, groups: Sequence[ChangeGroup]) -> Iterator[dict[str, Any]]:
    for number, group in enumerate(groups, 1):
        days = [day for change in group.changes for day in change.days]
        is_priced = all(change.is_priced for change in group.changes)
        saving: Decimal | None = cents(exact(float(group.saving))) if is_priced else None
        yield {
            "group_number": number,
            "people": len({change.person for change in group.changes}),
            "days_changed": sum(day in department.days for day in days),
            "saving": saving,
            "covered_hours": group.covered_hours,
            "breaches_mended": group.total("breaches_mended"),
            "wishes_gained": group.total("wishes_gained"),
            "loans_changed": group.total("loans_changed"),
            "short_hours_so_far": group.short_hours_so_far,
            "later_days_changed": sum(day not in department.days for day in days),
        }


def proposed_rows(department: Department, groups: Sequence[ChangeGroup]) -> Iterator[dict[str, Any]]:
    def shifts(duties: Roster, day: int) -> str | None:
        return " / ".join(title_of(one.shift) for one in duties if one.shift.day == day) or None

    for number, group in enumerate(groups, 1):
        for change in group.changes:
            home = place_of(change.person)
            for day in (day for day in change.days if day in department.days):
                yield {
                    "group_number": number,
                    "employee_id": plain(change.person),
                    "date": department.horizon.date_of(day),
                    "old_shift": shifts(change.old, day),
                    "new_shift": shifts(change.new, day),
                    "comes_from": home
                    and (home.department if home.is_agency else f"{home.hotel} {home.department}".strip()),
                }
