"""What the checker makes of a posting, before it is made."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from solvers.checker.judge import check, team_of
from solvers.checker.record import WorkRecord
from solvers.checker.report import Report, Violation
from solvers.checker.trials import TEAM_RULES, Findings
from solvers.model import Place, Problem, Roster, place_of, plain
from solvers.posting.board import Board, Boards
from solvers.posting.changes import NewDay, NewDays, changed
from solvers.posting.movers import movers, whole_person

# What the days after a posting may become, where they are not posted. A breach is the posting's only if none
# of these avoids it. Up to its last day, the roster in force is what will be worked.
_Outlook = Callable[[Board, str, int], Roster]
_OUTLOOKS: tuple[_Outlook, ...] = (
    lambda board, person, day: board.shown(person, day),
    lambda board, person, day: board.day(person, day).duties,
    lambda board, person, day: each.duties if (each := board.day(person, day)).is_binding else (),
)


@dataclass(frozen=True)
class PostedBreach:
    """A rule or a wish that a posting breaks, or breaks further."""

    hotel_id: str
    employee_id: str
    date: date | None
    rule: str
    is_hard: bool
    detail: str
    article: str | None

    def __str__(self) -> str:
        when, law = f" on {self.date}" if self.date else "", f", {self.article}" if self.article else ""
        return f"{self.employee_id}{when}: {self.detail} ({self.rule}{law})"


@dataclass(frozen=True)
class Effect:
    """One department's or agency's rota, with drafts for the days not posted, before a posting and after."""

    before: Report
    after: Report

    @property
    def extra_cost(self) -> Decimal | None:
        """What its own people's pay for the planned days rises by. None where a rate is unknown."""
        old, new = ([slip.cost for slip in each.pay.values()] for each in (self.before, self.after))
        return None if None in old else sum(filter(None, new), Decimal(0)) - sum(filter(None, old))


@dataclass(frozen=True)
class Judgement:
    breaches: tuple[PostedBreach, ...]
    effects: Mapping[Place, Effect]  # of each place whose people or cover change

    @property
    def hard_breaches(self) -> tuple[PostedBreach, ...]:
        return tuple(each for each in self.breaches if each.is_hard)


def judge(boards: Boards, changes: NewDays) -> Judgement:
    """Checks the whole line of everyone whom the changes touch, wherever they work it."""
    after = changed(boards, changes)
    people = dict.fromkeys((cell.home, cell.person) for cell in changes)
    for home in {cell.home for cell in changes}:  # a limit on the team lays its breach on whoever comes last
        team = boards[home].people.items()
        people |= {(home, who): None for who, each in team if any(r.name in TEAM_RULES for r in each.rules)}
    last = max((cell.day for cell in changes), default=0)
    lines = [[_Lines(side, outlook, last) for outlook in _OUTLOOKS] for side in (boards, after)]
    # A breach of the usual week is new once its day is posted.
    unposted = {cell: NewDay() for cell in changes if not boards[cell.home].day(*cell[1:]).is_binding}
    lines[0].append(_Lines(changed(boards, unposted), _OUTLOOKS[-1], last))
    found = [(home, each) for home, who in people for each in _new_violations(home, who, *lines)]
    found += _faults(boards, changes)
    breaches = (
        PostedBreach(
            home.hotel,
            str(each.person),
            None if each.day is None else boards[home].horizon.date_of(each.day),
            *(each.rule, each.is_hard, each.detail, each.article),
        )
        for home, each in found
    )
    places = {cell.home for cell in changes}
    for cell, change in changes.items():
        duties = (*change.duties, *boards[cell.home].shown(cell.person, cell.day))
        places.update(host for one in duties if (host := place_of(one.role)) is not None and host in boards)
    effects = {place: Effect(report_on(boards, place), report_on(after, place)) for place in sorted(places)}
    return Judgement(tuple(dict.fromkeys(breaches)), effects)


class _Lines:
    """People's lines as the checker sees them, under one outlook for the days that are not posted."""

    def __init__(self, boards: Boards, outlook: _Outlook, last_day: int) -> None:
        self._boards, self._outlook, self._last_day = boards, outlook, last_day
        self._records: dict[Place, Mapping[str, WorkRecord]] = {}
        self._movers = movers({place: board.problem.people for place, board in boards.items()})

    def _duties(self, board: Board, person: str, day: int) -> Roster:
        return self._outlook(board, person, day) if day > self._last_day else board.day(person, day).duties

    def _record(self, home: Place, person: str) -> WorkRecord:
        if home not in self._records:
            board = self._boards[home]
            days = range(board.problem.days)
            roster = (one for who in board.people for day in days for one in self._duties(board, who, day))
            records = team_of(board.problem, tuple(roster)).records
            self._records[home] = {str(who): record for who, record in records.items()}
        return self._records[home][person]

    def findings(self, home: Place, person: str) -> Findings:
        record = self._record(home, person)
        if parts := self._movers.get((home.hotel, person)):
            shifts = (shift for place in parts for shift in self._record(place, person).shifts)
            record = WorkRecord(record.team, whole_person(list(parts.values())), shifts)
        return Findings.of(record)


def _new_violations(home: Place, person: str, before: list[_Lines], after: list[_Lines]) -> list[Violation]:
    """What the line breaks under its kindest outlook, beyond what it had to break already."""
    options, earlier = [], list[Findings]()
    for outlook in after:
        findings = outlook.findings(home, person)
        if any(each.is_hard for each in findings.violations.values()):
            earlier = earlier or [each.findings(home, person) for each in before]
        new = (each for old in earlier or [before[0].findings(home, person)] for each in findings.beyond(old))
        options.append(list(dict.fromkeys(new)))
        if not any(each.is_hard for each in options[-1]):
            break
    return min(options, key=lambda found: sum(each.is_hard for each in found))


def _faults(boards: Boards, changes: NewDays) -> Iterator[tuple[Place, Violation]]:
    """The shifts that are not the person's to work at all."""
    for (home, who, day), change in changes.items():
        board = boards[home]
        terms = board.people[who].on(day)
        known = {one.role for one in (*board.day(who, day).duties, *board.proposal.get((who, day), ()))}
        for one in change.duties:
            if not terms.employed:
                yield home, Violation(who, day, "employment", True, 1, "Is not employed on this day.")
            elif one.role not in terms.roles and one.role not in known:
                where = f" at {host.hotel}" if (host := place_of(one.role)) else ""
                yield home, Violation(who, day, "role", True, 1, f"Is no {plain(one.role)}{where}.")


def report_on(boards: Boards, place: Place) -> Report:
    """The checker's report on a place's rota, with drafts for the days that are not posted."""
    return check(with_visitors(boards, place), boards[place].roster_shown(), old=True)


def with_visitors(boards: Boards, place: Place) -> Problem:
    """A place's problem, in which the shifts that the rota gives to visitors and agencies are cover."""
    visits = (
        replace(one, person=home.full(one.person), role=plain(one.role))
        for home, other in boards.items()
        for one in other.roster_shown()
        if place_of(one.role) == place
    )
    problem = boards[place].problem
    return replace(problem, standing=(*problem.standing, *visits))
