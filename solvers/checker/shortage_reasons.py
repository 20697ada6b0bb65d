"""Why demand is left uncovered. Each holder of the role is given each shift that would help, and checked."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from solvers.checker.cover import Cover, Gap, break_spans, wrapped
from solvers.checker.judge import FROZEN, hard_violations, team_of
from solvers.checker.mobility import may_reach
from solvers.checker.record import WorkRecord
from solvers.checker.requests import HARD_KINDS
from solvers.checker.shortage_advice import Holder, State, advice_for, for_no_holder, for_no_shift
from solvers.checker.soundness import contract_share_breaches
from solvers.model import Duty, PersonId, Problem, Role, Roster, Shift, ShiftKey
from solvers.model.duty import by_day

Obstacles = tuple[str, ...]

# What bars the shortest shift of a day for one of these bars every shift of that day.
_WHOLE_DAY = {"max_days_per_week", "max_days_in_a_row", "max_hours_per_week", "max_people_per_day"}


@dataclass(frozen=True, slots=True)
class Shortage:
    """Uncovered demand and its reason.

    `hours` lie evenly over the span. The spans of one role may overlap.
    """

    role: Role
    start: int
    end: int
    hours: float
    reason: str


def hard_breaches(record: WorkRecord) -> dict[str, float]:
    """The size of the person's breach of each hard rule."""
    found: dict[str, float] = defaultdict(float)
    for violation in hard_violations(record):
        found[violation.rule] += violation.amount
    if "min_rest_hours" in found:
        found.pop("no_overlap", None)
    return dict(found)


