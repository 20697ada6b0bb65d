"""A slow payroll that pays one minute at a time. It uses none of innshift's code or presets."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction

MINUTE = timedelta(minutes=1)
HALF = Fraction(1, 2)


@dataclass(frozen=True)
class Day:
    """One person's work on the day on which it starts. The spans are in UTC."""

    date: date
    spans: tuple[tuple[datetime, datetime], ...]
    unpaid_minutes: int = 0

    @property
    def start(self):
        return self.spans[0][0]

    @property
    def end(self):
        return self.spans[-1][1]

    @property
    def site_minutes(self):
        return sum((end - start) // MINUTE for start, end in self.spans)

    @property
    def paid_minutes(self):
        return self.site_minutes - self.unpaid_minutes

    @property
    def gap_minutes(self):
        return (self.end - self.start) // MINUTE - self.site_minutes

    def minutes(self, zone):
        for start, end in self.spans:
            yield from ((start + n * MINUTE).astimezone(zone) for n in range((end - start) // MINUTE))


def nothing(*_):
    return 0


@dataclass(frozen=True)
class Terms:
    """The overtime functions take the hours counted at the end of a minute, and give its premium or None."""

    weekly: Callable = lambda hours: HALF if hours > 40 else None
    daily: Callable = lambda hours, is_seventh_day: None
    leave_counts: bool = True
    overtime_on_premiums: bool = False
    premium: Callable = nothing  # (local time, rate): the extra pay for an hour
    day_premium: Callable = nothing  # the same, for a weekend or a holiday
    credits_half: bool = False  # a day's premium of a half or more is overtime pay
    night: tuple[int, int] = (22, 6)  # o'clock
    salary_earns_below: float = 0  # a year
    supplement: Callable = nothing  # (day, rate, minimum wage): a sum


def _california_day(hours, is_seventh_day):
    if hours > 12 or (is_seventh_day and hours > 8):
        return 1
    return HALF if hours > 8 or is_seventh_day else None


def _california_split(day, rate, minimum):
    hours = Fraction(day.paid_minutes, 60)
    return max(minimum * (hours + 1) - rate * hours, 0) if day.gap_minutes > 60 else 0


def _new_york(day, rate, minimum):
    spread = minimum if day.end - day.start > timedelta(hours=10) else 0
    return spread + minimum * max(3 - Fraction(day.paid_minutes, 60), 0)


def _france_week(hours):
    return HALF if hours > 43 else Fraction(1, 5) if hours > 39 else Fraction(1, 10) if hours > 35 else None


def _first_of_may(at, rate):
    return rate if (at.month, at.day) == (5, 1) else 0


_FEDERAL = {"leave_counts": False, "overtime_on_premiums": True, "credits_half": True}
_ANY = float("inf")
TERMS = {
    **dict.fromkeys(("EU", "ES"), Terms()),
    **dict.fromkeys(("UK", "DE"), Terms(night=(23, 6))),
    "PT": Terms(
        daily=lambda hours, _: Fraction(3, 8) if hours > 9 else Fraction(1, 4) if hours > 8 else None,
        night=(22, 7),
        salary_earns_below=_ANY,
    ),
    "FR": Terms(weekly=_france_week, day_premium=_first_of_may, night=(22, 7), salary_earns_below=_ANY),
    "US": Terms(**_FEDERAL, salary_earns_below=684 * 52),
    "US-CA": Terms(
        **_FEDERAL, daily=_california_day, supplement=_california_split, salary_earns_below=2 * 16.9 * 2080
    ),
    "US-NY": Terms(**_FEDERAL, supplement=_new_york, salary_earns_below=684 * 52),
}


def pay(
    days, leave_days, terms, *, rate, contract_hours, minimum_wage, zone, mondays, rise=None, is_salary=False
):
    """(all pay, overtime hours) for the whole weeks from each of `mondays`.

    `rise` is (date, rate), for someone with no contract hours.
    """
    if is_salary and rate * contract_hours * 52 >= terms.salary_earns_below:
        return Fraction(rate * contract_hours * len(mondays)), 0
    if is_salary and not terms.overtime_on_premiums:  # it holds the premium of the contract's own hours
        rate *= Fraction(contract_hours) / sum(1 + (terms.weekly(n + 1) or 0) for n in range(contract_hours))
    weeks = defaultdict(list)
    for day in sorted(days, key=lambda day: day.date):
        weeks[day.date - timedelta(days=day.date.weekday())].append(day)
    money = overtime_minutes = Fraction()
    for monday in mondays:
        away = sum(monday <= day < monday + timedelta(days=7) for day in leave_days)
        leave = min(away, 5) * Fraction(contract_hours * 60, 5)
        counted = leave if terms.leave_counts else 0
        worked, straight, owed = 0, Fraction(), []
        for day in weeks[monday]:
            own = rise[1] if rise and day.date >= rise[0] else rate
            is_seventh_day = len(weeks[monday]) == 7 and day.date.weekday() == 6
            daily = weekly = Fraction()
            for minute in range(1, day.paid_minutes + 1):
                premium = terms.daily(Fraction(minute, 60), is_seventh_day)
                daily += premium or 0
                if premium is None:
                    counted += 1
                    premium = terms.weekly(Fraction(counted, 60))
                    weekly += premium or 0
                overtime_minutes += premium is not None
            # A break may be taken at any time, so it takes its share of every premium.
            hours = Fraction(day.paid_minutes, day.site_minutes) / 60
            special = [terms.day_premium(at, own) for at in day.minutes(zone)]
            credit = hours * sum(extra for extra in special if terms.credits_half and extra >= own * HALF)
            premiums = hours * (sum(special) + sum(terms.premium(at, own) for at in day.minutes(zone)))
            worked += day.paid_minutes
            straight += Fraction(own * day.paid_minutes, 60) + premiums - credit
            money += credit + terms.supplement(day, own, minimum_wage)
            owed.append((own, daily / 60, weekly / 60, credit))
        money += straight + rate * max(leave, contract_hours * 60 - worked) / Fraction(60)
        for_the_week = 0
        for own, daily, weekly, credit in owed:
            overtime_rate = straight / Fraction(worked, 60) if terms.overtime_on_premiums else own
            money += max(overtime_rate * daily - credit, 0)
            for_the_week += overtime_rate * weekly - max(credit - overtime_rate * daily, 0)
        money += max(for_the_week, 0)
    return money, overtime_minutes / 60
