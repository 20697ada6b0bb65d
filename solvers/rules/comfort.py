"""The prices of discomfort as forms. What the person already expects to work is not priced."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solvers.model import Comfort, Person
from solvers.model.comfort import (
    FAMILIAR_MINUTES,
    REST_AFTER_NIGHTS_MINUTES,
    SAME_START_MINUTES,
    STEADY_WEEK_MINUTES,
)
from solvers.model.goals import COMFORT
from solvers.rules import layout
from solvers.rules.forms import OFF, Charge, Flags, Form, Grid, Integers, Numbers, Price, Succession, Total


def comfort_forms(grid: Grid, person: Person) -> Iterator[Form]:
    if (comfort := person.comfort) is None:
        return
    expected = _expected_cells(grid, person)
    yield from _lone_forms(grid, person, comfort, expected)
    for form in _pair_forms(grid, comfort):
        is_expected = expected[:, :-1, None] & np.roll(expected, -form.gap, axis=0)[:, None, :-1]
        yield replace(form, forbidden=form.forbidden & ~is_expected) if is_expected.any() else form
    yield Charge("habits", COMFORT, _single_day_prices(grid, person, comfort) * ~expected[:, :-1])
    if comfort.swinging_hour:
        yield from _swing_forms(grid, person, Price(COMFORT, comfort.swinging_hour / 60))
    days, habits = tuple(range(grid.problem.days)), person.habits
    weekend = tuple(day for group in layout.weekends(grid, days).values() for day in group)
    nights = layout.each_day(layout.of_kind(grid, "night").astype(np.int64), len(days))
    shares = (
        (days, nights, habits.fair_nights),
        (weekend, layout.ones(grid, len(weekend)), habits.fair_weekend_shifts),
    )
    for own, amounts, most in shares if comfort.unfair_shift else ():
        if most is not None and most < len(own):
            yield Total("fair share", own, amounts, most=most, price=Price(COMFORT, comfort.unfair_shift))


def _expected_cells(grid: Grid, person: Person) -> Flags:
    """days × (names + 1): the choices of the reference roster, the day off last."""
    cells = np.zeros((grid.problem.days, len(grid.keys) + 1), dtype=np.bool_)
    for each in person.expected:
        if each.shift is None or each.shift in grid.index:
            cells[each.day, OFF if each.shift is None else grid.index[each.shift]] |= each.is_first
    return cells


def _lone_forms(grid: Grid, person: Person, comfort: Comfort, expected: Flags) -> Iterator[Form]:
    """Of three days in a row, those that are as the pattern wants number at most two."""
    calendar, is_night = grid.problem.calendar, np.append(layout.of_kind(grid, "night"), False)
    works, past = np.arange(len(is_night)) < len(grid.keys), person.ledger.shifts
    patterns = (
        (comfort.lone_day_off, works, (True, False, True), {shift.day for shift in past}),
        (comfort.lone_night, is_night, (False, True, False), {s.day for s in past if s.kind == "night"}),
    )
    first = -1 if calendar.cyclic else max(person.ledger.first_known_day, -2)
    for amount, members, pattern, held in patterns:
        expects = {fits: (expected & (members == fits)).any(axis=1).tolist() for fits in (False, True)}
        exists, price = {fits: (members == fits).any() for fits in (False, True)}, Price(COMFORT, amount)
        for start in range(first, calendar.days - 2 + calendar.cyclic) if amount else ():
            wanted = [
                (day % calendar.days if calendar.cyclic else day, fits)
                for day, fits in enumerate(pattern, start)
            ]
            coming = [(day, fits) for day, fits in wanted if day >= 0]
            is_possible = all(exists[fits] if day >= 0 else (day in held) == fits for day, fits in wanted)
            if is_possible and not all(expects[fits][day] for day, fits in coming):
                days, fitting = zip(*coming, strict=True)
                amounts, most = _pattern_sum(grid, members.tobytes(), fitting)
                yield Total(COMFORT, days, amounts, most=most, price=price)


@layout.per_grid
def _pattern_sum(grid: Grid, members: bytes, pattern: tuple[bool, ...]) -> tuple[Integers, int]:
    """The amounts and the limit of a total that is passed only where every day fits the pattern."""
    table = np.equal.outer(pattern, np.frombuffer(members, dtype=np.bool_)).astype(np.int64)
    # A day off adds nothing to a total, so each day's amounts are counted from it.
    return table[:, :-1] - table[:, -1:], len(pattern) - 1 - int(table[:, OFF].sum())


@layout.per_grid
def _clock_starts(grid: Grid) -> Integers:
    return grid.start - np.array(grid.problem.calendar.midnights[:-1], dtype=np.int64)[:, None]


@layout.per_grid
def _pair_forms(grid: Grid, comfort: Comfort) -> list[Succession]:
    """Starts that move from one day to the next, and day shifts too soon after a night."""
    calendar, starts, is_night = grid.problem.calendar, _clock_starts(grid), layout.of_kind(grid, "night")
    forms = []
    for gap in (1, 2, 3):
        laps, later = np.divmod(np.arange(calendar.days) + gap, calendar.days)
        both = (
            grid.exists[:, :, None] & (grid.exists[later] & (calendar.cyclic | (laps == 0))[:, None])[:, None]
        )
        rest = (grid.start[later] + laps[:, None] * calendar.midnights[-1])[:, None] - grid.end[:, :, None]
        moved = (starts[later][:, None] - starts[:, :, None]) * (gap == 1)
        for pairs, amount in (
            (np.abs(moved) > SAME_START_MINUTES, comfort.start_move),
            (moved < -SAME_START_MINUTES, comfort.backward_move),
            (
                np.outer(is_night, ~is_night) & (rest < REST_AFTER_NIGHTS_MINUTES),
                comfort.short_rest_after_nights,
            ),
        ):
            if amount and (pairs & both).any():
                forms.append(Succession(COMFORT, pairs & both, gap, Price(COMFORT, amount)))
    return forms


def _single_day_prices(grid: Grid, person: Person, comfort: Comfort) -> Numbers:
    """What is unfamiliar, and the pairs whose first shift is in the ledger."""
    calendar, starts, habits = grid.problem.calendar, _clock_starts(grid), person.habits
    prices = np.zeros(grid.shape)
    if habits.starts:
        distance = np.abs(starts[:, :, None] - np.array(list(habits.starts))).min(axis=2)
        prices += comfort.unfamiliar_shift * (distance > FAMILIAR_MINUTES)
    if habits.weekdays:
        weekdays = (calendar.first_weekday + np.arange(calendar.days)) % 7
        prices += comfort.unfamiliar_weekday * ~np.isin(weekdays, list(habits.weekdays))[:, None]
    for shift in {shift.day: shift for shift in person.ledger.shifts if shift.day >= -3}.values():
        if shift.day == -1:
            moved = starts[0] - (shift.start - calendar.midnight(-1))
            prices[0] += comfort.start_move * (np.abs(moved) > SAME_START_MINUTES)
            prices[0] += comfort.backward_move * (moved < -SAME_START_MINUTES)
        if shift.kind == "night":
            too_soon = (grid.start < shift.end + REST_AFTER_NIGHTS_MINUTES) & ~layout.of_kind(grid, "night")
            prices[: shift.day + 4] += comfort.short_rest_after_nights * too_soon[: shift.day + 4]
    return prices * grid.exists


def _swing_forms(grid: Grid, person: Person, price: Price) -> Iterator[Form]:
    """|Σ minutes of a week − Σ minutes of the week before| ≤ a shift's worth, if both are known."""
    weeks, away = grid.problem.calendar.weeks, layout.absent_days(grid, person)
    if grid.problem.calendar.cyclic:
        weeks = (*weeks, weeks[0]) if len(weeks) > 2 else weeks
    else:
        weeks = (tuple(day - 7 for day in weeks[0]), *weeks)
    for before, week in pairwise(weeks):
        both = (*before, *week)
        if (
            min(both) >= person.ledger.first_known_day
            and max(both) < grid.problem.days
            and away.isdisjoint(both)
        ):
            days = layout.open_days(grid, both)
            signs = np.array([-1 if place < 7 else 1 for place, day in enumerate(both) if day >= 0])
            past = sum(s.paid_minutes * ((s.day in week) - (s.day in before)) for s in person.ledger.shifts)
            limits = -STEADY_WEEK_MINUTES - past, STEADY_WEEK_MINUTES - past
            yield Total("steady hours", days, layout.minutes_on(grid, days) * signs[:, None], *limits, price)
