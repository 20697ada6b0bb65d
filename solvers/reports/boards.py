"""The night's plans as boards, on which people then judge and post changes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from schemas.results.timeline import ASSUMED, POSTED
from solvers.model import PersonId, Place, Roster, place_of, plain
from solvers.pools.agencies import agencies_of
from solvers.pools.planning import PoolPlans
from solvers.pools.sites import Site, widened
from solvers.posting.board import Board, Boards, DayInForce, RotaCell, with_break_starts
from solvers.posting.differences import days_of
from solvers.problems.department import Department
from solvers.problems.department_problems import past_in_force, staff_problem, with_ledgers
from solvers.problems.posted_days import PostedDay, posted_days
from solvers.problems.roster_rows import on_its_own_day
from solvers.reports.change_groups import ChangeGroup
from solvers.rostering.current import with_announced_days
from solvers.rostering.plan import CURRENT, OPTIMIZED, Plan


def boards_of(plans: PoolPlans, groups: Mapping[Place, Sequence[ChangeGroup]]) -> dict[Place, Board]:
    """A board for each department that has a staff file, and for each agency that serves one."""
    current, optimized = plans.plans[CURRENT], plans.plans[OPTIMIZED]
    sites = {place: site for place, site in plans.sites.items() if place in current}
    hosts = {place for place, site in sites.items() if site.takes_visitors}
    boards = {place: _board(site, hosts, current[place], optimized[place]) for place, site in sites.items()}
    for agency in agencies_of(sites.values()):
        host, ordered = boards[min(agency.places)], plans.agencies[CURRENT][agency.place]
        orders = (each for place in agency.places for each in sites[place].posted_orders)
        signed, duties = posted_days(orders, host.horizon).days, days_of(ordered.roster)
        proposed = plans.agencies[OPTIMIZED].get(agency.place, ordered)
        people = [plain(person.id) for person in ordered.problem.people]
        boards[agency.place] = Board(
            host.horizon,
            ordered.problem,
            host.menu,
            replace(host.neighbours, own=agency.place),
            {
                key: DayInForce(duties.get(key, ()), POSTED, each.posted_at, each.posted_by)
                for key, each in signed.items()
                if key[0] in people and 0 <= key[1] < ordered.problem.days
            },
            _every_day(people, proposed.roster, ordered.problem.days),
            agency=agency.settings.name,
            order_notice_days=agency.settings.notice_days,
        )
    return {
        place: replace(
            board, groups={n: _cells(boards, place, each) for n, each in enumerate(groups.get(place, ()), 1)}
        )
        for place, board in boards.items()
    }


def _cells(boards: Boards, place: Place, group: ChangeGroup) -> dict[RotaCell, tuple[Roster, Roster]]:
    """The planned days that a group changes, those of visitors and agencies among them."""
    cells = (
        RotaCell(place_of(change.person) or place, plain(change.person), day)
        for change in group.changes
        for day in change.days
        if day < boards[place].horizon.days
    )
    return {
        cell: (board.day(cell.person, cell.day).duties, board.proposal.get((cell.person, cell.day), ()))
        for cell in cells
        if (board := boards.get(cell.home))
    }


def _board(site: Site, hosts: set[Place], current: Plan, proposal: Plan) -> Board:
    department = site.department
    people = with_ledgers(department, department.employees, department.history)
    problem = staff_problem(department, [site.with_roles_at(each, hosts) for each in people])
    return Board(
        department.horizon,
        with_announced_days(department, widened(site, problem)),
        department.menu,
        department.neighbours,
        _in_force(department, current),
        _every_day([member.id for member in department.planned], proposal.roster, problem.days),
        begun=days_of(department.duties(map(on_its_own_day, department.given.on_duty))),
        notice_days=department.hotel.pay.late_change_pay.notice_days,
        paid_shares={"leave": 1.0, "sick": department.hotel.pay.sick_pay_share},
    )


def _in_force(department: Department, current: Plan) -> dict[tuple[str, int], DayInForce]:
    """The timeline: the recent past, the days that `current` has, and what is posted beyond them."""
    timeline, last = department.timeline, department.whole_weeks[-1]
    later = department.unless_absent(row for row in timeline.given.rows if row.day > last)
    on_duty = set(timeline.given.on_duty)
    past = [row for row in past_in_force(department, department.history).rows if row not in on_duty]
    duties = days_of((*department.duties((*past, *later)), *current.roster))
    known = department.given.days | department.repeated.days
    found, days = {}, defaultdict[PersonId, set[int]](set)
    for person, day in (*duties, *timeline.posted.days):
        days[person].add(day)
    for member in department.employees:
        for day in sorted(days[member.id].union(department.whole_weeks)):
            key, source = (member.id, day), timeline.source_of(member.id, day)
            is_known = key in duties or source == POSTED or (member.id in department.listed and day in known)
            if is_known and member.person.on(day).employed:
                posted = timeline.posted.days.get(key, PostedDay())
                own = duties.get(key, ())
                if source == ASSUMED and day >= 0:  # so that a usual day can be posted as it stands
                    own = tuple(
                        replace(one, shift=department.menu.form_for(one.shift, member.id)) for one in own
                    )
                own = with_break_starts(own, posted.break_starts)
                found[key] = DayInForce(own, source, posted.posted_at, posted.posted_by)
    return found


def _every_day(people: Sequence[str], roster: Roster, days: int) -> dict[tuple[str, int], Roster]:
    duties = days_of(roster)
    return {(person, day): duties.get((person, day), ()) for person in people for day in range(days)}
