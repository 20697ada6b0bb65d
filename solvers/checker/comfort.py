"""What a person's line costs in discomfort, beyond what they already expect to work."""

from collections.abc import Collection, Iterator, Sequence

from solvers.checker.record import WorkRecord
from solvers.model import Shift
from solvers.model.comfort import (
    FAMILIAR_MINUTES,
    REST_AFTER_NIGHTS_MINUTES,
    SAME_START_MINUTES,
    STEADY_WEEK_MINUTES,
)


def discomfort(record: WorkRecord) -> float:
    if (comfort := record.person.comfort) is None:
        return 0.0
    expected = tuple((each.day, each.shift) for each in record.person.expected if each.is_first)
    return record.of_line.once(
        (comfort, record.person.habits, expected, *record.team.kinds.items()),
        lambda: sum(getattr(comfort, name) * amount for name, amount in discomforts(record)),
    )


def discomforts(record: WorkRecord) -> Iterator[tuple[str, float]]:
    """Each unpleasant thing in the line, by the name of its price, with how much there is of it."""
    calendar, habits = record.calendar, record.person.habits
    expected = {each.day: each.shift for each in record.person.expected if each.is_first}
    kinds = record.team.kinds

    def is_expected(*shifts: Shift) -> bool:
        return all(shift.day < 0 or expected.get(shift.day) == shift.key for shift in shifts)

    def usual(days: Sequence[int]) -> list[Collection[str | None]]:
        return [
            worked[day] if day < 0 else {kinds.get(key)} if (key := expected[day]) else set()
            for day in days
            if day < 0 or (day in expected and (expected[day] is None or expected[day] in kinds))
        ]

    span = range(-1, record.days + 1) if calendar.cyclic else range(max(record.known_from, -2), record.days)
    order = [day % record.days if calendar.cyclic else day for day in span]
    worked = {day: {shift.kind for shift in record.on(day)} for day in order}
    for days in zip(order, order[1:], order[2:], strict=False):
        for name, is_lone in (("lone_day_off", _is_lone_day_off), ("lone_night", _is_lone_night)):
            if is_lone([worked[day] for day in days]) and not is_lone(usual(days)):
                yield name, 1
    for shift in record.shifts:
        start = shift.start - calendar.midnight(shift.day)
        for days_before in (1, 2, 3):
            earlier = next(reversed(record.on(shift.day - days_before)), None)
            if earlier and not is_expected(earlier, shift):
                laps = (earlier.day - shift.day + days_before) // record.days
                is_short = (
                    shift.start + laps * calendar.midnights[-1] - earlier.end < REST_AFTER_NIGHTS_MINUTES
                )
                yield "short_rest_after_nights", earlier.kind == "night" != shift.kind and is_short
                moved = start - (earlier.start - calendar.midnight(earlier.day)) if days_before == 1 else 0
                yield "start_move", abs(moved) > SAME_START_MINUTES
                yield "backward_move", moved < -SAME_START_MINUTES
        if habits.starts and not is_expected(shift):
            yield "unfamiliar_shift", all(abs(start - own) > FAMILIAR_MINUTES for own in habits.starts)
        if habits.weekdays and not is_expected(shift):
            yield "unfamiliar_weekday", (calendar.first_weekday + shift.day) % 7 not in habits.weekdays
    nights = sum(shift.kind == "night" for shift in record.shifts)
    at_weekends = sum(record.saturday_of(shift.day) is not None for shift in record.shifts)
    for done, fair in ((nights, habits.fair_nights), (at_weekends, habits.fair_weekend_shifts)):
        yield "unfair_shift", 0 if fair is None else max(done - fair, 0)
    yield "swinging_hour", sum(_swings(record)) / 60


def _swings(record: WorkRecord) -> Iterator[int]:
    """Minutes by which each week differs too much from the one before. An absence excuses its week."""
    weeks = record.calendar.weeks
    for number, week in enumerate(weeks):
        if not record.calendar.cyclic:
            before: Sequence[int] = range(week[0] - 7, week[0])
        elif number or len(weeks) > 2:
            before = weeks[number - 1]
        else:
            continue
        if all(
            record.known_from <= day < record.days and day not in record.absences for day in (*before, *week)
        ):
            then, now = (sum(shift.paid_minutes for shift in record.during(days)) for days in (before, week))
            yield max(abs(now - then) - STEADY_WEEK_MINUTES, 0)


def _is_lone_day_off(kinds: Sequence[Collection[str | None]]) -> bool:
    return len(kinds) == 3 and not kinds[1] and bool(kinds[0] and kinds[2])


def _is_lone_night(kinds: Sequence[Collection[str | None]]) -> bool:
    return len(kinds) == 3 and "night" in kinds[1] and "night" not in (*kinds[0], *kinds[2])
