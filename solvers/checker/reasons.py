"""Why demand is left uncovered. Each holder of the role is given each shift that would help, and checked."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from solvers.checker.cover import Gap, break_spans, wrapped
from solvers.checker.judge import team_of
from solvers.checker.report import Report
from solvers.checker.requests import HARD_KINDS, fault
from solvers.checker.soundness import contract_share_breaches
from solvers.problem import Assignment, Problem, Roster, Shift
from solvers.rules.catalogue import DEFINITIONS
from solvers.rules.definition import FROZEN
from solvers.rules.families.rest import check_overlap
from solvers.rules.record import Record

Obstacles = tuple[str, ...]

_PHRASES = {
    **{name: f"{rule.phrase} ({name})" for name, rule in DEFINITIONS.items()},
    "leave": "leave",
    "unavailable": "unavailability",
    "pin": "a pin to another shift",
    "overlap": "a shift that overlaps it",
    "contract_share": "the limit on their contract's share of the hours",
    FROZEN: "the frozen days of the posted roster",
}
# What bars the shortest shift of a day for one of these bars every shift of that day.
_WHOLE_DAY = {"max_days_per_week", "max_days_in_a_row", "max_hours_per_week", "max_people_per_day"}


@dataclass(frozen=True, slots=True)
class Shortage:
    """`hours` lie evenly over the span. The spans of one role may overlap."""

    role: str
    start: int
    end: int
    hours: float
    reason: str


def _hard_breaches(record: Record) -> dict[str, float]:
    found: dict[str, float] = defaultdict(float)
    for rule in record.person.rules:
        if rule.weight is None:
            found[rule.name] = sum(breach.amount for breach in DEFINITIONS[rule.name].check(record, rule))
    if "min_rest_hours" not in found:
        found["overlap"] = sum(breach.amount for breach in check_overlap(record))
    for request in record.person.requests:
        if (request.kind in HARD_KINDS or request.goal == FROZEN) and fault(record, request):
            found[request.kind if request.kind in HARD_KINDS else FROZEN] += 1
    return found


class _Trials:
    """Adds one shift at a time to the roster, and remembers what stood in its way."""

    def __init__(self, problem: Problem, roster: Roster) -> None:
        self.problem, self.roster, self.team = problem, roster, team_of(problem, roster)
        self.rostered: dict[str, list[Assignment]] = defaultdict(list)
        for assignment in (*problem.standing, *roster):
            self.rostered[assignment.person].append(assignment)
        self.shifts_on: dict[int, list[Shift]] = defaultdict(list)
        for shift in sorted(problem.shifts, key=lambda shift: shift.paid_minutes):
            self.shifts_on[shift.day].append(shift)
        self._before: dict[str, dict[str, float]] = {}
        self._tried: dict[tuple[str, int, str], Obstacles] = {}

    def meets(self, start: int, end: int, gap: Gap) -> bool:
        return any(first < gap.end and gap.start < last for first, last in self._passings(start, end))

    def _passings(self, start: int, end: int) -> list[tuple[int, int]]:
        lap = self.problem.midnights[-1]
        return (
            [(start + n * lap, end + n * lap) for n in (-1, 0, 1)] if self.problem.cyclic else [(start, end)]
        )

    def helpful(self, role: str, gap: Gap) -> list[Shift]:
        """The shifts that would lessen the gap, each day's shortest first."""
        if need := gap.shift_need:
            shifts = [shift for shift in self.shifts_on[need.day] if shift.is_called(need.shift)]
        else:
            days = range(gap.start // (25 * 60) - 2, gap.end // (23 * 60) + 1)
            near = dict.fromkeys(day % self.problem.days if self.problem.cyclic else day for day in days)
            shifts = [
                s for day in near for s in self.shifts_on.get(day, ()) if self.meets(s.start, s.end, gap)
            ]
        return [shift for shift in shifts if shift.roles is None or role in shift.roles]

    def obstacles(self, record: Record, shift: Shift) -> Obstacles:
        person = record.person
        key = (person.id, shift.day, shift.name)
        if key not in self._tried:
            if person.id not in self._before:
                self._before[person.id] = _hard_breaches(record)
            before = self._before[person.id]
            after = _hard_breaches(Record(self.team, person, [*record.shifts, shift]))
            worse = [name for name, amount in after.items() if amount > before.get(name, 0) + 1e-9]
            if not worse and any(
                person.contract in share.contracts for share in self.problem.contract_shares
            ):
                trial = (*self.roster, Assignment(person.id, person.roles[0], shift))
                worse = ["contract_share" for _ in contract_share_breaches(self.problem, trial)][:1]
            self._tried[key] = tuple([name for name in worse if name in HARD_KINDS][:1] or worse)
        return self._tried[key]

    def _least_obstacles(self, record: Record, shifts: Sequence[Shift]) -> Obstacles | None:
        """What holds the person back from the shift they are nearest to working; None if no day is free."""
        found, closed = [], set(record.by_day)
        for shift in shifts:
            if shift.day not in closed:
                found.append(self.obstacles(record, shift))
                if not found[-1]:
                    break
                if shift.day in record.absences or _WHOLE_DAY.issuperset(found[-1]):
                    closed.add(shift.day)
        return min(found, key=len, default=None)

    def _state(self, record: Record, role: str, gap: Gap, shifts: Sequence[Shift]) -> str:
        need = gap.shift_need
        present = [
            one
            for one in self.rostered[record.person.id]
            if (one.shift.day == need.day and one.shift.is_called(need.shift) if need else True)
            and self.meets(one.shift.start, one.shift.end, gap)
        ]
        obstacles = None if present and not gap.work else self._least_obstacles(record, shifts)
        if obstacles:
            *others, last = (_PHRASES[name] for name in obstacles)
            return f"held back by {', '.join(others)} and {last}" if others else f"held back by {last}"
        if obstacles is not None:
            return "free, but not rostered"
        if not present:
            return "working another shift that day"
        if all(one.role != role for one in present):
            return "working in another role"
        pauses = (span for one in present for span in break_spans(one))
        resting = not gap.work and not need and any(self.meets(*span, gap) for span in pauses)
        return "on a break" if resting else "already on duty"

    def reason(self, role: str, gap: Gap) -> str:
        holders = [record for record in self.team.records.values() if role in record.person.roles]
        if not holders:
            return f"nobody holds the role {role}"
        shifts = self.helpful(role, gap)
        if not shifts:
            need = gap.shift_need
            return (
                f"no shift covers it: there is no {need.shift} that day"
                if need
                else "no shift covers this time"
            )
        states = Counter(self._state(record, role, gap, shifts) for record in holders)
        busy_last = sorted(
            states, key=lambda state: (state.startswith(("already", "working")), -states[state])
        )
        return "; ".join(
            f"{states[s]} {'person is' if states[s] == 1 else 'people are'} {s}" for s in busy_last
        )

    def pieces(self, role: str, gap: Gap) -> Iterator[Gap]:
        """A stretch of a need, cut wherever a shift that could cover it starts or ends."""
        if gap.work or gap.shift_need:
            yield gap
            return
        spans = (span for shift in self.helpful(role, gap) for span in self._passings(shift.start, shift.end))
        cuts = {time for span in spans for time in span if gap.start < time < gap.end}
        for start, end in pairwise(sorted({gap.start, gap.end, *cuts})):
            yield Gap(start, end, gap.hours * (end - start) / (gap.end - gap.start))


def explain_shortages(problem: Problem, roster: Roster, report: Report) -> list[Shortage]:
    gaps = [(role, gap) for role, cover in report.cover.items() for gap in cover.gaps]
    if not gaps:
        return []
    trials, shortages = _Trials(problem, roster), []
    for role, gap in gaps:
        for piece in trials.pieces(role, gap):
            reason, length = trials.reason(role, piece), max(piece.end - piece.start, 1)
            for start, end in wrapped(problem, piece.start, piece.end):
                shortages.append(Shortage(role, start, end, piece.hours * (end - start) / length, reason))
    return shortages


def reason_for(shortages: Sequence[Shortage], role: str, start: int, end: int) -> str:
    """The reason behind most of a slot's short hours."""
    hours: dict[str, float] = defaultdict(float)
    for one in shortages:
        if one.role == role and one.start < end and start < one.end:
            hours[one.reason] += (
                one.hours * (min(end, one.end) - max(start, one.start)) / (one.end - one.start)
            )
    return max(hours, key=hours.__getitem__, default="")
