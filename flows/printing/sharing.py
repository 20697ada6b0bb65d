"""The lines of a run's summary on what pools gain and what agencies are asked for."""

from collections.abc import Iterator, Sequence
from typing import Any

from flows.printing.console import figure, saves_or_costs
from flows.printing.views import Row


def sharing_lines(hotels: Sequence[Row], pools: Sequence[Row]) -> Iterator[str]:
    """From rows of `kpi_hotel`, and rows that give each hotel's `pool`."""
    pool_of = {row["hotel_id"]: row["pool"] for row in pools if row["pool"] is not None}
    for name in dict.fromkeys(pool_of.values()):
        own = [row for row in hotels if pool_of.get(row["hotel_id"]) == name]
        posts, today, covered = (
            _total(own, column)
            for column in ("pooling_saving", "optimized_pooling_saving", "optimized_pooling_short_hours")
        )
        unit, gains = own[0]["currency"], []
        if today is not None:
            cover = f" and covers {figure(covered)} h more" if covered and covered >= 0.5 else ""
            gains.append(f"{saves_or_costs(today, unit)}{cover} with today's people")
        if posts is not None:
            gains.append(f"{saves_or_costs(posts, unit)} with the new teams")
        if gains:
            ids = ", ".join(sorted(row["hotel_id"] for row in own))
            yield f"Against each hotel alone, the pool {name} ({ids}) {', and '.join(gains)}."
    if ordered := sum(row["optimized_agency_hours"] or 0 for row in hotels):
        yield f"The optimized roster has {figure(ordered)} h from agencies: see the agency_orders view."


def _total(rows: Sequence[Row], column: str) -> Any:
    return None if any(row[column] is None for row in rows) else sum(row[column] for row in rows)
