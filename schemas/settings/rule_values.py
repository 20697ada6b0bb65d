"""Reads a rule's value, as TOML gives it or as the text of a staff cell."""

import math
import re
from collections.abc import Callable
from typing import Any, Literal

from schemas.settings.base import as_clock

_OFF = ("false", "off", "no", "none")
_ON = ("true", "on", "yes")


def _is_off(value: object) -> bool:
    return value is False or (isinstance(value, str) and value.strip().lower() in _OFF)


def optional(reader: Callable[[Any], object]) -> Callable[[object], object]:
    return lambda value: None if value is None else False if _is_off(value) else reader(value)


def as_number(value: object) -> float:
    """The value as a float. NaN, which fails every comparison, for what is not a finite number."""
    if isinstance(value, str) and re.fullmatch(r"\d+([.,]\d+)?", value.strip()):
        return float(value.replace(",", "."))
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e9:
        return float(value)
    return math.nan


def items(value: object, advice: str) -> list[Any]:
    if isinstance(value, str):
        return [item for item in re.split(r"[;,|]", value) if item.strip()]
    if isinstance(value, list | tuple):
        return list(value)
    raise ValueError(advice)


def _names(values: list[Any], advice: str) -> tuple[str, ...]:
    if not all(isinstance(name, str) and name.strip() for name in values):
        raise ValueError(advice)
    return tuple(name.strip() for name in values)


def switch(value: object) -> bool | None:
    text = str(value).strip().lower()
    if value is not None and text not in (*_ON, *_OFF, "0", "1"):
        raise ValueError("write true or false")
    return None if value is None else text in (*_ON, "1")


def number(*, whole: bool = False, most: float = math.inf) -> Callable[[object], object]:
    span = "of 0 or more" if most == math.inf else f"from 0 to {most:g}"

    def reader(value: object) -> float:
        amount = as_number(value)
        if not 0 <= amount <= most or (whole and not amount.is_integer()):
            raise ValueError(f"write a {'whole ' * whole}number {span}, or false to switch the rule off")
        return int(amount) if whole else amount

    return optional(reader)


@optional
def shifts(value: object) -> tuple[str, ...]:
    advice = 'list shifts by name, as ["night", "late"], or in a staff cell as night; late'
    return _names(items(value, advice), advice)


@optional
def pairs(value: object) -> tuple[tuple[str, ...], ...]:
    advice = 'list pairs of shifts, as [["night", "morning"]], or in a staff cell as night > morning'
    found = [item.split(">") if isinstance(item, str) else item for item in items(value, advice)]
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in found):
        raise ValueError(advice)
    return tuple(_names(pair, advice) for pair in found)


@optional
def caps(value: object) -> dict[str, int]:
    advice = "give each shift a whole number, as { night = 2 }, or in a staff cell as night = 2; late = 3"
    if isinstance(value, str):
        value = dict(item.partition("=")[::2] for item in items(value, advice))
    if not isinstance(value, dict):
        raise ValueError(advice)
    counts = [as_number(count) for count in value.values()]
    if not all(count >= 0 and count.is_integer() for count in counts):
        raise ValueError(advice)
    return dict(zip(_names(list(value), advice), map(int, counts), strict=True))


@optional
def clock(value: object) -> str:
    return as_clock(value, 'write a time of day as "22:00", or false to switch the rule off')


def weight(value: object) -> float | Literal["hard"]:
    if value == "hard":
        return "hard"
    if not as_number(value) > 0:
        raise ValueError('write a weight above 0, or "hard"')
    return as_number(value)
