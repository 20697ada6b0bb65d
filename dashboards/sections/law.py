"""Where today's roster breaks the hotel's law, and what it costs to keep it."""

from dashboards import blocks
from dashboards.blocks import Blocks
from dashboards.published import Published, PublishedHotel
from dashboards.wording import count, money, number, rule_name, sentence, short_day

_BREACHES = """
    SELECT article, rule, count(*) AS breaches, count(DISTINCT employee_id) AS people,
        min(date) AS first_date, first(detail ORDER BY date, employee_id) AS detail
    FROM violations
    WHERE hotel_id = ? AND plan = 'current' AND article IS NOT NULL
    GROUP BY article, rule
    ORDER BY breaches DESC, article
"""
# Unknown unless it is known for every department that breaks the law.
_CURE = """
    SELECT CASE WHEN count(amount) = count(*) THEN -sum(amount) END
    FROM (
        SELECT DISTINCT hotel_id, department FROM violations
        WHERE hotel_id = ? AND plan = 'current' AND article IS NOT NULL
    )
    LEFT JOIN (FROM saving_parts WHERE part = 'keeping_the_law') USING (hotel_id, department)
"""


def breaches(published: Published, hotel: PublishedHotel) -> Blocks:
    rows = published.rows(_BREACHES, hotel.id)
    if not rows:
        return
    (cure,) = published.column(_CURE, hotel.id)
    if cure:
        cost = (
            f"Keeping it costs this team {money(cure, hotel.currency)} more, which the saving already bears."
        )
    else:
        cost = "" if cure is None else "This team can keep it at no extra cost."
    times = count(sum(row["breaches"] for row in rows), "time")
    yield blocks.heading(
        f"Today's roster breaks the law {times}", f"{cost} The Roster page lists each breach.".strip()
    )
    lines = [
        [
            row["article"],
            rule_name(row["rule"]),
            number(row["breaches"]),
            number(row["people"]),
            (f"{short_day(row['first_date'])}: " if row["first_date"] else "") + sentence(row["detail"]),
        ]
        for row in rows
    ]
    yield blocks.table(["Article", "Rule", "Breaches", "People", "The first"], lines, text=(0, 1, 4))
