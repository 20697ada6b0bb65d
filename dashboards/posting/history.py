"""A department's postings, each with the days that it changed for each person."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from dashboards.posting.desk import Desk
from dashboards.posting.remit import Remit
from dashboards.published import Row
from dashboards.rota import Span
from dashboards.wording import count, words
from solvers.model import Place
from warehouse.rosters.postings import open_postings


@dataclass(frozen=True)
class ToldDay:
    day: date
    now: str
    was: str | None  # None if it had not been posted through innshift


@dataclass(frozen=True)
class PastPosting:
    posting_id: int
    posted_at: datetime
    posted_by: str
    what: str
    reason: str | None
    breaks_a_rule: bool
    people: Mapping[tuple[str, str], Sequence[ToldDay]]  # by their own hotel, and their id


def postings_of(desk: Desk, remit: Remit, hotel_names: Mapping[str, str]) -> list[PastPosting]:
    """Those that posted one of the planned days, the latest first."""
    place = remit.place
    with open_postings(desk.folder) as postings:
        rows = postings.every_day(desk.hotels, desk.horizon.first).to_dicts()
        log = {row["posting_id"]: row for row in postings.log().filter(hotel_id=place.hotel).to_dicts()}
    days: dict[tuple[int, str, str, date], list[Row]] = defaultdict(list)
    homes: dict[int, set[Place]] = defaultdict(set)
    for row in rows:
        homes[row["posting_id"]].add(_home(row))
        days[row["posting_id"], row["home_hotel_id"], row["employee_id"], row["date"]].append(row)

    def is_here(row: Row) -> bool:
        return place in (_home(row), Place(row["hotel_id"], row["department"]))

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
    return [_as_told(remit, log[each], homes[each], found[each]) for each in sorted(found, reverse=True)]


def _home(row: Row) -> Place:
    department = row["department"] if row["agency"] else row["home_department"] or row["department"]
    return Place(row["home_hotel_id"], department)


def _as_told(
    remit: Remit, row: Row, homes: set[Place], people: Mapping[tuple[str, str], Sequence[ToldDay]]
) -> PastPosting:
    """A posting's own words may be about any of its departments, and its reason may tell of pay."""
    is_whole = remit.may("post", *homes)
    is_open = is_whole and (row["posted_by"] == remit.name or remit.may("see_pay", *homes))
    return PastPosting(
        *(row["posting_id"], row["posted_at"], row["posted_by"]),
        what=row["what"] if is_whole else count(sum(map(len, people.values())), "day"),
        reason=row["reason"] if is_open else None,
        breaks_a_rule=is_whole and bool(row["breaches"]),
        people=people,
    )
