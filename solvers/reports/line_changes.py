"""How the proposal differs from today's roster, in the smallest parts that leave a person's line lawful.

Limits and pay are weekly, so a part is one person's whole week, or several where a rule ties them together.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property

from solvers.checker.judge import team_of
from solvers.checker.record import TeamRecords, WorkRecord
from solvers.checker.report import Violation
from solvers.checker.trials import TEAM_RULES, Findings, unbound
from solvers.model import HERE, Duty, PersonId, Role, Roster
from solvers.posting.differences import Days, days_of, differing_days, is_same_day
from solvers.rostering.loans import Loan
from solvers.rostering.plan import Plan


@dataclass(frozen=True, eq=False)
class LineChange:
    """Some weeks of one person's line as the proposal has them, or one day of a visitor's."""

    person: PersonId
    days: tuple[int, ...]  # those that differ, the days that complete the last week included
    old: Roster
    new: Roster
    saving: Fraction  # on the compared days; at a stand-in rate unless `is_priced`
    is_priced: bool
    breaches_mended: int = 0
    wishes_gained: int = 0
    loans_changed: int = 0  # planned days on which a shift lent or borrowed comes, goes or moves

    @cached_property
    def roles(self) -> set[Role]:
        return {one.role for one in (*self.old, *self.new)}


def line_changes(current: Plan, proposal: Plan, compared: Mapping[str, Collection[int]]) -> list[LineChange]:
    """The changes to the lines of the department's own people.

    `compared` holds, for each person, the planned days on which it is known what they work today.
    """
    # The proposal's ledgers hold what was really worked, where today's may only repeat a usual week.
    team = team_of(unbound(proposal.problem), proposal.roster)
    old, new = days_of(current.roster), days_of(proposal.roster)
    return [
        change
        for person, days in compared.items()
        if person in current.report.pay and person in proposal.report.pay
        for change in _changes_of(person, days, team, (old, new), (current, proposal))
    ]


def _changes_of(
    person: PersonId,
    compared: Collection[int],
    team: TeamRecords,
    rosters: tuple[Days, Days],
    plans: Sequence[Plan],
) -> Iterator[LineChange]:
    calendar = team.problem.calendar
    old, new = ([tuple(days.get((person, day), ())) for day in range(calendar.days)] for days in rosters)
    differing = {day for day in range(calendar.days) if not is_same_day(old[day], new[day])}
    if differing.isdisjoint(compared):
        return

    @cache
    def findings(taken: frozenset[int]) -> Findings:
        shifts = (one.shift for day in range(calendar.days) for one in (new if day in taken else old)[day])
        return Findings.of(WorkRecord(team, team.records[person].person, shifts))

    def is_lawful(taken: frozenset[int]) -> bool:
        return not _hard(findings(taken).beyond(today))

    today = findings(frozenset())
    whole, parts, pending = frozenset(differing), list[frozenset[int]](), frozenset[int]()
    for week in calendar.weeks:
        pending |= whole.intersection(week)
        done = pending.union(*parts)
        if not pending.isdisjoint(compared) and all(map(is_lawful, (pending, done, whole - done))):
            parts, pending = [*parts, pending], frozenset()
    slips = [plan.report.pay[person] for plan in plans]

    def saving(part: frozenset[int]) -> Fraction:
        paid = {
            day for week in calendar.weeks if not part.isdisjoint(week) for day in week if day in compared
        }
        was, now = (sum((each.cost for each in slip.days if each.day in paid), Fraction()) for slip in slips)
        old_lent, new_lent = (
            _charged(loan for loan in plan.lent if loan.duty.person == person and loan.duty.shift.day in paid)
            for plan in plans
        )
        return was - old_lent - (now - new_lent)

    # What is left goes with the part before it, or else with all, unless it touches no compared day's pay.
    if not pending.isdisjoint(compared) or saving(pending):
        parts = [*parts[:-1], pending.union(*parts[-1:])]
        parts = parts if is_lawful(parts[-1]) else [whole]
    for part in parts:
        gone = [each for each in today.beyond(findings(part)) if each.day not in calendar.unplanned]
        come = [each for each in findings(part).beyond(today) if each.day not in calendar.unplanned]
        days = tuple(sorted(part))
        yield LineChange(
            person,
            days,
            tuple(one for day in days for one in old[day]),
            tuple(one for day in days for one in new[day]),
            saving(part),
            all(slip.cost is not None for slip in slips),
            len(_hard(gone)),
            _wishes(gone) - _wishes(come),
            sum(
                any(one.shift.venue != HERE for one in old[day] + new[day])
                for day in part.intersection(compared)
            ),
        )


def visits(plan: Plan) -> dict[Duty, Loan]:
    """The shifts that others work here, under ids that none of the department's own people has."""
    return {replace(loan.duty, person=loan.home.full(loan.duty.person)): loan for loan in plan.borrowed}


def visit_changes(current: Plan, proposal: Plan) -> Iterator[LineChange]:
    """What is borrowed differently. Whether a visitor is free for it is settled by their own department."""
    loans = visits(current), visits(proposal)
    old, new = map(days_of, loans)
    for person, day in differing_days(old, new):
        before, after = old.get((person, day), ()), new.get((person, day), ())
        was, now = [loans[0][one] for one in before], [loans[1][one] for one in after]
        saving, is_priced = _charged(was) - _charged(now), all(each.cost is not None for each in was + now)
        yield LineChange(person, (day,), before, after, saving, is_priced, loans_changed=1)


def _charged(loans: Iterable[Loan]) -> Fraction:
    return sum((Fraction(loan.cost or 0) for loan in loans), Fraction())


def _hard(violations: Sequence[Violation]) -> list[Violation]:
    """The breaches that the person's own line settles."""
    return [each for each in violations if each.is_hard and each.rule not in TEAM_RULES]


def _wishes(violations: Sequence[Violation]) -> int:
    return sum(each.rule.endswith("_wish") for each in violations)
