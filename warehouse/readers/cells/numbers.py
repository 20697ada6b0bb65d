"""Counts, hours and money, with either decimal mark."""

import re
import unicodedata
from dataclasses import dataclass

from warehouse.readers.cells.error import CellError

# Read in another code page than its own, a sign is any character, as Ł for £. Only those that would change
# the amount are left out: words for thousands, and marks that make it a bound.
_CURRENCY = (
    r"(?:[A-Z]{0,2}\$|(?-i:[A-Z]{3}|[^\x00-\x7f\d\u2044‰≤≥±×÷кКт百千万萬亿億천만억]{1,3}\.?)|\?"
    r"|eur|euros?|usd|gbp|chf|kr\.?|z[lł]|k[cč]|ft|lei|r[ps]\.?|rm|s?fr\.|s/\.?|r)"
)
_UNIT = r"(?:h|hrs?\.?|hours?|std\.?|mins?|minutes?|(?:/ ?|per )(?:h|hr|hour))"
_AMOUNT = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<inner_sign>-?)(?P<digits>[0-9.,' ]*[0-9])(?:[.,]-)?"
    rf" ?(?P<after>{_CURRENCY})? ?(?P<unit>{_UNIT})?",
    re.IGNORECASE,
)
_LARGEST = 1e9
_PLAIN_MARKS = str.maketrans("−\u2010\u2012–—’", "-----'")


@dataclass(frozen=True, slots=True)
class NumberReading:
    """What a cell means with a decimal point, and with a decimal comma. None where it cannot."""

    with_point: float | None
    with_comma: float | None
    currency: str = ""
    unit: str = ""

    @property
    def values(self) -> list[float]:
        """The one or two numbers that it may be, the smaller first."""
        return sorted((each for each in (self.with_point, self.with_comma) if each is not None), key=abs)

    @property
    def proves_comma(self) -> bool | None:
        return None if len(self.values) == 2 else self.with_comma is not None


def read_number(text: str) -> NumberReading:
    plain = " ".join(unicodedata.normalize("NFKC", text).translate(_PLAIN_MARKS).split())
    if re.fullmatch(r"-?[0-9](\.[0-9]+)?[eE][-+]?[0-9]{1,2}", plain) and abs(float(plain)) < _LARGEST:
        return NumberReading(float(plain), float(plain))
    if len(plain) <= 60 and (amount := _AMOUNT.fullmatch(plain)):
        sign = -1 if "-" in amount["sign"] + amount["inner_sign"] else 1
        digits = amount["digits"].strip()
        point, comma = _value(digits, ".", ",", sign), _value(digits, ",", ".", sign)
        if point is not None or comma is not None:
            currency = (amount["before"] or amount["after"] or "").upper()
            return NumberReading(point, comma, currency, (amount["unit"] or "").lower())
    raise CellError("This is not a number.", "Write it in digits, such as 12 or 12.50.")


def _value(digits: str, decimal: str, thousands: str, sign: int) -> float | None:
    # Indian grouping has pairs before the last three digits.
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{thousands}' ][0-9]{{2,3}})*[{thousands}' ][0-9]{{3}}"
    if not (found := re.fullmatch(rf"({grouped}|[0-9]*)(?:[{decimal}]([0-9]+))?", digits)):
        return None
    value = float(f"0{re.sub('[^0-9]', '', found[1])}.{found[2] or 0}")
    return sign * value if value < _LARGEST else None
