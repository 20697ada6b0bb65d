"""Which of two values of one setting gives the staff more."""

from collections.abc import Sequence
from typing import Any

from schemas.settings.barred_dates import BarredDates
from schemas.settings.pay import LongSpreadPay, OvertimeTier, SplitShiftPay, SupplementSettings
from schemas.settings.rules import LATEST_MORNING_END
from schemas.settings.working_time import MeanHours, WeeklyRest


def is_looser_rule(name: str, value: Any, than: Any) -> bool:
    """Whether `value` allows something that `than` forbids. Switches and lists of shifts are not compared."""
    if than is False or than is None:
        return False
    if value is False or value is None:
        return True
    if isinstance(than, WeeklyRest):
        is_joined_sooner = value.weeks > than.weeks or 0 < value.joined_hours < than.joined_hours
        is_shorter = value.hours + value.plus_hours < than.hours + than.plus_hours
        return bool(
            is_shorter or is_joined_sooner or (than.days and not value.days and value.hours < than.hours + 24)
        )
    if isinstance(than, MeanHours):
        is_wider = value.weeks > than.weeks or value.nights_per_week > than.nights_per_week
        is_other_night = bool(value.between) and (
            value.between != than.between or value.night_minutes > than.night_minutes
        )
        is_later = (
            than.night_hours_per_year and not 0 < value.night_hours_per_year <= than.night_hours_per_year
        )
        is_freer = is_other_night or is_later or than.bars_overtime > value.bars_overtime
        return bool(value.hours > than.hours or is_wider or is_freer)
    if isinstance(than, BarredDates):
        return not set(value.entries) >= set(than.entries)
    if name == "required_breaks":
        return not all(any(own.implies(due) for own in value) for due in than)
    if name == "latest_end":
        return _into_the_night(value) > _into_the_night(than)
    if isinstance(than, int | float | str) and name.startswith(("min_", "earliest_")):
        return bool(value < than)
    return isinstance(than, int | float) and name.startswith("max_") and bool(value > than)


def _into_the_night(clock: str) -> tuple[bool, str]:
    """An end at 02:00 is later than one at 22:00."""
    return clock <= LATEST_MORNING_END, clock


def stricter_rule(name: str, value: Any, other: Any) -> Any:
    """What keeps both values. Where no one value does, or they cannot be compared, it is `other`."""
    if name == "required_breaks" and value and other:
        both = dict.fromkeys((*value, *other))
        needed = (due for due in both if not any(each != due and each.implies(due) for each in both))
        return tuple(sorted(needed, key=lambda due: due.after_minutes))
    is_stricter = is_looser_rule(name, other, value) and not is_looser_rule(name, value, other)
    return value if is_stricter else other


def is_looser_pay(name: str, value: Any, than: Any) -> bool:
    """Whether `value` can pay less than `than`."""
    if name.endswith("_overtime") and isinstance(than, tuple):
        return any(_premium_after(value, tier.after_hours) < tier.premium for tier in than)
    if name == "least_holiday_premium":
        return any(value.get(day, 0) < share for day, share in than.items())
    if name == "overtime_credit_from":
        return bool(0 < value < than)
    if isinstance(than, SupplementSettings):
        return bool(
            value.hours < than.hours
            or (value.rate, than.rate) == ("minimum_wage", "own")
            or (isinstance(than, LongSpreadPay) and value.after_hours > than.after_hours)
            or (isinstance(than, SplitShiftPay) and value.top_up > than.top_up)
        )
    return name != "full_time_hours" and isinstance(than, int | float) and bool(value < than)


def _premium_after(tiers: Sequence[OvertimeTier], hours: float) -> float:
    return max((tier.premium for tier in tiers if tier.after_hours <= hours), default=0)
