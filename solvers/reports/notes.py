"""What the plans had to assume, and the names in the input that fit none of a department's shifts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import polars as pl

from schemas.errors import DataIssue
from schemas.inputs import TIME_OFF, HotelInputs
from schemas.wording import listed
from solvers.demand.date_wording import name_days
from solvers.model import HERE, Rule, plain
from solvers.problems.attendance import DORMANT_DAYS
from solvers.problems.department import Department
from solvers.problems.roster_rows import days_to_copy
from solvers.problems.rule_layers import unknown_shifts
from solvers.problems.team import Member
from solvers.reports.law_notes import shifts_without_breaks
from solvers.rostering.current import known_days
from solvers.rostering.plan import Plan

_MOST_NAMED = 5
_NEAR_ENOUGH = 0.95
_BREAK_DUE_MINUTES = 8 * 60


def notes_on(departments: Sequence[Department], inputs: HotelInputs) -> list[DataIssue]:
    """The warnings and errors about a hotel's departments.

    An error among them means that the hotel cannot be planned. Departments share a like warning.
    """
    places = defaultdict(list)
    for each in departments:
        for note in (
            *_on_team(each),
            *_on_people(each),
            *_on_repeats(each, inputs),
            *_on_roster(each),
            *_on_last_night(each),
        ):
            places[note].append(each.name)
    return [
        *(issue for department in departments for issue in _on_shift_names(department, inputs)),
        *(issue for department in departments for issue in shifts_without_breaks(department)),
        *(
            DataIssue("warning", f"In {', '.join(names)}: {problem}", advice)
            for (problem, advice), names in places.items()
        ),
    ]


def unfinished_solves(department: Department, plans: Iterable[Plan]) -> Iterator[DataIssue]:
    for plan in plans:
        result = plan.result
        if result is None or result.status != "time limit":
            continue
        if plan.report.short_hours and not all(
            each.proven for each in result.stages[: plan.problem.main_stage]
        ):
            doubt = "it may leave demand uncovered that could be covered"
        elif result.bound is None:
            doubt = "a cheaper one may exist"
        elif result.bound < _NEAR_ENOUGH * result.objective:
            doubt = f"it may cost over {1 - _NEAR_ENOUGH:.0%} more than the best"
        else:
            continue
        problem = (
            f"In {department.name}: the time for {plan.name} ran out. Its roster is lawful, but {doubt}."
        )
        yield DataIssue(
            "warning", problem, "Raise --time-limit, or --deadline if the night was short of time."
        )


def _listing(names: Iterable[str]) -> str:
    return listed(dict.fromkeys(names), _MOST_NAMED)


def _ids(members: Sequence[Member]) -> str:
    return _listing(member.id for member in members)


def _on_team(department: Department) -> Iterator[tuple[str, str]]:
    if carried := department.carried:
        yield (
            f"there is no standard and no demand for {_listing(member.role for member in carried)}, so "
            f"every plan carries {_ids(carried)} unchanged.",
            "To plan them, add demand rows for the role, or map its title onto a role that has a standard.",
        )
    if unpaid := [member for member in department.employees if member.rate is None]:
        yield (
            f"there is no hourly rate for {_ids(unpaid)}, so the costs and the saving are unknown.",
            "Fill in the staff file, or set pay.hourly_rates.",
        )
    paid = {member.role for member in department.planned if member.rate is not None}
    paid.update(department.hotel.pay.hourly_rates)
    if department.hotel_rate is not None and (new := [r for r in department.workload.roles if r not in paid]):
        yield (
            f"nobody has a rate as {_listing(new)}, so those posts cost the mean rate of the other staff.",
            "Set pay.hourly_rates for the role.",
        )


def _is_too_young(member: Member) -> bool:
    return any(
        rule.name == "max_hours_per_day" and rule.value == 0 and rule.law and rule.law.value == 0
        for rule in member.person.on(0).rules
    )


def _on_people(department: Department) -> Iterator[tuple[str, str]]:
    if dormant := [member for member in department.planned if member.is_dormant]:
        yield (
            f"there has been no shift and no absence of {_ids(dormant)} for {DORMANT_DAYS // 7} weeks. "
            "They may still be rostered; those with no contract hours only as a last resort.",
            "If they have left or are away, give their end_date or their absence.",
        )
    if children := [member for member in department.employees if _is_too_young(member)]:
        yield (
            f"{_ids(children)} {'is' if len(children) == 1 else 'are'} too young to be given a shift.",
            "Check birth_date. If a permit allows the work, set max_hours_per_day under under_age.",
        )
    people = {member.id: member for member in department.employees}
    coming = [row for row in department.given.rows if row.day in department.days and row.person in people]
    if outside := [row.person for row in coming if not people[row.person].days_employed([row.day])]:
        yield (
            f"today's roster has shifts of {_listing(outside)} on days when they are not employed here. "
            "Those are left out.",
            "Correct the roster, or their dates in the staff file.",
        )
    unpaid = [
        member
        for member in department.employees
        if any(
            ask.kind == "unavailable" and ask.minutes and ask.day in department.days
            for ask in member.person.requests
        )
    ]
    if unpaid:
        yield (
            f"{_ids(unpaid)} cannot work for so long that contract hours are lost. Those are not paid.",
            "If they are paid, enter the days as leave. If the person has left, give their end_date.",
        )


def _on_repeats(department: Department, inputs: HotelInputs) -> Iterator[tuple[str, str]]:
    dates, given = department.horizon.date_of, department.given
    days = department.repeated.days.intersection(department.days)
    if not (department.planned and days):
        return
    advice = "Add the roster for the planned days."
    yield f"today's roster for {name_days(map(dates, days))} repeats its last full week.", ""
    employed = {(each.id, day) for each in department.employees for day in each.days_employed(days)}
    rows = [row for row in department.repeated.rows if (row.person, row.day) in employed]
    if len(rows) != len(department.unless_absent(rows)):
        yield (
            "repeated shifts that fall on an absence are left out, which may add to today's shortage.",
            "",
        )
    if inputs.requests is not None:
        copied = days_to_copy(given, days, department.week_start).values()
        away = inputs.requests.filter(
            pl.col("date").is_in([dates(day) for day in copied]),
            pl.col("employee_id").is_in([member.id for member in department.planned]),
            pl.col("kind").is_in(TIME_OFF),
        )
        if away.height:
            yield (
                f"the repeated week holds leave of {_listing(away['employee_id'])}. Whatever covered for it "
                "is repeated too, so today's cost may be too high.",
                advice,
            )


def _on_roster(department: Department) -> Iterator[tuple[str, str]]:
    if not department.planned:
        return
    dates, given, repeated = department.horizon.date_of, department.given, department.repeated.days
    missing = set(department.days) - given.days - repeated
    if missing:
        yield (
            f"no roster says who works on {name_days(map(dates, missing))}. There, today's cost is contract "
            "hours, without overtime, premiums or casual hours, and today's shortage is unknown.",
            "Add roster rows for those days, or for one full week.",
        )
    unlisted = [
        member
        for member in department.planned
        if member.id not in department.listed and member.contract.hours and not member.is_dormant
    ]
    if unlisted and len(missing) < len(department.days):
        unknown = _listing(member.role for member in unlisted if not known_days(department, member.role))
        cover = f"today's shortage for {unknown} may be unknown" if unknown else "give no cover in it"
        yield (
            f"today's roster has no rows for {_ids(unlisted)}. They are paid their contract hours, "
            f"and {cover}.",
            "If they do work, add their rows.",
        )
    roles = {member.id for member in department.planned}
    today = [one for one in department.today if one.person in roles and one.shift.day in department.days]
    if lent := [
        plain(one.role)
        for one in today
        if one.role not in department.workload.roles and one.shift.venue == HERE
    ]:
        yield (
            f"today's roster has shifts as {_listing(lent)}, for which the department has no demand. The new "
            "plans leave that work out, so its pay is part of the saving.",
            "Add demand rows for the role.",
        )
    silent = any(row.break_minutes is None for row in given.rows)
    if silent and any(one.shift.paid_minutes > _BREAK_DUE_MINUTES and not one.shift.breaks for one in today):
        yield (
            "today's roster gives no breaks, so all its time on site is paid.",
            "If breaks are unpaid, add break_minutes: without it, today's cost and the saving are too high.",
        )


def _on_last_night(department: Department) -> Iterator[tuple[str, str]]:
    if assumed := department.assumed:
        horizon = department.horizon
        until = horizon.instant(max(one.shift.end for one in assumed)).astimezone(horizon.zone)
        yield (
            f"no roster says who worked the night of {horizon.as_of}. Every plan takes the hours that only "
            f"that night's shifts could cover, up to {until:%H:%M}, as covered.",
            "",
        )


def _on_shift_names(department: Department, inputs: HotelInputs) -> Iterator[DataIssue]:
    menu, horizon = department.menu, department.horizon
    offered = menu.during(range(7))
    advice = f"The shifts of {department.name} are {_listing(s.base or s.name for s in offered)}."
    rules = {rule for member in department.planned for rule in member.person.rules}
    # A rule set for the whole hotel may well name another department's shift.
    elsewhere = {
        name
        for other in department.hotel.departments.values()
        for shift in other.shifts or ()
        for name in shift.spans()
    }
    for rule, label in sorted(unknown_shifts(rules, offered)):
        if label not in elsewhere:
            yield DataIssue(
                "warning", f"The rule {rule} names no shift in {label!r}, which is ignored.", advice
            )
    last = horizon.date_of(department.whole_weeks[-1])
    named = pl.col("date").is_between(horizon.first, last) & pl.col("shift").is_not_null()
    rows = []
    if inputs.requests is not None:
        people = pl.col("employee_id").is_in([member.id for member in department.planned])
        asked = inputs.requests.filter(named, people).to_dicts()
        rows += [row for row in asked if unknown_shifts([Rule("request", (row["shift"],))], offered)]
    if inputs.demand is not None:
        needed = inputs.demand.filter(named, department=department.name).to_dicts()
        rows += [row for row in needed if row["shift"] not in menu.names]
    for row in rows:
        is_wish = row.get("kind") in ("shift", "avoid_shift", "day_off", "leave_wish", *TIME_OFF)
        place = (row["file"], row["row"], "shift", row["shift"])
        yield DataIssue("warning" if is_wish else "error", "There is no such shift.", advice, *place)
