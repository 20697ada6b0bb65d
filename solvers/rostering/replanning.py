"""Holds a problem to its reference roster: a price for each change, and first days that are frozen."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from solvers.checker.judge import hard_violations, team_of
from solvers.checker.record import WorkRecord
from solvers.checker.shortage_reasons import hard_breaches
from solvers.engine.one_person import lawful_alone
from solvers.engine.solving import solve
from solvers.model import (
    Burden,
    Duty,
    Expected,
    Person,
    PersonId,
    Problem,
    Role,
    Roster,
    Shift,
    ShiftKey,
    place_of,
    plain,
)
from solvers.model.goals import CHANGES
from solvers.posting.differences import PersonDay, days_of, is_same_day
from solvers.problems.comfort_prices import hour_price
from solvers.problems.department import Department
from solvers.problems.roster_rows import repeat_full_week
from solvers.problems.shifts import PUNCH_TOLERANCE_MINUTES
from solvers.rostering.break_times import place_breaks
from solvers.rostering.burden import burden_of, with_counted_days
from solvers.rostering.reference_roster import (
    Entry,
    entries_of,
    further_shifts,
    on_offer,
    reference_entries,
)

_REQUEST_CAUSES = {
    "leave": "on leave",
    "sick": "absent",
    "unpaid_leave": "on leave",
    "unavailable": "unavailable",
    "pin": "pinned",
}
# Where a posted day or a draft outranks last night's proposal, this part of a change keeps that steady.
_PROPOSAL_SHARE = 0.5
# With no comfort, a roster that nobody was given is kept only where that costs nothing.
_TIE_BREAK_SHARE = 1e-3
_DAYS_OF_A_PATTERN = 3  # how far ahead a day bears on comfort


@dataclass(frozen=True)
class Reference:
    """The reference roster, seen against tonight's people, shifts and rules."""

    entries: Mapping[PersonDay, Entry]
    posted: Mapping[PersonDay, Entry]  # what people have been told, from which changes are reported
    steady: Mapping[PersonDay, Entry]  # those, and last night's proposal: changed only for a clear gain
    expected: Mapping[
        PersonId, tuple[Expected, ...]
    ]  # by person; frozen on the days that the settings freeze
    roster: Roster  # as much of it as tonight's problem can express
    forced: Mapping[PersonDay, str]  # the days that cannot stay as they are, and why
    burdens: Mapping[PersonId, Burden | None]


