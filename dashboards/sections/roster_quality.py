"""What each plan's roster is like to work. It stands beside a saving, so that none hides a worse life."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import Blocks, Line, tag
from dashboards.published import Published, PublishedHotel, Row
from dashboards.sections.workforce import LARGE_GROUP
from dashboards.wording import PLANS, percent, ratio, words

_HEADERS = {
    "start_moves": "Starts that move\nfrom day to day",
    "lone_days_off": "Lone\ndays off",
    "short_after_nights": "Short rests\nafter nights",
    "unfamiliar": "Unfamiliar\nshifts",
    "changed": "Days\nchanged",
}
_COMFORT = ("start_moves", "lone_days_off", "short_after_nights")
_NOTICEABLE = 0.05  # above today's share


def of_portfolio(published: Published) -> Blocks:
    rows = published.rows("FROM roster_quality ORDER BY hotel_id")
    # The plans must be compared on the same hotels, as their costs are.
    staffed = {row["hotel_id"] for row in rows if row["plan"] == "current"}
    yield from _section([row for row in rows if row["hotel_id"] in staffed] or rows)
    if len(published.hotels) <= LARGE_GROUP:
        yield from _apart("Hotel by hotel", rows, lambda row: published.labels[row["hotel_id"]])


def of_hotel(published: Published, hotel: PublishedHotel) -> Blocks:
    rows = published.rows("FROM roster_quality WHERE hotel_id = ? ORDER BY department", hotel.id)
    yield from _section(rows)
    yield from _apart("Department by department", rows, lambda row: words(row["department"]))


def of_department(published: Published, hotel: PublishedHotel, department: str) -> Blocks:
    query = "FROM roster_quality WHERE hotel_id = ? AND department = ?"
    yield from _section(published.rows(query, hotel.id, department))


def of_scenarios(published: Published, hotel: PublishedHotel) -> Blocks:
    rows = published.rows("FROM scenarios.roster_quality WHERE hotel_id = ? ORDER BY scenario", hotel.id)
    yield from _apart("What each scenario's rosters are like to work", rows, lambda row: row["scenario"], 1)


def _section(rows: Sequence[Row]) -> Blocks:
    if rows:
        yield blocks.heading(
            "What the rosters are like to work",
            "Lower is better. A figure over 5 points above today's is marked.",
        )
        yield blocks.table(["Plan", *_HEADERS.values()], _lines(rows))


def _apart(title: str, rows: Sequence[Row], name_of: Callable[[Row], str], fewest: int = 2) -> Blocks:
    parts = defaultdict(list)
    for row in rows:
        parts[name_of(row)].append(row)
    if len(parts) >= fewest:
        lines = [
            line
            for name, own in parts.items()
            for line in (Line([name, *[""] * len(_HEADERS)], "group"), *_lines(own, "minor"))
        ]
        yield blocks.folded(title, blocks.table(["", *_HEADERS.values()], lines))


def _lines(rows: Sequence[Row], style: str = "") -> list[Line]:
    def counts(plan: str, measure: str) -> tuple[int, int]:
        own = [row for row in rows if row["plan"] == plan]
        return sum(row[f"{measure}_count"] for row in own), sum(row[f"{measure}_chances"] for row in own)

    def cell(plan: str, measure: str) -> str:
        if measure not in _COMFORT and plan != "optimized":
            return ""
        times, chances = counts(plan, measure)
        share, today = ratio(times, chances), ratio(*counts("current", measure))
        is_worse = (
            measure in _COMFORT and share is not None and today is not None and share > today + _NOTICEABLE
        )
        figure = tag("strong", percent(share, 0), style="bad") if is_worse else percent(share, 0)
        return Markup().join([figure, tag("small", f"{times:,} of {chances:,}") if chances else ""])

    plans = [plan for plan in PLANS if any(row["plan"] == plan for row in rows)]
    return [Line([PLANS[plan], *(cell(plan, measure) for measure in _HEADERS)], style) for plan in plans]
