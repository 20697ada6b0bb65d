"""One person's day as a short text, by which it is stored and compared from night to night."""

import json
from collections.abc import Iterable

Times = tuple[int, int, int | None]  # a start and an end in wall-clock minutes, and the unpaid break


def times_text(parts: Iterable[Times]) -> str:
    """A day off is `[]`."""
    return json.dumps(sorted(parts, key=lambda part: part[:2]))


def times_in(text: str) -> list[Times]:
    return [(start, end, unpaid) for start, end, unpaid in json.loads(text)]


DAY_OFF = times_text(())