def reference_of(
    department: Department, problem: Problem, refused: Collection[PersonDay] = ()
) -> tuple[Problem, Reference]:
    """The problem with the hotel's own shifts on offer, and its reference roster."""
    proposed = entries_of(department, department.proposed, "proposal")
    entries = reference_entries(department, proposed, refused)
    further = (form for each in further_shifts(department, entries) for form in department.menu.forms(each))
    problem = replace(problem, shifts=(*problem.shifts, *further))
    people, shifts_on = {person.id: person for person in problem.people}, defaultdict(list)
    for shift in problem.shifts:
        shifts_on[shift.day].append(shift)
    offered, forced = {}, dict[PersonDay, str]()
    for (person, day), entry in entries.items():
        if entry.duty is None:
            continue
        if person not in people:
            forced[person, day] = "no longer on the department's staff list"
        elif not people[person].on(day).employed:
            forced[person, day] = "no longer employed"
        elif entry.duty.role not in people[person].on(day).roles:
            forced[person, day] = _on_lost_role(department, people[person].on(day).roles, entry.duty.role)
        elif duty := on_offer(entry, _their_forms(people[person], shifts_on[day])):
            offered[person, day] = duty
        else:
            forced[person, day] = "the posted shift is no longer offered"
    roster = place_breaks(problem, tuple(offered.values()))
    forced = _days_that_cannot_stand(problem, roster, entries) | forced
    forced |= {key: "away for part of the day" for key, entry in entries.items() if entry.whole}

    hotel, may_move = department.hotel, _colleagues_who_may_move(problem, entries, forced)
    unannounced = hotel.replanning.unannounced_share if hotel.comfort.weight else _TIE_BREAK_SHARE
    price, expected = hotel.replanning.change_price_hours * hour_price(problem.people), defaultdict(list)
    changed, second_price = _changed_days(department, entries), _PROPOSAL_SHARE * unannounced * price
    unsettled = _usual_days_after(changed, entries)
    for (person, day), entry in entries.items():
        if person in people and (entry.duty is None or (person, day) in offered):
            key = offered[person, day].shift.key if entry.duty else None
            share = 1 if entry.source in ("posted", "proposal") else unannounced
            is_frozen = entry.is_held or (entry.is_announced and day < hotel.replanning.frozen_days)
            is_frozen = is_frozen and (person, day) not in may_move
            expected[person].append(
                Expected(day, key, share * price, is_frozen, (person, day) not in unsettled)
            )
        elif person in people:
            # Whatever they work is a change, so they are held to the day, at the hours that they know.
            expected[person] += _nearest(entry, shifts_on[day], day, second_price)
        if person in people and (last := proposed.get((person, day))) and _is_second_choice(last, entry):
            duty = on_offer(last, _their_forms(people[person], shifts_on[day]))
            expected[person].append(
                Expected(day, duty.shift.key if duty else None, second_price, is_first=False)
            )
    for (person, day), duties in department.settled.items():
        others = [each for each in expected[person] if each.day != day]
        expected[person] = [*others, Expected(day, duties[0].shift.key if duties else None, price, True)]
    planned = {key: entry for key, entry in entries.items() if key[1] in department.days}
    told = {key: entry for key, entry in planned.items() if entry.is_announced}
    in_force = _shifts_in_force(department, people, entries, shifts_on, {*forced, *department.settled})
    by_person = {
        who: with_counted_days(people[who], days, in_force[who]) if who in in_force else tuple(days)
        for who, days in expected.items()
    }
    borne = _changes_borne(department, problem, changed.difference(forced))
    burdens = {
        who: burden_of(days.values(), borne[who], unannounced * price) for who, days in in_force.items()
    }
    steady = proposed | {key: entry for key, entry in told.items() if not _repeats(proposed.get(key), entry)}
    return problem, Reference(entries, told, steady, by_person, roster, forced, burdens)


def _changes_borne(department: Department, problem: Problem, changed: set[PersonDay]) -> Counter[PersonId]:
    """How many changed days each person has had posted, but for those on which they asked for something."""
    listed = {row.person for row in department.timeline.own.rows}
    asked = {(person.id, ask.day) for person in problem.people for ask in person.requests}
    posted = changed.intersection(department.timeline.posted.days).difference(asked)
    return Counter(who for who, _ in posted if who in listed)


def _shifts_in_force(
    department: Department,
    people: Mapping[PersonId, Person],
    entries: Mapping[PersonDay, Entry],
    shifts_on: Mapping[int, Sequence[Shift]],
    forced: Collection[PersonDay],
) -> dict[PersonId, dict[int, ShiftKey | None]]:
    """Each person's days as they would be with no proposal, but for those that must change."""
    today, known = days_of(department.today), department.given.days | department.repeated.days
    found = defaultdict[PersonId, dict[int, ShiftKey | None]](dict)
    for (who, day), entry in entries.items():
        if who not in people or ((who, day) in forced and entry.source != "proposal"):
            continue
        if entry.source == "proposal":
            if who not in department.listed or day not in known or department.hotel.repeating:
                continue
            entry = Entry("usual", next(iter(today.get((who, day), ())), None))
        duty = on_offer(entry, _their_forms(people[who], shifts_on[day]))
        if duty or entry.duty is None:
            found[who][day] = duty.shift.key if duty else None
    return dict(found)


