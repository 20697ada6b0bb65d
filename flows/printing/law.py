"""The lines of a run's summary on each hotel's law, and on its breaches."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from json import loads

from flows.printing.views import Row
from flows.printing.warnings import named
from schemas.law.advice import law_title
from warehouse.connection import Connection

_DAYS_BEHIND = 28
_COUNT = "SELECT count(*), count(article) FROM {} WHERE is_hard AND list_contains(?, hotel_id) AND {}"


def law_lines(hotels: Sequence[Row]) -> Iterator[str]:
    """From rows of `hotels`."""
    under: dict[str | None, list[str]] = defaultdict(list)
    for hotel in hotels:
        under[loads(hotel["settings"]).get("law")].append(hotel["hotel_id"])
    for law, hotel_ids in under.items():
        yield f"Law at {named(hotel_ids)}: {law_title(law)}."


def breach_line(warehouse: Connection, hotel_ids: Sequence[str]) -> str:
    """The real plan's breaches of hard rules, ahead and behind."""

    def counted(source: str, condition: str) -> tuple[int, str]:
        [(number, unlawful)] = warehouse.execute(_COUNT.format(source, condition), [hotel_ids]).fetchall()
        return number, f" ({unlawful:,} against the law)" * bool(unlawful)

    worked = "worked_violations JOIN hotels USING (hotel_id)"
    ahead, of_law = counted("violations", "plan = 'current'")
    recent, recent_of_law = counted(worked, f"date BETWEEN as_of - {_DAYS_BEHIND - 1} AND as_of")
    older, _ = counted(worked, f"date <= as_of - {_DAYS_BEHIND}")
    line = (
        f"Breaches: {ahead:,} ahead in the roster in force{of_law}, and {recent:,} worked in the last "
        f"{_DAYS_BEHIND} days{recent_of_law}" + f", with {older:,} before those" * bool(older)
    )
    return f"{line}." + " See the views violations and worked_violations." * bool(ahead or recent or older)
