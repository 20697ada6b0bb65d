"""Moves between the places of a pool as forms: which are open, what they cost, and their weekly limit."""

from collections.abc import Collection, Iterator

import numpy as np

from solvers.model import Person, Shift, Venue
from solvers.model.goals import COST, MOVES
from solvers.rules import layout
from solvers.rules.forms import Charge, Flags, Form, Grid, Restrict, Total


def mobility_forms(grid: Grid, person: Person) -> Iterator[Form]:
    yield from _travel_pay(grid, person)
    if (mobility := person.mobility) is None:
        return
    days, is_move = grid.problem.days, _worked_at(grid, mobility.venues)
    barred = np.tile(~is_move & ~_worked_at(grid, {mobility.home}), (days, 1))
    barred |= is_move & (grid.paid_minutes < mobility.least_minutes)
    for day, venue in mobility.tied:
        barred[day] |= ~_worked_at(grid, {venue})
    yield Restrict("the places where they may work", barred)
    if is_move.any() and mobility.move_price:
        yield Charge(MOVES, MOVES, layout.each_day(is_move * mobility.move_price, days))
    is_trip = is_move & np.array([shift.travel is not None for shift in grid.examples], dtype=np.bool_)
    if mobility.max_trips_per_week is None or not is_trip.any():
        return
    most_days = layout.hard_limit(person, "max_days_per_week", "days_per_week")
    if most_days is not None and most_days <= mobility.max_trips_per_week:
        return
    for week in grid.problem.calendar.weeks:
        made = sum(shift.travel is not None and shift.day in week for shift in person.ledger.shifts)
        left, free = max(mobility.max_trips_per_week - made, 0), layout.open_days(grid, week)
        if left < len(free):
            amounts = layout.each_day(is_trip.astype(np.int64), len(free))
            yield Total(f"max_moves_per_week = {mobility.max_trips_per_week}", free, amounts, most=left)


def _worked_at(grid: Grid, venues: Collection[Venue]) -> Flags:
    return np.array([venue in venues for venue, _ in grid.keys], dtype=np.bool_)


def _travel_pay(grid: Grid, person: Person) -> Iterator[Form]:
    """Fares, and the pay for travel that is not working time. Travel that is, is in the paid minutes."""

    def cost(shift: Shift) -> float:
        travel, pay = shift.travel, person.on(shift.day).pay
        if travel is None or pay is None:
            return 0.0
        return travel.cost + (
            0 if travel.is_work or pay.is_salaried else travel.minutes * pay.hourly_rate / 60
        )

    weeks, amounts = grid.problem.calendar.weeks, np.zeros(grid.shape)
    for cell, shift in _trips(grid):
        amounts[cell] = cost(shift) * sum(week.count(shift.day) for week in weeks)
    settled = sum(cost(shift) for shift in person.ledger.shifts if shift.day in weeks[0])
    if settled or amounts.any():
        yield Charge("travel", COST, amounts, settled)


@layout.per_grid
def _trips(grid: Grid) -> list[tuple[tuple[int, int], Shift]]:
    return [(cell, shift) for cell, shift in grid.shifts.items() if shift.travel]