def _repeats(last: Entry | None, entry: Entry) -> bool:
    """Whether last night proposed the day just as it now is, and knows times for breaks that it lacks."""
    return bool(last and entry.duty and not entry.duty.break_starts and _is_alike(last, entry))


def _is_alike(one: Entry, other: Entry) -> bool:
    return is_same_day(*([each.duty] if each.duty else [] for each in (one, other)))


def _is_second_choice(last: Entry, entry: Entry) -> bool:
    """Whether last night's proposal steadies a day that starts from something else."""
    return last is not entry and not (entry.is_announced and _is_alike(last, entry))


def _their_forms(person: Person, shifts: Sequence[Shift]) -> list[Shift]:
    return [shift for shift in shifts if shift.is_for(person.on(shift.day))]


def _on_lost_role(department: Department, roles: Collection[Role], lost: Role) -> str:
    hotels = {department.neighbours.own.hotel, *(place.hotel for place in map(place_of, roles) if place)}
    if (host := place_of(lost)) and host.hotel not in hotels:
        return f"no longer works at {host.hotel}"
    return f"no longer holds the role {plain(lost)}"


def _changed_days(department: Department, entries: Mapping[PersonDay, Entry]) -> set[PersonDay]:
    """The posted and proposed days that are not as the hotel's own roster, or its usual week, has them."""
    own = department.timeline.own
    repeated = repeat_full_week(own, set(department.whole_weeks) - own.days, department.week_start)
    rows = department.unless_absent(row for row in (*own.rows, *repeated.rows) if row.day >= 0)
    usual = {(one.person, one.shift.day): one.shift for one in reversed(department.duties(rows))}

    def is_changed(key: PersonDay, duty: Duty | None) -> bool:
        if duty is None or key not in usual:
            return (duty is None) == (key in usual)
        return abs(duty.shift.start - usual[key].start) > PUNCH_TOLERANCE_MINUTES

    given = ((key, entry) for key, entry in entries.items() if entry.source in ("posted", "proposal"))
    return {key for key, entry in given if is_changed(key, entry.duty)}


def _usual_days_after(changed: Collection[PersonDay], entries: Mapping[PersonDay, Entry]) -> set[PersonDay]:
    """The usual days that closely follow a changed one.

    A usual day can be a lone day off, or a short rest, next to a day that is not the usual one.
    """
    return {
        later
        for key in changed
        for later in ((key[0], key[1] + gap) for gap in range(1, _DAYS_OF_A_PATTERN + 1))
        if later in entries and entries[later].source == "usual"
    }


def _nearest(entry: Entry, shifts: Sequence[Shift], day: int, price: float) -> list[Expected]:
    if entry.duty is None or not (
        shifts := [each for each in shifts if each.venue == entry.duty.shift.venue]
    ):
        return []
    own = entry.duty.shift
    nearest = min(shifts, key=lambda shift: abs(shift.start - own.start) + abs(shift.end - own.end))
    return [Expected(day, nearest.key, price, is_first=False)]


def vacated_days(entries: Mapping[PersonDay, Entry], forced: Collection[PersonDay]) -> set[tuple[Role, int]]:
    """The role and the day of each shift that someone must give up. A mere proposal was never theirs."""
    given_up = (entries[key] for key in forced if key in entries and entries[key].source != "proposal")
    return {(entry.duty.role, entry.duty.shift.day) for entry in given_up if entry.duty}


def _colleagues_who_may_move(
    problem: Problem, entries: Mapping[PersonDay, Entry], forced: Collection[PersonDay]
) -> set[PersonDay]:
    """The frozen days that may change for a colleague's sake.

    On a frozen day, one may still fill in for a colleague forced off, or make way for one pinned.
    """
    vacated = vacated_days(entries, forced)
    pinned = {
        (role, ask.day, ask.shift)
        for person in problem.people
        for ask in person.requests
        if ask.kind == "pin" and (person.id, ask.day) in forced
        for role in person.roles
    }
    roles, free = {person.id: person.roles for person in problem.people}, set()
    for (person, day), entry in entries.items():
        if duty := entry.duty:
            may_move = not pinned.isdisjoint({(duty.role, day, duty.shift.name), (duty.role, day, None)})
        else:
            may_move = any((role, day) in vacated for role in roles.get(person, ()))
        if may_move:
            free.add((person, day))
    return free


