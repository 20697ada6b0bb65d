"""Figures, dates and codes in a manager's words. An unknown figure is a dash, never a zero."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

Number = float | Decimal | None

UNKNOWN = "–"
PLANS = {"current": "Today", "optimized": "Same team, new roster", "right_sized": "Right-sized team"}
_RULE_WORDS = {"min": "least", "max": "most", "fair": "a fair share of"}
_RULE_NAMES = {
    "min_rest_hours": "Rest between shifts",
    "min_weekly_rest_hours": "Weekly rest",
    "max_spread_hours": "Length of a split day",
    "forbidden_successions": "Shifts that may not follow each other",
    "forward_rotation": "Shifts move later, not earlier",
    "pin": "A fixed shift",
    "day_off": "A wish for a day off",
    "shift": "A wish for a shift",
    "avoid_shift": "A wish to avoid a shift",
}
_SYMBOLS = {"EUR": "€", "GBP": "£", "USD": "$"}


def number(value: Number, places: int = 0, *, prefix: str = "", signed: bool = False) -> str:
    if value is None:
        return UNKNOWN
    rounded = Decimal(str(value)).quantize(Decimal(10) ** -places, ROUND_HALF_UP)
    sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
    return f"{sign}{prefix}{abs(rounded):,}"


def currency_mark(currency: str) -> str:
    return _SYMBOLS.get(currency, f"{currency}\N{NO-BREAK SPACE}")


def money(value: Number, currency: str, places: int = 0, *, signed: bool = False) -> str:
    return number(value, places, prefix=currency_mark(currency), signed=signed)


def brief(value: Number) -> str:
    """One decimal place, dropped where it is zero."""
    return number(value, 1).removesuffix(".0")


def hours(value: Number) -> str:
    if value is None:
        return UNKNOWN
    # A few minutes' shortage must not read as none.
    size = abs(float(value))
    amount = "<0.1" if 0.001 < size < 0.05 else number(value) if size >= 100 else brief(value)
    return f"{amount}\N{NO-BREAK SPACE}h"


def percent(share: Number, places: int = 1) -> str:
    return UNKNOWN if share is None else f"{number(share * 100, places)}%"


def ratio(part: Number, whole: Number) -> float | None:
    return None if part is None or not whole else float(part) / float(whole)


def total(values: Sequence[Number]) -> Decimal | None:
    """The sum, or None where any part is unknown."""
    if not values or any(value is None for value in values):
        return None
    return sum((Decimal(str(value)) for value in values), Decimal())


def count(amount: int, one: str, many: str = "") -> str:
    return f"{amount:,} {one if amount == 1 else many or one + 's'}"


def sentence(text: str | None) -> str:
    return text[:1].upper() + text[1:] if text else ""


def words(code: str | None) -> str:
    """`front_office` as `Front office`."""
    return sentence(code).replace("_", " ")


def rule_name(code: str) -> str:
    """A rule in words: `max_days_in_a_row` as `Most days in a row`."""
    if code in _RULE_NAMES:
        return _RULE_NAMES[code]
    first, _, rest = code.partition("_")
    return words(f"{_RULE_WORDS.get(first, first)} {rest}".strip()).replace("in plan", "in the planned days")


def with_names(text: str, names: Mapping[str, str | None]) -> str:
    """One of innshift's sentences, with people's names for their ids. A bare figure or word may be no id."""

    def named(found: re.Match[str]) -> str:
        is_code = re.search(r"\d", found[0]) and re.search(r"[^\W\d]", found[0])
        is_person = text[: found.start()].endswith(("overs for ", "way for ", "the change to "))
        return (names.get(found[0]) if is_code or is_person else None) or found[0]

    return re.sub(r"\w+(?:[-/@.]\w+)*", named, text)


def listing(names: Sequence[str], most: int = 5) -> str:
    shown = [*names[:most], f"{len(names) - most} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def short_day(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def long_day(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def period(first: date, last: date) -> str:
    if first == last:
        return long_day(first)
    if first.year != last.year:
        return f"{long_day(first)} to {long_day(last)}"
    month = "" if first.month == last.month else f" {first:%b}"
    return f"{first.day}{month} to {long_day(last)}"
