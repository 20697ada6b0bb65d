"""Who may lawfully take a shift from its holder, and what that would cost."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from typing import Any

from schemas.results.night import STANDBY_DAYS
from schemas.settings.rules import FAIRNESS
from solvers.checker.judge import team_of
from solvers.checker.mobility import may_reach
from solvers.checker.record import WorkRecord
from solvers.checker.trials import TEAM_RULES, Findings, week_pay
from solvers.model import HERE, Duty, Person, Place, Role, Roster, Shift, place_of, plain
from solvers.posting.board import Board, Boards, RotaCell
from solvers.posting.movers import movers, whole_person


@dataclass(frozen=True, slots=True)
class StandIn:
    """One person who could add one shift to their own."""

    cell: RotaCell
    duty: Duty  # as they would work it
    extra_cost: Decimal | None  # what their week's pay rises by; None where their rate is unknown
    overtime_hours: float
    drawbacks: tuple[str, ...]  # the wishes and weighted rules that it would go against


class StandIns:
    """Finds stand-ins among everyone's lines: by default those of the rota, with its drafts."""

    def __init__(self, boards: Boards, rosters: dict[Place, Roster] | None = None) -> None:
        self._boards = boards
        self.rosters = rosters or {place: board.roster_shown() for place, board in boards.items()}
        self.records = {
            place: dict(team_of(boards[place].problem, roster).records)
            for place, roster in self.rosters.items()
        }
        for (_, who), parts in movers(
            {place: boards[place].problem.people for place in self.rosters}
        ).items():
            shifts = [shift for place in parts for shift in self.records[place][who].shifts]
            whole = whole_person(list(parts.values()))
            for place in parts:
                self.records[place][who] = WorkRecord(self.records[place][who].team, whole, shifts)
        self._findings, self._pay = cache(Findings.of), cache(week_pay)

    def for_shift(
        self, place: Place, role: str, shift: Shift, holders: Sequence[Person] = (), *, agencies: bool = False
    ) -> list[StandIn]:
        """Those who hold the role, are off that day, and would break no hard rule: the cheapest first.

        `shift` is as the place's own people work it. A frozen day bars nobody from agreeing to come in.
        """
        offers = []
        for home, records in self.records.items():
            board, held = self._boards[home], home.short(place.full(role))
            free = [
                record
                for who, record in records.items()
                if held in (terms := board.people[str(who)].on(shift.day)).roles and terms.employed
                if not record.on(shift.day) and shift.day not in record.absences
            ]
            for record in free[: int(agencies)] if board.agency else free:
                theirs = shift if home == place else board.neighbours.visiting(place, shift)
                if offer := self._offer(board, record, held, theirs, holders):
                    order = offer.extra_cost is None, offer.extra_cost or 0, len(offer.drawbacks)
                    offers.append(((*order, len(record.shifts), home != place), offer))
        return [offer for _, offer in sorted(offers, key=lambda each: each[0])]

    def swaps(self, place: Place, role: str, shift: Shift, holder: Person) -> Iterator[tuple[StandIn, int]]:
        """The department's people who could take the shift for another of theirs, each with that one's day.

        It is their shift of the same day if they have one, or else a later one of the week.
        """
        board = self._boards[place]
        week = next(days for days in board.problem.calendar.weeks if shift.day in days)
        later = [day for day in week if shift.day < day < board.horizon.days]
        for who, record in self.records[place].items():
            terms = board.people[str(who)].on(shift.day)
            holds_role = role in terms.roles and terms.employed
            if who == holder.id or not holds_role or shift.day in record.absences:
                continue
            for day in [shift.day] if record.on(shift.day) else later:
                is_own = (given := board.shown(str(who), day)) and not any(place_of(e.role) for e in given)
                if is_own and (offer := self._offer(board, record, role, shift, [holder], instead_of=day)):
                    yield offer, day

    def _offer(
        self,
        board: Board,
        record: WorkRecord,
        role: Role,
        shift: Shift,
        holders: Sequence[Person],
        instead_of: int | None = None,
    ) -> StandIn | None:
        person, before = record.person, self._findings(record)
        kept = [each for each in record.shifts if each.day != instead_of]
        trial = WorkRecord(record.team, _in_place_of(person, holders), [*kept, shift])
        if not may_reach(person, shift) or before.has_a_new_hard_breach(trial):
            return None
        # Any extra shift is more than a fair share, so that tells nobody apart.
        added = [each for each in Findings.of(trial).beyond(before) if each.rule not in FAIRNESS]
        if any(each.is_hard for each in added):
            return None
        old, new, pay = self._pay(record, shift.day), week_pay(trial, shift.day), person.on(shift.day).pay
        cost = Decimal(f"{float(new[0] - old[0]):.6f}").quantize(Decimal("0.01"), ROUND_HALF_UP) + 0
        return StandIn(
            RotaCell(board.place, str(person.id), shift.day),
            Duty(person.id, role, shift),
            cost if pay and pay.is_known else None,
            float(new[1] - old[1]) / 60,
            tuple(each.detail for each in added),
        )


def _in_place_of(person: Person, holders: Sequence[Person]) -> Person:
    """The person, less the limits on the team under which the absent holder leaves a place free."""
    limits = {rule for rule in person.rules if rule.name in TEAM_RULES}
    if not (shared := {rule for rule in limits if holders and all(rule in each.rules for each in holders)}):
        return person
    terms = (replace(each, rules=tuple(r for r in each.rules if r not in shared)) for each in person.terms)
    return replace(person, terms=tuple(terms))


def standby_rows(boards: Boards, hotel: str) -> Iterator[dict[str, Any]]:
    """Rows of `standby`, for each shift and role that the rota fills at the hotel on the first days."""
    stand_ins = StandIns(boards)
    filled: dict[tuple[Place, str, tuple[tuple[int, int], ...]], list[tuple[Place, Duty]]] = defaultdict(list)
    for home, roster in stand_ins.rosters.items():
        for one in roster:
            place = place_of(one.role) or home
            is_soon = one.shift.day < min(STANDBY_DAYS, boards[home].horizon.days)
            if is_soon and place.hotel == hotel and place in boards:
                filled[place, plain(one.role), one.shift.spans].append((home, one))
    for (place, role, _), held in sorted(filled.items()):
        if role not in boards[place].neighbours.hosts[place].roles:  # no plan says what it must do
            continue
        holders = [boards[home].people[str(one.person)] for home, one in held]
        shift, horizon = replace(held[0][1].shift, venue=HERE, travel=None, roles=None), boards[place].horizon
        is_draft = not any(boards[home].day(str(one.person), shift.day).is_binding for home, one in held)
        for rank, offer in enumerate(stand_ins.for_shift(place, role, shift, holders), 1):
            home = offer.cell.home
            yield {
                "department": place.department,
                "role": role,
                "date": horizon.date_of(shift.day),
                "shift": shift.name,
                "starts_at": horizon.instant(shift.start),
                "ends_at": horizon.instant(shift.end),
                "rank": rank,
                "employee_id": offer.cell.person,
                "home_hotel_id": None if home.hotel == hotel else home.hotel,
                "home_department": None if home == place else home.department,
                "extra_cost": offer.extra_cost,
                "overtime_hours": round(offer.overtime_hours, 9),
                "drawback": " ".join(offer.drawbacks) or None,
                "is_draft": is_draft,
            }
