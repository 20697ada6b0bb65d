"""What every section of the settings shares."""

import re
from datetime import date, time
from difflib import get_close_matches
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict


class Section(BaseModel):
    """Frozen, and refuses unknown keys. A field's docstring is its entry in the settings reference."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


def as_clock(value: object, advice: str = 'write a time of day as "07:30"') -> str:
    text = value.strftime("%H:%M") if isinstance(value, time) else str(value).strip()
    if not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d|24:00", text):
        raise ValueError(advice)
    return text.zfill(5)


Clock = Annotated[str, BeforeValidator(as_clock)]


def clock_text(minutes: int) -> str:
    """The time of day as `07:30`, whichever day the minutes run into."""
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def clock_minutes(clock: str) -> int:
    """Minutes after midnight of a `Clock`."""
    return int(clock[:2]) * 60 + int(clock[3:])


def is_month_and_day(text: str) -> bool:
    """Whether it is a day of any year, such as `05-01`."""
    try:
        return bool(re.fullmatch(r"\d\d-\d\d", text) and date.fromisoformat(f"2000-{text}"))
    except ValueError:
        return False


def _currency_code(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z]{3}", text.strip()):
        raise ValueError('write a currency as its three-letter code, such as "EUR"')
    return text.strip().upper()


Currency = Annotated[str, AfterValidator(_currency_code)]


def _zone_name(text: str) -> str:
    name = text.strip()
    try:
        # "localtime" is whatever this machine is set to, so another machine would plan other hours.
        if name != "localtime":
            return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        pass
    zones = sorted(available_timezones() - {"localtime"})
    spellings = {form.lower(): zone for zone in zones for form in (zone.rpartition("/")[2], zone)}
    near = get_close_matches(name.lower().replace(" ", "_"), spellings, n=1, cutoff=0.75)
    advice = f'Did you mean "{spellings[near[0]]}"?' if near else 'Use an IANA name such as "Europe/Lisbon".'
    raise ValueError(f"there is no such time zone. {advice}")


TimeZone = Annotated[str, AfterValidator(_zone_name)]
