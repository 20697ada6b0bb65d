"""Days in words, for messages."""

from collections.abc import Iterable
from datetime import date

_MOST_STRETCHES = 5


def name_days(days: Iterable[date]) -> str:
    """For example "2026-03-02, 2026-03-05 to 2026-03-08"."""
    stretches: list[tuple[date, date]] = []
    for day in sorted(days):
        joins = stretches and (day - stretches[-1][1]).days == 1
        stretches.append((stretches.pop()[0] if joins else day, day))
    names = [str(first) if first == last else f"{first} to {last}" for first, last in stretches]
    earlier = len(names) - _MOST_STRETCHES
    return ", ".join(names[-_MOST_STRETCHES:]) + (f" and {earlier} earlier stretches" if earlier > 0 else "")