def held_to(problem: Problem, reference: Reference) -> Problem:
    """Everyone with what they expect. Frozen days thaw only as far as a person's hard rules force them to."""
    people, team = [], team_of(problem, reference.roster)
    for person in problem.people:
        held = replace(
            person, expected=reference.expected.get(person.id, ()), burden=reference.burdens.get(person.id)
        )
        is_frozen = any(each.is_frozen for each in held.expected)
        stands = not is_frozen or not hard_breaches(WorkRecord(team, held, team.records[person.id].shifts))
        people.append(held if stands or lawful_alone(problem, held) else _thawed(problem, held))
    return replace(problem, people=tuple(people))


def unfrozen(person: Person) -> Person:
    """The person with every expected day open to change, at its price."""
    return replace(person, expected=tuple(replace(each, is_frozen=False) for each in person.expected))


def _days_that_cannot_stand(
    problem: Problem, roster: Roster, entries: Mapping[PersonDay, Entry]
) -> dict[PersonDay, str]:
    """The days of the reference roster that break a hard rule, and why.

    A usual or a proposed day gives way before one that someone was given, so it forces no such day to change.
    """
    breached = _breached_days(problem, roster)
    usual = {key for key, entry in entries.items() if entry.source in ("usual", "proposal")}
    if not usual or usual.issuperset(breached):
        return breached
    given = tuple(one for one in roster if (one.person, one.shift.day) not in usual)
    without = _breached_days(problem, given)
    return {key: breached[key] for key in breached if key in usual} | {
        key: without[key] for key in without if key not in usual
    }


def _breached_days(problem: Problem, roster: Roster) -> dict[PersonDay, str]:
    """The days whose posted shift breaks a hard rule: without that shift, the person's breach is smaller."""
    team, breached = team_of(problem, roster), {}
    for who, record in team.records.items():
        if record.left_out or not (violations := list(hard_violations(record))):
            continue
        person, line = record.person, record.shifts
        # An absence explains its own day. Only what is still breached without that day needs another cause.
        for only_requests in (True, False):
            before = hard_breaches(WorkRecord(team, person, line))
            rules = sorted(rule for rule in before if rule in _REQUEST_CAUSES or not only_requests)
            for shift in line if rules else ():
                after = hard_breaches(
                    WorkRecord(team, person, [other for other in line if other is not shift])
                )
                if eased := [rule for rule in rules if after.get(rule, 0) < before[rule]]:
                    breached[who, shift.day] = cause_of(eased[0])
            line = [shift for shift in line if (who, shift.day) not in breached]
        breached |= {
            (who, v.day): cause_of("pin") for v in violations if v.rule == "pin" and v.day is not None
        }
    return breached


def cause_of(rule: str) -> str:
    return _REQUEST_CAUSES.get(rule, f"the posted day would break {rule}")


def _thawed(problem: Problem, person: Person) -> Person:
    """The person with as many of their frozen days as their hard rules leave possible.

    Where one of several must go, it is the latest, which leaves the most notice.
    """
    frozen = tuple(
        Expected(each.day, each.shift, 1 - each.day / problem.days**2)
        for each in person.expected
        if each.is_frozen
    )
    alone = replace(problem.alone(replace(person, expected=frozen)), goals=({CHANGES: 1.0},))
    worked = {one.shift.day: one.shift.key for one in solve(alone, gap=1e-6).roster}
    kept = (replace(e, is_frozen=e.is_frozen and worked.get(e.day) == e.shift) for e in person.expected)
    return replace(person, expected=tuple(kept))
