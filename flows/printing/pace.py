"""The summary's lines on the pace at which the work was planned."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from flows.printing.console import count

_MOST_NAMED = 6


def pace_lines(paces: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """From rows of the `paces` view."""
    own = [row for row in paces if row["pace_source"] == "own pace"]
    if own:
        named = [f"{_role(row)} {row['used_pace']:.2f}" for row in own[:_MOST_NAMED]]
        more = f", and {len(own) - _MOST_NAMED:,} more" * (len(own) > _MOST_NAMED)
        yield (
            "Planned at the hotel's own best pace, as its hours follow the work: "
            f"{', '.join(named)}{more} times the standard's hours."
        )
    by_reason = defaultdict(list)
    for row in paces:
        if row["pace_source"] not in ("own pace", None):
            by_reason[row["reason"].partition(":")[0].partition(";")[0]].append(row)
    if by_reason:
        reasons = (
            f"{_role(rows[0]) if len(rows) == 1 else count(len(rows), 'role')} ({reason})"
            for reason, rows in by_reason.items()
        )
        yield f"The standards stand for {', '.join(reasons)}. The paces view has each role."


def _role(row: Mapping[str, Any]) -> str:
    return f"{row['hotel_id']} {row['role'].replace('_', ' ')}"
