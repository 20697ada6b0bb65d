"""The whole group: what can be saved, where, and at what risk to service."""

from collections.abc import Callable, Set
from decimal import Decimal

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import Blocks, tag
from dashboards.charts.savings import ranking
from dashboards.published import Published, PublishedHotel
from dashboards.sections import failed_or_stale, roster_quality, savings, workforce
from dashboards.wording import count, long_day, period

_BEST, _WORST = 8, 4  # hotels in the chart of a large group


def overview(published: Published, title: str, address_of: Callable[[PublishedHotel], str]) -> Blocks:
    hotels = published.hotels.values()
    facts, plans = [count(len(published.listed), "hotel")], workforce.plans(published)
    if hotels and not plans:
        facts.append(period(min(each.first_date for each in hotels), max(each.last_date for each in hotels)))
    if hotels:
        facts.append(f"as of {long_day(max(each.as_of for each in hotels))}")
    yield blocks.title(title, facts, synthetic=any(each.synthetic for each in hotels))
    troubles = failed_or_stale.troubles(published)
    yield from failed_or_stale.warnings(list(troubles.values()))
    yield from failed_or_stale.posted_since(published, None)

    def name_of(hotel_id: str, *flags: str) -> Markup:
        label, hotel = published.labels[hotel_id], published.hotels.get(hotel_id)
        name = blocks.link(label, address_of(hotel)) if hotel else tag("span", label)
        flags = (troubles[hotel_id].kind, *flags) if hotel_id in troubles else flags
        return name + tag("small", tag("strong", " · ".join(flags), style="bad")) if flags else name

    if plans:
        yield from workforce.of_group(published, plans, name_of)
    for kpi in published.rows("SELECT * FROM kpi_portfolio"):
        lengths = {each.days for each in hotels}
        when = (
            f"over the {count(min(lengths), 'planned day')}"
            if len(lengths) == 1
            else "over each hotel's planned days"
        )
        if kpi["hotels_left_out"]:
            when += f", in {kpi['hotels']:,} of the {len(published.listed):,} hotels"
        yield from savings.planned_days(kpi, when) if plans else savings.headline(kpi, when)
        if kpi["note"]:
            yield blocks.notice("About these totals", kpi["note"], tone="warning")
        if kpi["old_headcount"] is None:
            yield blocks.notice(
                "There is no saving to show without a staff file.",
                "Add each hotel's staff file and run again.",
            )
        yield from savings.unfinished_searches(published)
        yield from _ranked(published, kpi["currency"], {plan["hotel_id"] for plan in plans}, name_of)
        yield from savings.three_plans(kpi, bool(plans))
        yield from roster_quality.of_portfolio(published)


def _ranked(published: Published, currency: str, with_year: Set[str], name_of: Callable[..., str]) -> Blocks:
    """The planned days of the hotels that have no plan for a year."""
    query = """
        SELECT kpi_hotel.*, saving_after_allowance * exchange_rate AS converted
        FROM kpi_hotel JOIN hotels USING (hotel_id) ORDER BY converted DESC NULLS LAST, hotel_id
    """
    rows = [row for row in published.rows(query) if row["hotel_id"] not in with_year]
    if not rows:
        return
    bars = [
        (published.hotels[row["hotel_id"]].label, Decimal(str(row["converted"])))
        for row in rows
        if row["converted"] is not None
    ]
    notes = ["For the planned days, like for like, after the allowance for leave and sickness."]
    if len(bars) > _BEST + _WORST:
        bars = bars[:_BEST] + bars[-_WORST:]
        notes.append(f"The chart has the top {_BEST} and the bottom {_WORST}; the table has all.")
    if any(row["currency"] != currency for row in rows):
        notes.append(
            f"The totals and the chart are in {currency}; the table is in each hotel's own currency."
        )
    title = "Hotels with no plan for a year" if with_year else "Where the saving is" if bars else "The hotels"
    yield blocks.heading(title, " ".join(notes))
    if len(bars) > 1:
        yield ranking(bars, currency)
    lines = [
        [
            name_of(row["hotel_id"], *["No staff file"] * (row["old_headcount"] is None)),
            *savings.comparison(row),
        ]
        for row in rows
    ]
    yield blocks.table(["Hotel", *savings.COMPARISON_HEADERS], lines)
