"""What each scenario changes, and whether it can still be set beside the real plan."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import timedelta

from markupsafe import Markup

from dashboards.blocks import tag
from dashboards.published import Published, PublishedHotel, Row
from dashboards.wording import count, listing, sentence

_MOST_CHANGES = 4
_KEEPS_FOR = timedelta(days=31)  # as long as a real plan that is not approved

_YEARS = """
    SELECT
        own.scenario, own.scenario_changes, own.as_of, hotels.as_of AS tonight,
        now.as_of > own.as_of OR now.made_from <> own.real_made_from AS is_overtaken
    FROM scenarios.year_plans AS own
    JOIN hotels USING (hotel_id)
    LEFT JOIN year_plans AS now USING (hotel_id)
    WHERE own.hotel_id = coalesce(?, own.hotel_id)
"""


def of_years(published: Published, hotel_id: str | None) -> dict[str, Markup]:
    """What to say under the name of each scenario that has a plan for a year."""
    rows = published.rows(_YEARS, hotel_id)
    names = dict.fromkeys(row["scenario"] for row in rows)
    return {name: _of_year([row for row in rows if row["scenario"] == name]) for name in names}


def _of_year(plans: Sequence[Row]) -> Markup:
    uses = Counter(line for plan in plans for line in (plan["scenario_changes"] or "").splitlines())
    said = _changes(line + f" in {count(n, 'hotel')}" * (n < len(plans)) for line, n in uses.items())
    if any(plan["is_overtaken"] for plan in plans):
        return said + _stale("the real plan has been made anew since")
    is_old = any(plan["tonight"] and plan["tonight"] - plan["as_of"] > _KEEPS_FOR for plan in plans)
    return said + _stale("over a month old") if is_old else said


def of_days(published: Published, hotel: PublishedHotel) -> dict[str, Markup]:
    """The same for the scenarios of a hotel's planned days."""
    found = {}
    query = "SELECT scenario, as_of, settings FROM scenarios.hotels WHERE hotel_id = ? AND as_of NOTNULL"
    for row in published.rows(query, hotel.id):
        said = _changes(json.loads(row["settings"] or "{}").get("scenario_changes", ()))
        found[row["scenario"]] = said + _stale("the real plan has moved on") * (row["as_of"] < hotel.as_of)
    return found


def _changes(lines: Iterable[str]) -> Markup:
    told = [_in_words(line) for line in lines]
    return tag("small", listing(told, _MOST_CHANGES)) if told else Markup()


def _in_words(line: str) -> str:
    key, colon, change = line.partition(":")
    return sentence(key.replace("_", " ").replace(".", ", ")) + colon + change


def _stale(cause: str) -> Markup:
    return tag("small", tag("strong", f"Stale: {cause}. Run it again.", style="bad"))
