"""The pace at which each role's work was planned, and why."""

from dashboards import blocks
from dashboards.blocks import Blocks, tag
from dashboards.published import Published, PublishedHotel
from dashboards.wording import number, sentence, words


def of_hotel(published: Published, hotel: PublishedHotel) -> Blocks:
    rows = published.rows("FROM paces WHERE hotel_id = ? ORDER BY department, role", hotel.id)
    lines = [
        [
            tag("span", words(row["role"]), tag("small", words(row["department"]))),
            *(number(row[f"{which}_pace"], 2) for which in ("used", "best", "usual")),
            tag("span", sentence(row["pace_source"]), tag("small", sentence(row["reason"]))),
        ]
        for row in rows
    ]
    if lines:
        yield blocks.heading(
            "The pace of the work",
            "Hours for each hour that the standards in the settings ask, so 1.20 is a fifth slower.",
        )
        yield blocks.table(["Role", "Planned at", "Best weeks", "Usual", "Planned by"], lines, text=(0, 4))