class _AddedShifts:
    """Adds one shift at a time to the roster, and remembers what stood in its way."""

    def __init__(
        self,
        problem: Problem,
        roster: Roster,
        names: Mapping[PersonId, str | None],
        movers: Mapping[PersonId, WorkRecord],
    ) -> None:
        self.names, self.movers = names, movers
        self.problem, self.roster, self.team = problem, roster, team_of(problem, roster)
        self.rostered: dict[PersonId, list[Duty]] = defaultdict(list)
        for duty in (*problem.standing, *roster):
            self.rostered[duty.person].append(duty)
        self.shifts_on = by_day(sorted(problem.shifts, key=lambda shift: shift.paid_minutes))
        self._before = cache(hard_breaches)
        self._tried: dict[tuple[PersonId, int, ShiftKey], Obstacles] = {}

    def meets(self, start: int, end: int, gap: Gap) -> bool:
        return any(first < gap.end and gap.start < last for first, last in self._passings(start, end))

    def _passings(self, start: int, end: int) -> list[tuple[int, int]]:
        calendar = self.problem.calendar
        laps = (-calendar.midnights[-1], 0, calendar.midnights[-1]) if calendar.cyclic else (0,)
        return [(start + lap, end + lap) for lap in laps]

    def helpful(self, role: Role, gap: Gap) -> list[Shift]:
        """The shifts that would lessen the gap, each day's shortest first."""
        if need := gap.shift_need:
            shifts = [shift for shift in self.shifts_on.get(need.day, ()) if shift.is_called(need.shift)]
        else:
            days = range(gap.start // (25 * 60) - 2, gap.end // (23 * 60) + 1)
            near = dict.fromkeys(
                day % self.problem.days if self.problem.calendar.cyclic else day for day in days
            )
            shifts = [
                s for day in near for s in self.shifts_on.get(day, ()) if self.meets(s.start, s.end, gap)
            ]
        return [shift for shift in shifts if shift.is_open_to(role)]

    def obstacles(self, record: WorkRecord, shift: Shift) -> Obstacles:
        person = record.person
        key = (person.id, shift.day, shift.key)
        if key not in self._tried:
            worse = self._made_worse(record, shift)
            if person.id in self.movers and set(worse) <= {FROZEN}:
                worse = self._made_worse(self.movers[person.id], shift) or worse
            if not worse and self.problem.contract_shares:
                trial = (*self.roster, Duty(person.id, person.role, shift))
                worse = ["contract_share" for _ in contract_share_breaches(self.problem, trial)][:1]
            self._tried[key] = tuple([name for name in worse if name in HARD_KINDS][:1] or worse)
        return self._tried[key]

    def _made_worse(self, record: WorkRecord, shift: Shift) -> list[str]:
        before = self._before(record)
        after = hard_breaches(WorkRecord(record.team, record.person, [*record.shifts, shift]))
        return [name for name, amount in after.items() if amount > before.get(name, 0) + 1e-9]

    def _nearest(self, record: WorkRecord, shifts: Sequence[Shift]) -> tuple[Shift, Obstacles] | None:
        """The shift that the person is nearest to working, and what stops them. None with no day free."""
        found, closed = [], set(record.by_day)
        for shift in shifts:
            if shift.day not in closed and may_reach(record.person, shift):
                found.append((shift, obstacles := self.obstacles(record, shift)))
                if not obstacles:
                    break
                if shift.day in record.absences or _WHOLE_DAY.issuperset(obstacles):
                    closed.add(shift.day)
        return min(found, key=lambda each: len(each[1]), default=None)

    def _holder(
        self, record: WorkRecord, role: Role, gap: Gap, shifts: Sequence[Shift], best: Shift
    ) -> Holder:
        need = gap.shift_need
        present = [
            one
            for one in self.rostered[record.person.id]
            if (one.shift.day == need.day and one.shift.is_called(need.shift) if need else True)
            and self.meets(one.shift.start, one.shift.end, gap)
        ]
        person = record.person
        name = None if person.optional else self.names.get(person.id) or str(person.id)
        if nearest := None if present and not gap.work else self._nearest(record, shifts):
            shift, obstacles = nearest
            is_open = (
                best.day not in record.by_day and may_reach(person, best) and best.is_for(person.on(best.day))
            )
            if is_open and {*obstacles} <= {FROZEN} and self.obstacles(record, best) == obstacles:
                shift = best
            return Holder(name, State.HELD_BACK if obstacles else State.FREE, shift, obstacles)
        if not present:
            return Holder(name, State.ON_ANOTHER_SHIFT)
        if all(one.role != role for one in present):
            return Holder(name, State.IN_ANOTHER_ROLE)
        pauses = (span for one in present for span in break_spans(one))
        resting = not gap.work and not need and any(self.meets(*span, gap) for span in pauses)
        return Holder(name, State.ON_A_BREAK if resting else State.ON_DUTY)

    def reason(self, role: Role, gap: Gap, stretch: Gap) -> str:
        """Why a gap remains. The shift that is advised fills the most of the `stretch` around it."""
        holders = [record for record in self.team.records.values() if role in record.person.roles]
        if not holders:
            return for_no_holder(role)
        if not (shifts := self.helpful(role, gap)):
            return for_no_shift(gap.shift_need)
        holders.sort(key=lambda record: len(record.shifts))  # so that the least busy is the one named
        best = max(shifts, key=lambda shift: (self._minutes_in(shift, stretch), -shift.paid_minutes))
        return advice_for(role, [self._holder(record, role, gap, shifts, best) for record in holders], best)

    def _minutes_in(self, shift: Shift, gap: Gap) -> int:
        passings = self._passings(shift.start, shift.end)
        return max(min(last, gap.end) - max(first, gap.start) for first, last in passings)

    def pieces(self, role: Role, gap: Gap) -> Iterator[Gap]:
        """A stretch of a need, cut wherever a shift that could cover it starts or ends."""
        if gap.work or gap.shift_need:
            yield gap
            return
        spans = (span for shift in self.helpful(role, gap) for span in self._passings(shift.start, shift.end))
        cuts = {time for span in spans for time in span if gap.start < time < gap.end}
        for start, end in pairwise(sorted({gap.start, gap.end, *cuts})):
            yield Gap(start, end, gap.hours * (end - start) / (gap.end - gap.start))


def explain_shortages(
    problem: Problem,
    roster: Roster,
    covers: Mapping[Role, Cover],
    names: Mapping[PersonId, str | None] | None = None,
    movers: Mapping[PersonId, WorkRecord] | None = None,
) -> list[Shortage]:
    """Each uncovered stretch with its reason.

    A reason calls a person by their entry in `names`, or else by their id. `movers` holds the whole
    line of anyone who works in another department too.
    """
    gaps = [(role, gap) for role, cover in covers.items() for gap in cover.gaps]
    if not gaps:
        return []
    trials, shortages = _AddedShifts(problem, roster, names or {}, movers or {}), []
    for role, gap in gaps:
        stretch = _stretch(covers[role], gap)
        for piece in trials.pieces(role, gap):
            reason, length = trials.reason(role, piece, stretch), max(piece.end - piece.start, 1)
            for start, end in wrapped(problem, piece.start, piece.end):
                shortages.append(Shortage(role, start, end, piece.hours * (end - start) / length, reason))
    return shortages


def _stretch(cover: Cover, gap: Gap) -> Gap:
    """The gap with those that adjoin it, as the hours of one missing shift do."""
    start, end = gap.start, gap.end
    if not (gap.work or gap.shift_need):
        needs = [each for each in cover.gaps if not (each.work or each.shift_need)]
        for each in needs:
            end = each.end if each.start == end else end
        for each in reversed(needs):
            start = each.start if each.end == start else start
    return Gap(start, end, gap.hours)


def reason_for(shortages: Sequence[Shortage], role: Role, start: int, end: int) -> str:
    """The reason behind most of a slot's short hours."""
    hours: dict[str, float] = defaultdict(float)
    for one in shortages:
        if one.role == role and one.start < end and start < one.end:
            hours[one.reason] += (
                one.hours * (min(end, one.end) - max(start, one.start)) / (one.end - one.start)
            )
    return max(hours, key=hours.__getitem__, default="")
