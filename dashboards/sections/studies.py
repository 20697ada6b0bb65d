"""A hotel's year month by month, and its scenarios for the planned days."""

from dashboards import blocks
from dashboards.blocks import Blocks, Line, change, tag
from dashboards.charts.savings import year_posts
from dashboards.published import Published, PublishedHotel, Row
from dashboards.sections import roster_quality, what_if
from dashboards.sections.savings import COMPARISON_HEADERS, comparison
from dashboards.sections.workforce import marked
from dashboards.wording import hours, long_day, number, period

_PEOPLE = {
    "old_headcount": "Staff today",
    "core_posts": "Permanent staff",
    "seasonal_posts": "Seasonal posts",
    "allowance_headcount": "Relief",
}
_MONTH_COLUMNS = (*_PEOPLE, "saving_after_allowance", "old_short_hours", "new_short_hours")


def months(published: Published, hotel: PublishedHotel) -> Blocks:
    sums = ", ".join(
        f"CASE WHEN count({name}) = count(*) THEN sum({name}) END AS {name}" for name in _MONTH_COLUMNS
    )
    query = f"SELECT month, {sums} FROM year_sizing WHERE hotel_id = ? GROUP BY ALL ORDER BY month"
    rows = published.rows(query, hotel.id)
    for kpi in published.rows("SELECT * FROM kpi_year WHERE hotel_id = ?", hotel.id):
        yield blocks.heading(
            "A full year with the new team",
            f"{kpi['first_month']:%B %Y} to {kpi['last_month']:%B %Y}, as of {long_day(kpi['as_of'])}.",
        )
        yield year_posts(rows)

        def line(name: str, row: Row, people: list[str], kpi: Row = kpi) -> list[str]:
            saving = marked(blocks.saving(row["saving_after_allowance"], kpi["currency"]), kpi)
            return [
                name,
                saving,
                *people,
                change(hours(row["old_short_hours"]), hours(row["new_short_hours"])),
            ]

        people = [name for name in _PEOPLE if any(row[name] for row in rows)]
        lines = [line(f"{row['month']:%b %Y}", row, [number(row[name]) for name in people]) for row in rows]
        headers = ["Month", "Saving, less cover", *(_PEOPLE[name] for name in people), "Shortage hours"]
        total = Line(line("The year", kpi, [""] * len(people)), "total")
        yield blocks.folded("The year, month by month", blocks.table(headers, [*lines, total]))


def scenarios(published: Published, hotel: PublishedHotel) -> Blocks:
    rows = published.rows("SELECT * FROM scenarios.kpi_hotel WHERE hotel_id = ? ORDER BY scenario", hotel.id)
    if not rows:
        return
    about = what_if.of_days(published, hotel)

    def line(name: str, kpi: Row, style: str = "") -> Line:
        dates = tag("small", period(kpi["first_date"], kpi["last_date"]))
        return Line(
            [tag("span", name, dates, about.get(kpi.get("scenario", ""), "")), *comparison(kpi)], style
        )

    real = published.rows("SELECT * FROM kpi_hotel WHERE hotel_id = ?", hotel.id)
    lines = [line("The real plan", kpi, "total") for kpi in real] + [
        line(kpi["scenario"], kpi) for kpi in rows
    ]
    yield blocks.heading(
        "What if, on the planned days",
        "Each scenario prices today's team and the right-sized team under its own settings.",
    )
    yield blocks.table(["Scenario", *COMPARISON_HEADERS], lines)
    yield from roster_quality.of_scenarios(published, hotel)
