"""The line of a run's summary on breaks that nobody relieves."""

from collections.abc import Iterator, Sequence

from flows.printing.console import figure
from flows.printing.views import Row

_PLANS = {"current": "today", "optimized": "in the optimized roster", "right_sized": "with the new team"}


def break_lines(hotels: Sequence[Row], breaks: Sequence[Row]) -> Iterator[str]:
    """From rows of `kpi_hotel` and of `unrelieved_breaks`."""
    of_hotels = {row["hotel_id"] for row in breaks}
    units = {row["currency"] for row in hotels if row["hotel_id"] in of_hotels}
    parts = []
    for plan, title in _PLANS.items():
        if own := [row for row in breaks if row["plan"] == plan]:
            hours, costs = sum(row["unrelieved_hours"] for row in own), [row["relief_cost"] for row in own]
            is_priced = len(units) == 1 and None not in costs
            cost = f" (relief would cost about {figure(sum(costs))} {min(units)})" if is_priced else ""
            parts.append(f"{figure(hours, 1)} h {title}{cost}")
    if parts:
        yield (
            f"Lone workers' breaks that nobody relieves are not in Short h: {'; '.join(parts)}. "
            "See the unrelieved_breaks view."
        )
