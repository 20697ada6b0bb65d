"""The year's sizing and the scenarios, for a hotel that has them."""

from dashboards import blocks
from dashboards.blocks import Blocks, Line, change, tag
from dashboards.charts.savings import year_posts
from dashboards.published import Published, PublishedHotel, Row
from dashboards.sections import roster_quality
from dashboards.sections.savings import COMPARISON_HEADERS, comparison, proof
from dashboards.wording import hours, long_day, money, number, period

_MONTH_COLUMNS = (
    "old_headcount",
    "core_posts",
    "seasonal_posts",
    "allowance_headcount",
    "saving_after_allowance",
    "old_short_hours",
    "new_short_hours",
)


def year(published: Published, hotel: PublishedHotel) -> Blocks:
    for kpi in published.rows("SELECT * FROM kpi_year WHERE hotel_id = ?", hotel.id):
        sums = ", ".join(
            f"CASE WHEN count({name}) = count(*) THEN sum({name}) END AS {name}" for name in _MONTH_COLUMNS
        )
        query = f"SELECT month, {sums} FROM year_sizing WHERE hotel_id = ? GROUP BY month ORDER BY month"
        months = published.rows(query, hotel.id)
        yield blocks.heading(
            "The year ahead",
            f"{kpi['first_month']:%B %Y} to {kpi['last_month']:%B %Y}, planned month by month "
            f"as of {long_day(kpi['as_of'])}. This is the only yearly figure.",
        )
        saving = kpi["saving_after_allowance"]
        yield blocks.cards(
            blocks.card(
                "Like-for-like saving in the year",
                money(saving, kpi["currency"]),
                f"after an allowance of {money(kpi['allowance_cost'], kpi['currency'])}",
                "plain" if not saving else "good" if saving > 0 else "bad",
            ),
            blocks.card(
                "Core posts", number(kpi["core_posts"]), f"{number(kpi['peak_posts'])} posts at the peak"
            ),
            blocks.card(
                "Shortage hours in the year",
                change(hours(kpi["old_short_hours"]), hours(kpi["new_short_hours"])),
            ),
        )
        yield from proof(kpi)
        yield year_posts(months)
        lines = [
            [
                f"{month['month']:%b %Y}",
                *(number(month[name]) for name in _MONTH_COLUMNS[:4]),
                blocks.saving(month["saving_after_allowance"], kpi["currency"]),
                change(hours(month["old_short_hours"]), hours(month["new_short_hours"])),
            ]
            for month in months
        ]
        headers = [
            "Month",
            "Staff today",
            "Core posts",
            "Seasonal posts",
            "Relief",
            "Saving",
            "Shortage hours",
        ]
        yield blocks.folded("The year, month by month", blocks.table(headers, lines))


def scenarios(published: Published, hotel: PublishedHotel) -> Blocks:
    rows = published.rows("SELECT * FROM scenarios.kpi_hotel WHERE hotel_id = ? ORDER BY scenario", hotel.id)
    if not rows:
        return

    def line(name: str, kpi: Row, style: str = "") -> Line:
        dates = tag("small", period(kpi["first_date"], kpi["last_date"]))
        return Line([tag("span", name, dates), *comparison(kpi)], style)

    real = published.rows("SELECT * FROM kpi_hotel WHERE hotel_id = ?", hotel.id)
    lines = [line("The real plan", kpi, "total") for kpi in real] + [
        line(kpi["scenario"], kpi) for kpi in rows
    ]
    yield blocks.heading(
        "What if", "Each scenario prices today's team and the right-sized team under its own settings."
    )
    yield blocks.table(["Scenario", *COMPARISON_HEADERS], lines)
    yield from roster_quality.of_scenarios(published, hotel)
