"""A department's people and demand as a `Problem`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from solvers.checker.cover import Cover, cover_by_role
from solvers.model import Calendar, Ledger, Need, Person, PersonId, Problem, Role, Roster, Shift, Workload
from solvers.problems.comfort_prices import hour_price, with_comfort
from solvers.problems.days_solved import workload_until
from solvers.problems.department import Department
from solvers.problems.goals import stages_for
from solvers.problems.odd_minutes import as_planned
from solvers.problems.reference_periods import with_earlier_history
from solvers.problems.roster_rows import HISTORY_DAYS, RosterRows, Row, repeat_full_week
from solvers.problems.team import Member
from solvers.problems.weekly_cycle import cycle_needs, night_before


def past_in_force(department: Department, past: RosterRows) -> RosterRows:
    """The `past`, with the usual week on those days of the first week of which it says nothing."""
    lacking = [day for day in range(department.week_start, 0) if day not in past.days]
    usual = repeat_full_week(department.given, lacking, department.week_start)
    told = past.days_off.union((row.person, row.day) for row in past.rows)
    assumed = department.unless_absent(row for row in usual.rows if (row.person, row.day) not in told)
    return replace(past, rows=(*past.rows, *assumed), days=past.days | usual.days)


def with_ledgers(department: Department, members: Sequence[Member], past: RosterRows) -> tuple[Person, ...]:
    """Some of the department's employees, with the days that lie behind them."""
    if (ledgers := department.ledgers.get(past)) is None:
        ledgers = with_earlier_history(
            _ledgers(department, past), department.earlier_history, department.menu
        )
        department.ledgers[past] = ledgers
    return tuple(replace(each.person, ledger=ledgers[each.id]) for each in members)


def _ledgers(department: Department, past: RosterRows) -> dict[str, Ledger]:
    """A past that ended over a week ago binds nothing, and says nothing of someone whom it never names."""
    whole = past_in_force(department, past)
    days = whole.days.union(row.day for row in past.rows if row not in department.given.on_duty)
    if max(days, default=-HISTORY_DAYS) < -7:
        return {each.id: Ledger() for each in department.employees}
    punched = _shifts_by_person(department, whole.rows)
    worked = _shifts_by_person(department, _without_odd_minutes(department, whole.rows))
    named = {*worked, *(person for person, day in past.days_off if day < 0)}
    named.update(row.person for row in department.given.rows if whole.days != past.days)

    def ledger(person: str) -> Ledger:
        shifts, real = worked.get(person, ()), punched.get(person, ())
        return Ledger(shifts, -min(days) * (person in named), punched=() if real == shifts else real)

    return {each.id: ledger(each.id) for each in department.employees}


def _shifts_by_person(department: Department, rows: Iterable[Row]) -> dict[PersonId, tuple[Shift, ...]]:
    shifts = defaultdict(list)
    for one in sorted(department.duties(rows), key=lambda one: one.shift.start):
        shifts[one.person].append(one.shift)
    return {person: tuple(own) for person, own in shifts.items()}


def _without_odd_minutes(department: Department, rows: Iterable[Row]) -> Iterator[Row]:
    """Rest runs from the real times, unless that could take away a shift that has been posted."""
    is_posted = {row.person for row in department.given.rows if row.day >= 0}
    postings = department.timeline.postings.days
    for row in rows:
        posted = postings[row.person, row.day].rows if (row.person, row.day) in postings else ()
        yield as_planned(row, posted, department.menu, binds_rest=row.person not in is_posted)


def staff_problem(department: Department, people: Sequence[Person], standing: Roster = ()) -> Problem:
    """The problem of a department's staff, to the end of the last week.

    `standing` is cover beyond last night's that the solve does not choose.
    """
    days, menu = len(department.whole_weeks), department.menu
    # The last night also covers the hours of the next morning that no later shift could.
    ends = {
        role: max(
            department.horizon.minute(days),
            min(
                max((s.end for s in menu.during([days - 1], role)), default=0), _opens(department, role, days)
            ),
        )
        for role in department.workload.roles
    }
    workload = workload_until(department.workload, days, ends)
    return _problem(department, people, days, workload, department.last_night + standing)


def post_problem(department: Department, posts: Sequence[Person], standing: Roster = ()) -> Problem:
    """The planned days as a cycle of whole weeks: see `solvers.problems.weekly_cycle`."""
    posts = [with_comfort(post, department.hotel, hour_price([post])) for post in posts]
    return (staff_problem if department.hotel.repeating else _cycle_problem)(department, posts, standing)


def _cycle_problem(department: Department, posts: Sequence[Person], standing: Roster) -> Problem:
    days, roles = department.post_days, department.workload.roles
    lap, needs = department.horizon.minute(days), list[Need]()
    for role in roles:
        # An hour that neither night could reach is short on its own day.
        reach = max((shift.end for shift in department.menu.during([days - 1], role)), default=0) - lap
        opens = max(min(_opens(department, role, 0), reach), 0)
        needs += cycle_needs(department.workload.needs, department.last_night, role, lap, opens)
    workload = replace(
        workload_until(department.workload, days, dict.fromkeys(roles, lap)), needs=tuple(needs)
    )
    problem = _problem(department, posts, days, workload, standing)
    return replace(problem, calendar=replace(problem.calendar, cyclic=True))


def planned_cover(department: Department, problem: Problem, roster: Roster) -> dict[Role, Cover]:
    """The checker's cover of the planned days as they will come, whatever days the problem spans."""
    standing = problem.standing
    roster = tuple(one for one in roster if one.role in department.workload.roles)
    if problem.calendar.cyclic and not department.hotel.repeating:
        standing += night_before(department.last_night, roster, problem.calendar)
    planned = planned_demand(department, standing)
    return cover_by_role(planned, tuple(one for one in roster if one.shift.day < planned.days))


def planned_demand(department: Department, standing: Roster) -> Problem:
    """The problem of the planned days alone, with nobody in it."""
    days = department.horizon.days
    ends = dict.fromkeys(department.workload.roles, department.horizon.minute(days))
    return _problem(department, (), days, workload_until(department.workload, days, ends), standing)


def _opens(department: Department, role: str, day: int) -> int:
    """The minute at which the role's first shift of a day starts."""
    starts = (shift.start for shift in department.menu.during([day], role))
    return min(starts, default=department.horizon.minute(day + 1))


def _problem(
    department: Department, people: Sequence[Person], days: int, workload: Workload, standing: Roster
) -> Problem:
    horizon, weekday = department.horizon, department.horizon.first.weekday()
    midnights, unplanned = tuple(map(horizon.minute, range(days + 1))), frozenset(range(horizon.days, days))
    first_of_week = (weekday + department.week_start) % 7
    return Problem(
        Calendar(midnights, weekday, first_of_week, department.hotel.repeating, unplanned, horizon.first),
        tuple(people),
        department.menu.during(range(days)),
        stages_for(department.hotel.goals),
        workload.needs,
        workload.work,
        workload.shift_needs,
        standing=tuple(one for one in standing if one.role in workload.roles and one.shift.day < days),
        loads=workload.loads,
    )
