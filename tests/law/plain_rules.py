"""A plain reading of each law's rules. It uses nothing of innshift's, not even the presets' files.

Breaks are read in `plain_breaks`.
"""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, time, timedelta
from itertools import pairwise

HOUR, DAY, WEEK = timedelta(hours=1), timedelta(days=1), timedelta(weeks=1)


@dataclass(frozen=True)
class Limits:
    rest: float = 0
    day: float = 24
    week: float = 168
    days: int = 7
    weekly_rest: tuple[int, int] | None = None  # hours, and those of one rest that does for two weeks
    mean: tuple[int, int] | None = None  # hours and weeks
    night_mean: tuple[int, int, int] | None = None  # and nights a week
    between: tuple[int, int] | None = None  # o'clock
    night: tuple[int, int, int] = (23, 6, 180)  # from and to o'clock, and the minutes of it in a night shift
    night_workers_week: float = 168
    daily_rest_on_top: int = 0  # of the weekly one
    days_off_in_a_row: int = 0
    spread: float = 24
    barred: tuple[tuple[int, int, int], ...] = ()  # month, day, and from what o'clock
    free_sundays_a_year: int = 0
    overtime_a_year: float | None = None


ADULTS = {
    "EU": Limits(11, weekly_rest=(35, 0), mean=(48, 17), night_mean=(48, 17, 3), night=(0, 5, 180)),
    "UK": Limits(11, weekly_rest=(24, 48), mean=(48, 17), night_mean=(48, 17, 3)),
    "DE": Limits(
        11,
        10,
        weekly_rest=(35, 59),
        mean=(48, 24),
        night_mean=(48, 4, 1),
        night=(23, 6, 121),
        free_sundays_a_year=15,
    ),
    "PT": Limits(11, 10, mean=(48, 17), weekly_rest=(35, 0), overtime_a_year=150),
    "ES": Limits(
        12,
        9,
        weekly_rest=(36, 72),
        night_mean=(44, 2, 3),
        night=(22, 6, 180),
        night_workers_week=40,
        daily_rest_on_top=12,
        overtime_a_year=80,
    ),
    "FR": Limits(
        11,
        12,
        48,
        weekly_rest=(35, 0),
        mean=(46, 12),
        night_mean=(44, 12, 2),
        night=(22, 7, 180),
    ),
    "US": Limits(),
    "US-CA": Limits(weekly_rest=(24, 0)),
    "US-NY": Limits(weekly_rest=(24, 0)),
}
_YOUNG = {"day": 8, "between": (6, 22), "weekly_rest": (48, 0)}
_GERMAN_FEASTS = ((1, 1, 0), (3, 28, 0), (5, 1, 0), (12, 24, 14), (12, 25, 0), (12, 31, 14))  # of 2027
LEAST_AGE = {"EU": 15, "UK": 13, "DE": 15, "ES": 16, "FR": 14, "US": 14, "US-CA": 14, "US-NY": 14}
AT_SEVENTEEN = ADULTS | {
    "EU": replace(ADULTS["EU"], rest=12, day=8, week=40, days=5, between=(6, 23)),
    "US-CA": replace(ADULTS["US-CA"], day=8, week=48, between=(5, 24.5)),
    "US-NY": replace(ADULTS["US-NY"], day=8, week=48, days=6, between=(6, 24)),
    "UK": replace(ADULTS["UK"], **_YOUNG, rest=12, week=40),
    "DE": replace(
        ADULTS["DE"],
        rest=12,
        day=8,
        week=40,
        days=5,
        between=(6, 22),
        spread=11,
        barred=_GERMAN_FEASTS,
    ),
    "PT": replace(ADULTS["PT"], rest=12, day=8, week=40, days=5, between=(7, 22)),
    "ES": replace(ADULTS["ES"], **_YOUNG, week=40),
    "FR": replace(ADULTS["FR"], **_YOUNG, week=35, rest=12, days_off_in_a_row=2),
}


