"""Figures, dates and codes in a manager's words. An unknown figure is a dash, never a zero."""

from collections.abc import Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

Number = float | Decimal | None

UNKNOWN = "–"
PLANS = {"current": "Today", "optimized": "Same team, new roster", "right_sized": "Right-sized team"}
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
