"""A hotel's pay settings in words. Nights stored by an earlier release lack the newer keys."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

Settings = Mapping[str, Any]


def share(value: float) -> str:
    return f"{100 * value:g}%"


def overtime(pay: Settings) -> str:
    after = pay["full_time_hours"] if pay["overtime_after_hours"] is None else pay["overtime_after_hours"]
    weekly = pay.get("weekly_overtime") or [{"after_hours": after, "premium": pay["overtime_premium"]}]
    credit = pay.get("overtime_credit_from")
    parts = [
        _tiers(weekly, "a week"),
        _tiers(pay.get("daily_overtime", ()), "a day"),
        _tiers(pay.get("seventh_day_overtime", ()), "on a seventh day"),
        "" if pay.get("leave_counts_for_overtime", True) else "leave does not count",
        "the rate includes premiums" if pay.get("overtime_on_premiums") else "",
        f"weekend and holiday premiums from {share(credit)} count towards it" if credit else "",
    ]
    return "; ".join(filter(None, parts))


def _tiers(tiers: Sequence[Settings], period: str) -> str:
    steps = [f"{share(tier['premium'])} extra beyond {tier['after_hours']:g} hours" for tier in tiers]
    return f"{', '.join(steps)} {period}" if steps else ""


def premiums(pay: Settings) -> str:
    parts = [f"{share(pay['night_premium'])} at night", f"{share(pay['weekend_premium'])} at weekends"]
    if pay.get("holiday_premium"):
        parts.append(f"{share(pay['holiday_premium'])} on public holidays")
    parts += [
        f"at least {share(least)} on {day}" for day, least in pay.get("least_holiday_premium", {}).items()
    ]
    for premium in pay.get("premiums", ()):
        amount = share(premium["share"]) if premium["share"] else f"{premium['per_hour']:g} an hour"
        days = " and ".join([*map(str.title, premium["weekdays"]), *premium["dates"]]) or "any day"
        hours = (
            "" if premium["between"] == ["00:00", "24:00"] else " from {} to {}".format(*premium["between"])
        )
        parts.append(f"{amount} on {days}{hours}")
    return ", ".join(parts) + (
        "; only the highest is paid" if pay.get("combine_premiums") == "highest" else ""
    )


def other_pay(pay: Settings) -> str:
    return "; ".join(_other_pay(pay))


def _other_pay(pay: Settings) -> Iterator[str]:
    def hours(key: str) -> str:
        terms = pay.get(key, {})
        at = " at the minimum wage" if terms.get("rate") == "minimum_wage" else ""
        return f"{terms['hours']:g} h{at}" if terms.get("hours") else ""

    if amount := hours("split_shift_pay"):
        yield f"{'Up to ' * pay['split_shift_pay']['top_up']}{amount} for a split shift"
    if amount := hours("long_spread_pay"):
        yield f"{amount} for a day spread over more than {pay['long_spread_pay']['after_hours']:g} h"
    if amount := hours("least_shift_pay"):
        yield f"A short shift is made up to {amount}"
    if (late := pay.get("late_change_pay", {})).get("notice_days"):
        yield (
            f"{late['hours']:g} h for a change within {late['notice_days']} days, "
            f"and {share(late['lost_share'])} of hours lost"
        )
