"""Names for files and sheets. A user's text may shape a name, but never chooses where a file goes."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from dashboards.wording import words

_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_LONGEST_STEM, _LONGEST_SHEET = 60, 31


def file_stems(ids: Iterable[str]) -> dict[str, str]:
    """A safe file stem for each id.

    A plain id is its own stem. Any other gains a digest, so no two share a file, whatever the case.
    """
    distinct = set(ids)
    spellings = Counter(each.casefold() for each in distinct)
    stems = {}
    for each in distinct:
        letters = unicodedata.normalize("NFKD", each).encode("ascii", "ignore").decode()
        stem = re.sub(r"[^\w-]+", "-", letters).strip("-")[:_LONGEST_STEM]
        if not stem or stem != each or spellings[each.casefold()] > 1 or _WINDOWS_DEVICES.fullmatch(stem):
            stem = f"{stem}-{hashlib.sha256(each.encode()).hexdigest()[:8]}".lstrip("-")
        stems[each] = stem
    return stems


def sheet_names(departments: Iterable[str], reserved: Iterable[str] = ()) -> dict[str, str]:
    """A sheet's name for each department.

    Within Excel's rules: short, distinct, few symbols, and not its reserved `History`.
    """
    names, taken = {}, {"history", *map(str.casefold, reserved)}
    for department in departments:
        plain = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", words(department))[:_LONGEST_SHEET].strip("' ")
        name, copy = plain or "Department", 1
        while name.casefold() in taken:
            copy += 1
            name = f"{plain[: _LONGEST_SHEET - 4]} {copy}".strip()
        taken.add(name.casefold())
        names[department] = name
    return names