def breaches(days, limits, zone, mondays, *, usual_hours=40):
    """Sentences for one person's days in the whole weeks from `mondays`. Other weeks had `usual_hours`."""
    days = sorted(days, key=lambda day: day.date)
    weeks = {monday: [day for day in days if monday <= day.date < monday + WEEK] for monday in mondays}
    hours = {monday: sum(day.paid_minutes for day in week) / 60 for monday, week in weeks.items()}
    for earlier, later in pairwise(days):
        if later.start - earlier.end < limits.rest * HOUR:
            yield f"too little rest before {later.date}"
    for day in days:
        yield from _day_breaches(day, limits, zone)
    for monday, week in weeks.items():
        if hours[monday] > limits.week or len(week) > limits.days:
            yield f"too much work in the week of {monday}"
        if limits.weekly_rest and not _has_weekly_rest(days, monday, zone, limits):
            yield f"no weekly rest in the week of {monday}"
        touched = {at.date() for day in days for at in day.minutes(zone)} if limits.days_off_in_a_row else ()
        if "." * limits.days_off_in_a_row not in "".join(".W"[monday + n * DAY in touched] for n in range(7)):
            yield f"no days off in a row in the week of {monday}"
        nights = [day for day in week if _is_night(day, zone, *limits.night)]
        earlier = [day for day in days if monday - 2 * WEEK <= day.date < monday]
        is_night_worker = sum(_is_night(day, zone, *limits.night) for day in earlier) >= 6
        if (
            sum(day.paid_minutes for day in (week if is_night_worker else nights))
            > limits.night_workers_week * 60
        ):
            yield f"a night worker's overtime in the week of {monday}"
        for most, length, *nights in filter(None, (limits.mean, limits.night_mean)):
            period = [monday - back * WEEK for back in range(length)]
            worked = sum(
                _is_night(day, zone, *limits.night) for start in period for day in weeks.get(start, ())
            )
            total = sum(hours.get(start, min(usual_hours, most)) for start in period)
            if total > most * length and worked >= sum(nights) * length:
                yield f"too many hours in the {length} weeks to that of {monday}"
    for year in {monday.year for monday in mondays}:
        touched = {at.astimezone(zone).date() for day in days for at in (day.start, day.end - HOUR / 60)}
        if sum(day.weekday() == 6 and day.year == year for day in touched) > 52 - limits.free_sundays_a_year:
            yield f"too few free Sundays in {year}"
        overtime = sum(max(hours[monday] - 40, 0) for monday in mondays if monday.year == year)
        if limits.overtime_a_year is not None and overtime > limits.overtime_a_year:
            yield f"too much overtime in {year}"


def _day_breaches(day, limits, zone):
    if day.paid_minutes > limits.day * 60:
        yield f"too long a day on {day.date}"
    if day.end - day.start > limits.spread * HOUR:
        yield f"too long a spread on {day.date}"
    for month, number, hour in limits.barred:
        if any((at.month, at.day) == (month, number) and at.hour >= hour for at in day.minutes(zone)):
            yield f"work on a feast on {day.date}"
    if limits.between:
        opens, closes = (datetime.combine(day.date, time(), zone) + hour * HOUR for hour in limits.between)
        if day.start < opens or day.end > closes:
            yield f"work at night on {day.date}"


def _is_night(day, zone, begins, ends, minutes):
    return sum((at.hour - begins) % 24 < (ends - begins) % 24 for at in day.minutes(zone)) >= minutes


def _has_weekly_rest(days, monday, zone, limits):
    """Whole days of a rest must lie in the period. The rest of it may adjoin."""
    hours, joined_hours = limits.weekly_rest
    edges = [datetime.min.replace(tzinfo=UTC), *(at for day in days for at in (day.start, day.end))]
    rests = list(zip(edges[::2], [*edges[1::2], datetime.max.replace(tzinfo=UTC)], strict=True))

    def midnight(day):
        return datetime.combine(day, time(), zone).astimezone(UTC)

    def has_rest(length, first, weeks, among=rests):
        opens, closes = midnight(first), midnight(first + weeks * WEEK)
        return any(
            end - start >= (length + limits.daily_rest_on_top) * HOUR
            and min(end, closes) - max(start, opens) >= length // 24 * DAY
            for start, end in among
        )

    if joined_hours and has_rest(joined_hours, monday - WEEK, 2):
        return True
    # Where a daily rest comes on top, the one rest around Sunday midnight cannot be both weeks'.
    cut = midnight(monday)
    halves = [half for start, end in rests for half in ((start, min(end, cut)), (max(start, cut), end))]
    is_shared = not has_rest(hours, monday - WEEK, 1, halves) and not has_rest(hours, monday, 1, halves)
    return has_rest(hours, monday, 1) and not (joined_hours and limits.daily_rest_on_top and is_shared)
