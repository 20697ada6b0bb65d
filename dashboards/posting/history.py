"""A department's postings, each with the days that it changed for each person."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from dashboards.posting.desk import Desk
from dashboards.published import Row
from dashboards.rota import Span
from dashboards.wording import words
from solvers.model import Place
from warehouse.rosters.postings import open_postings


@dataclass(frozen=True)
class ToldDay:
    day: date
    now: str
    was: str | None  # None if it had not been posted through innshift


@dataclass(frozen=True)
class PastPosting:
    facts: Row  # its row of the view `postings`
    people: Mapping[tuple[str, str], Sequence[ToldDay]]  # by their own hotel, and their id


def postings_of(desk: Desk, place: Place, hotel_names: Mapping[str, str]) -> list[PastPosting]:
    """Those that posted one of the planned days, the latest first."""
    with open_postings(desk.folder) as postings:
        rows = postings.every_day(desk.hotels, desk.horizon.first).to_dicts()
        log = {row["posting_id"]: row for row in postings.log().filter(hotel_id=place.hotel).to_dicts()}
    days: dict[tuple[int, str, str, date], list[Row]] = defaultdict(list)
    for row in rows:
        days[row["posting_id"], row["home_hotel_id"], row["employee_id"], row["date"]].append(row)

    def is_own(row: Row) -> bool:
        return Place(row["home_hotel_id"], row["home_department"] or row["department"]) == place

    def is_here(row: Row) -> bool:
        return is_own(row) or Place(row["hotel_id"], row["department"]) == place

    def shift(row: Row) -> str:
        times = Span(*(row[end].astimezone(desk.horizon.zone) for end in ("starts_at", "ends_at")))
        if row["hotel_id"] != row["home_hotel_id"]:
            return f"{times} at {hotel_names.get(row['hotel_id'], 'another hotel')}"
        return f"{times} in {words(row['department'])}" if row["home_department"] else str(times)

    told: dict[tuple[str, str, date], str] = {}
    found: dict[int, dict[tuple[str, str], list[ToldDay]]] = defaultdict(lambda: defaultdict(list))
    for (posting_id, hotel, who, day), parts in days.items():
        if not (parts := list(filter(is_here, parts))) and (hotel, who, day) not in told:
            continue
        away = ["away"] * any(row["absence"] for row in parts)
        now = ", then ".join([*(shift(row) for row in parts if row["starts_at"]), *away]) or "off"
        was, told[hotel, who, day] = told.get((hotel, who, day)), now
        if now != was and posting_id in log:
            found[posting_id][hotel, who].append(ToldDay(day, now, was))
    return [PastPosting(log[posting_id], found[posting_id]) for posting_id in sorted(found, reverse=True)]
