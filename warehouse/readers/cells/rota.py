"""A cell of a names-by-dates rota: times, a split shift, or a code for a day without work."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from schemas.horizon import MINUTES_PER_DAY
from warehouse.readers.cells.error import CellError
from warehouse.readers.cells.times import read_break, read_time
from warehouse.readers.words import fold

_HALF_DAY = MINUTES_PER_DAY // 2
_ABSENCES = {
    "off": ("off", "day off", "rest", "rest day", "RD", "RDO", "DO", "N/A", "-", "--", "–", "—"),
    "leave": ("leave", "AL", "annual leave", "holiday", "hol", "vacation", "PTO"),
    "sick": ("sick", "sick leave", "sickness"),
    "unpaid_leave": ("unpaid leave", "unpaid"),
    "unavailable": ("unavailable", "absent", "ABS"),
}
_ABSENCE_OF = {fold(code): kind for kind, codes in _ABSENCES.items() for code in codes}
_TIME = r"\d{1,2}(?:[:.h]?\d{2}(?::00)?)? ?(?:[ap]\.?m?\.?(?![a-z])|h\b)?|noon|midnight"
_SHIFT = re.compile(
    rf"(?P<start>{_TIME}) ?(?:[-–—−]|to|bis) ?(?P<end>{_TIME})(?!\d)"
    r" ?(?:\((?P<unpaid>[^()]*)\))? ?(?:\[(?P<role>[^\[\]]+)\])? ?(?:[,;/&+]|and)? ?",
    re.IGNORECASE | re.ASCII,
)

_NO_POSITION = re.compile(
    r"\d[:.h]\d|\d ?(?:[ap]m|min|h|hrs?)\b|\?"
    r"|\b(?:break|lunch|unpaid|off|leave|holiday|sick|absent|cancel\w*|swap\w*|or)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class CellShift:
    start: int
    end: int | None  # None for a punch in alone
    break_minutes: int | None = None
    role: str | None = None


@dataclass(frozen=True, slots=True)
class RotaDay:
    shifts: tuple[CellShift, ...] = ()
    absence: str | None = None  # off, or a kind of absence


class UnknownCodeError(CellError):
    def __init__(self) -> None:
        super().__init__("This is not a known rota code.", "Write times such as 07:00-15:00, OFF or AL.")


def absence_of(text: str) -> str | None:
    """`off`, or the kind of absence that a code such as `AL` stands for."""
    return _ABSENCE_OF.get(fold(text))


def read_rota_cell(text: str, named: Mapping[str, RotaDay]) -> RotaDay:
    """`named` holds the hotel's shift names and own codes, folded."""
    plain = " ".join(text.split())
    if fold(plain) in named:
        return named[fold(plain)]
    if not plain or fold(plain) in _ABSENCE_OF:
        return RotaDay(absence=_ABSENCE_OF.get(fold(plain), "off"))
    if punch := re.fullmatch(rf"({_TIME}) ?[-–—−]", plain, re.IGNORECASE | re.ASCII):
        if _could_be_either_half(punch[1].strip()) and ":" not in punch[1]:
            raise _either_half()
        return RotaDay((CellShift(read_time(punch[1]), None),))
    shifts: list[CellShift] = []
    position = 0
    while found := _SHIFT.match(plain, position):
        start, end = _span(found["start"].strip().lower(), found["end"].strip().lower())
        if shifts and start < shifts[-1].start and _could_be_either_half(found["start"].strip()):
            raise _either_half()
        # The wall rota says when the breaks are: (30 at 11:30).
        unpaid = read_break(found["unpaid"].partition(" at ")[0]) if found["unpaid"] is not None else None
        position, role = found.end(), found["role"]
        if role is None and (role := _position_after(plain, position, named)):
            position += len(role)
            role = re.split(r" [•·|@] ", role.lstrip("•·|@ "))[0].strip(" ,;/&+-–:")
        shifts.append(CellShift(start, end, unpaid, role))
    if position == len(plain):
        return RotaDay(tuple(shifts))
    parts = [named.get(fold(part)) for part in re.split(r"[,;/&+\n]", text.strip())]
    if all(part and part.shifts for part in parts):
        return RotaDay(tuple(shift for part in parts if part for shift in part.shifts))
    raise UnknownCodeError


def _position_after(cell: str, start: int, named: Mapping[str, RotaDay]) -> str | None:
    """The words between a shift's times and the next shift's, unless they may change the times."""
    following = _SHIFT.search(cell, start)
    words = cell[start : following.start() if following else len(cell)]
    is_code = fold(words) in named or fold(words) in _ABSENCE_OF
    is_position = (
        re.match(r"[-–:•·|@ ]*[^\W\d_]{2}", words) and not is_code and not _NO_POSITION.search(words)
    )
    return words if is_position else None


def _span(start_text: str, end_text: str) -> tuple[int, int]:
    start, end = read_time(start_text), read_time(end_text)
    start_is_open, end_is_open = _could_be_either_half(start_text), _could_be_either_half(end_text)
    if start_is_open and re.search("[ap]", end_text):  # 7-3pm
        start = (end - ((end - start) % _HALF_DAY or _HALF_DAY)) % MINUTES_PER_DAY
    elif end_is_open and re.search("[ap]", start_text):  # 7am-3
        end = start + ((end - start) % _HALF_DAY or _HALF_DAY)
    elif start_is_open and end_is_open:
        # 9-5 is a day's work, but 3-11 and 11-7 are as likely to start after noon as before.
        if end < start and 6 * 60 <= start < 10 * 60:
            end += _HALF_DAY
        elif end <= start or start < 6 * 60:
            raise _either_half()
    length = (end - start) % MINUTES_PER_DAY
    if not length:
        raise CellError("The shift ends when it starts.", "Correct the times.")
    return start, start + length


def _either_half() -> CellError:
    return CellError("These times could be before or after noon.", "Add am and pm, or use 24 hours.")


def _could_be_either_half(text: str) -> bool:
    return re.fullmatch(r"([1-9]|1[0-2])([:.]\d\d)?", text) is not None
