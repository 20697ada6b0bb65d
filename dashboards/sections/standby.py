"""Whom to call when someone is sick."""

from collections import defaultdict
from datetime import timedelta
from itertools import groupby

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import Blocks, tag
from dashboards.published import Published, PublishedHotel, Row
from dashboards.rota import Span
from dashboards.wording import hours, listing, money, short_day, words
from schemas.results.night import STANDBY_DAYS

_MOST_UNFOLDED = 3
_WITH_NAMES = """
    SELECT listed.*, coalesce(team.name, listed.employee_id) AS name
    FROM {view} AS listed
    LEFT JOIN team ON team.plan = 'optimized' AND team.hotel_id = listed.home_hotel_id
        AND team.department = coalesce(listed.home_department, listed.department)
        AND team.employee_id = listed.employee_id
    WHERE listed.hotel_id = ? AND listed.department = ? AND listed.date < ? AND team.is_carried IS NOT true
"""
_SHIFTS = (
    _WITH_NAMES.format(view="rota")
    + "AND shift IS NOT NULL AND status <> 'withdrawn' ORDER BY starts_at, name"
)
# A run of an earlier release left only its proposal.
_PROPOSED = _WITH_NAMES.format(view="roster") + "AND listed.plan = 'optimized' ORDER BY starts_at, name"
_OFFERS = _WITH_NAMES.format(view="standby") + "ORDER BY rank"


def whom_to_call(published: Published, hotel: PublishedHotel, department: str) -> Blocks:
    # A run from before there was a standby list has no row of quality either.
    if not published.rows("FROM roster_quality WHERE hotel_id = ?", hotel.id):
        return
    place = hotel.id, department, hotel.first_date + timedelta(days=STANDBY_DAYS)
    has_rota = published.rows("FROM rota WHERE home_hotel_id = ? LIMIT 1", hotel.id)
    queries = _SHIFTS if has_rota else _PROPOSED, _OFFERS
    shifts, offers = (_by_shift(published.rows(query, *place)) for query in queries)
    if shifts:
        yield blocks.heading(
            "If someone calls in sick",
            "Who may lawfully add the shift to their week, cheapest first, and what their pay rises by.",
        )
    for day, keys in groupby(shifts, key=lambda key: shifts[key][0]["date"]):
        lines = []
        for key in keys:
            rows, calls = shifts[key], [_call(published, hotel, offer) for offer in offers.get(key, ())]
            times = (
                Span(*(row[end].astimezone(hotel.zone) for end in ("starts_at", "ends_at"))) for row in rows
            )
            about = words(rows[0]["role"]) + ", draft" * all(row.get("status") == "draft" for row in rows)
            shift = tag("span", " / ".join(dict.fromkeys(map(str, times))), tag("small", about))
            if (more := len(calls) - _MOST_UNFOLDED) > 0:
                calls[_MOST_UNFOLDED:] = [blocks.folded(f"{more} more", *calls[_MOST_UNFOLDED:])]
            holders = listing(list(dict.fromkeys(row["name"] for row in rows)), 2)
            lines.append([shift, holders, Markup().join(calls) or "Nobody may lawfully add it"])
        table = blocks.table([short_day(day), "Rostered", "Call"], lines, text=range(3))
        yield table if day == hotel.first_date else blocks.folded(short_day(day), table)


def _by_shift(rows: list[Row]) -> dict[tuple[object, ...], list[Row]]:
    shifts: dict[tuple[object, ...], list[Row]] = defaultdict(list)
    for row in rows:
        shifts[row["date"], row["shift"], row["role"]].append(row)
    return shifts


def _call(published: Published, hotel: PublishedHotel, offer: Row) -> Markup:
    cost, home = offer["extra_cost"], offer["home_hotel_id"]
    notes = ["no extra pay" if cost == 0 else money(cost, hotel.currency, signed=True)]
    notes += [f"{hours(offer['overtime_hours'])} overtime"] * bool(offer["overtime_hours"])
    if home != hotel.id:
        notes.append(f"from {published.labels.get(home, home)}")
    elif offer["home_department"]:
        notes.append(f"from {words(offer['home_department'])}")
    drawback = tag("small", offer["drawback"]) if offer["drawback"] else ""
    return tag("div", tag("strong", offer["name"]), f" {', '.join(notes)}", drawback)
