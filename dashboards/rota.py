"""A roster as people by days: what the workbook, the calendars and the Roster page all show."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta
from typing import Literal

from dashboards.published import Published, PublishedHotel, Row
from dashboards.wording import words

# The hours at which a shift's colour changes; a start before EARLY_FROM is a night.
EARLY_FROM, LATE_FROM, NIGHT_FROM = 4, 12, 20

# What the wall shows, in the place of a plan's name: the posted days, and the proposal as a draft on others.
AS_POSTED = "rota"

# Those worked at a hotel, and those that its people work at others.
_SHIFTS = """
    SELECT * FROM roster
    WHERE plan = $2 AND (hotel_id = $1 OR (home_hotel_id = $1 AND date BETWEEN $3 AND $4))
    ORDER BY starts_at, employee_id
"""
_DAYS_AS_POSTED = (
    "SELECT * FROM rota WHERE hotel_id = $1 OR home_hotel_id = $1 ORDER BY starts_at, employee_id"
)


@dataclass(frozen=True)
class Span:
    """Times in the hotel's zone."""

    start: datetime
    end: datetime

    def __str__(self) -> str:
        return f"{self.start:%H:%M}-{self.end:%H:%M}"


@dataclass(frozen=True)
class HostPlace:
    """Where a shift away from the person's own department is worked. What is their own is None."""

    hotel_id: str | None
    hotel_name: str | None
    department: str | None

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.hotel_name, self.department and words(self.department))))


@dataclass(frozen=True)
class RotaShift:
    name: str
    role: str
    span: Span
    paid_hours: float
    breaks: tuple[tuple[str, Span], ...]
    elsewhere: HostPlace | None = None

    @property
    def unpaid_minutes(self) -> int:
        # Subtracting two times of one zone would ignore a change of the clocks.
        on_site = self.span.end.timestamp() - self.span.start.timestamp()
        return round(on_site / 60 - self.paid_hours * 60)

    @property
    def part_of_day(self) -> Literal["early", "late", "night"]:
        return part_of_day(self.span.start.hour)


def part_of_day(hour: int) -> Literal["early", "late", "night"]:
    """What a shift that starts in this hour is coloured as."""
    return "night" if not EARLY_FROM <= hour < NIGHT_FROM else "early" if hour < LATE_FROM else "late"


@dataclass(frozen=True)
class RotaLine:
    """An employee or a post. `facts` is their row of the `team` view."""

    facts: Row
    duties: dict[date, list[RotaShift]] = field(default_factory=dict)
    absences: dict[date, str] = field(default_factory=dict)  # of whole days
    part_days_off: dict[date, str] = field(default_factory=dict)
    changes: dict[date, Row] = field(default_factory=dict)
    drafts: set[date] = field(default_factory=set)  # the days that are not posted
    withdrawn: dict[tuple[date, int], Span] = field(default_factory=dict)  # by day, and which part of it
    comes_from: str | None = None  # a visitor's hotel or department, or an agency

    @property
    def id(self) -> str:
        return str(self.facts["employee_id"])

    @property
    def name(self) -> str:
        if self.facts.get("is_agency"):  # its id is the agency's name, a number, and in a pool the hotel
            return f"Agency worker {self.id.removeprefix(f'{self.comes_from}-').partition('@')[0]}"
        return str(self.facts["name"] or self.id)

    def is_employed(self, day: date) -> bool:
        return bool((self.facts.get("first_date") or day) <= day <= (self.facts.get("last_date") or day))

    @property
    def is_unplanned(self) -> bool:
        """Their role has no demand and they have no roster to carry over, so a blank day is no day off."""
        return bool(self.facts["is_carried"]) and not self.duties


@dataclass(frozen=True)
class Rota:
    hotel: PublishedHotel
    plan: str
    departments: dict[str, list[RotaLine]]
    visitors: dict[str, list[RotaLine]] = field(
        default_factory=dict
    )  # by department, with their shifts in it
    updated_at: datetime | None = None  # by a posting or a run
    last_posting: int = 0

    @property
    def days(self) -> list[date]:
        return [self.hotel.first_date + timedelta(days=day) for day in range(self.hotel.days)]


def plans_with_rosters(published: Published, hotel: PublishedHotel) -> list[str]:
    """The plans that can be shown, the one to post first."""
    query = "SELECT DISTINCT plan FROM team WHERE hotel_id = ? AND (plan <> 'current' OR rostered_hours > 0)"
    found = published.column(query, hotel.id)
    return [plan for plan in ("optimized", "right_sized", "current") if plan in found]


def read_rota(published: Published, hotel: PublishedHotel, plan: str | None = None) -> Rota:
    """By default the rota as posted, or, for a hotel with no staff file, the roster of the posts."""
    first = plan or next(iter(plans_with_rosters(published, hotel)), "optimized")
    shown = AS_POSTED if plan is None and first == "optimized" else first
    plan = "optimized" if shown == AS_POSTED else shown

    def of_plan(view: str, order: str) -> list[Row]:
        query = f"SELECT * FROM {view} WHERE hotel_id = ? AND plan = ? ORDER BY {order}"
        return published.rows(query, hotel.id, plan)

    def span(row: Row) -> Span:
        return Span(row["starts_at"].astimezone(hotel.zone), row["ends_at"].astimezone(hotel.zone))

    def key(row: Row) -> tuple[str, str]:
        return row["department"], row["employee_id"]

    # Ordering ids by length first puts post 2 before post 10.
    team = of_plan("team", "department, role, strip_accents(lower(name)), length(employee_id), employee_id")
    members = {key(row): RotaLine(row) for row in team if published.rights.sees(hotel.id, row["department"])}
    days = published.rows(_DAYS_AS_POSTED, hotel.id) if shown == AS_POSTED else []
    # A run of an earlier release left only its proposal.
    is_all_draft = shown == AS_POSTED and not any(row["home_hotel_id"] == hotel.id for row in days)
    shifts = [row for row in days if row["shift"] and row["status"] != "withdrawn"]
    if is_all_draft or shown != AS_POSTED:
        days, shifts = [], _shifts_of_plan(published, hotel, plan)
    guests: dict[tuple[str, str], RotaLine] = {}
    for row in shifts:
        breaks = zip(*(row[f"break_{each}"] or () for each in ("names", "starts", "ends")), strict=True)
        own = tuple((name, span({"starts_at": start, "ends_at": end})) for name, start, end in breaks)
        duty, home = (
            RotaShift(row["shift"], row["role"], span(row), row["paid_hours"], own),
            row["home_department"],
        )
        if row["hotel_id"] == hotel.id and (home or row["agency"]):
            if key(row) not in guests:
                guests[key(row)] = _visitor(published, row, plan)
            guests[key(row)].duties.setdefault(row["date"], []).append(duty)
            guests[key(row)].drafts.update([row["date"]] * (is_all_draft or row.get("status") == "draft"))
        member = members.get((home or row["department"], row["employee_id"]))
        if member and row["home_hotel_id"] == hotel.id and not row["agency"]:
            where = _elsewhere(published, row, "hotel_id", "department") if home else None
            member.duties.setdefault(row["date"], []).append(replace(duty, elsewhere=where))
    posted_since = set()
    for row in (row for row in days if row["home_hotel_id"] == hotel.id and not row["agency"]):
        if member := members.get((row["home_department"] or row["department"], row["employee_id"])):
            if row["status"] == "withdrawn":
                member.withdrawn[row["date"], row["part"]] = span(row)
            elif row["status"] == "draft":
                member.drafts.add(row["date"])
            elif row["posted_at"] and row["posted_at"] > hotel.planned_at:
                posted_since.add((member.id, row["date"]))
    for line in members.values() if is_all_draft else ():
        line.drafts.update(hotel.first_date + timedelta(days=day) for day in range(hotel.days))
    if plan != "right_sized":
        for row in published.rows("SELECT * FROM absences WHERE hotel_id = ?", hotel.id):
            if (member := members.get(key(row))) is None:
                continue
            if not row["is_part_day"]:
                member.absences[row["date"]] = row["kind"]
            elif row["kind"] != "unavailable":
                member.part_days_off[row["date"]] = row["kind"]
    if plan == "optimized":
        for row in published.rows("SELECT * FROM roster_changes WHERE hotel_id = ?", hotel.id):
            is_marked = shown == plan or (row["employee_id"], row["date"]) in posted_since
            if is_marked and (member := members.get(key(row))):
                member.changes[row["date"]] = row
    departments: dict[str, list[RotaLine]] = {}
    for (department, _), member in members.items():
        departments.setdefault(department, []).append(member)
    visitors: dict[str, list[RotaLine]] = {}
    for (department, _), guest in sorted(
        guests.items(), key=lambda each: (each[1].facts["is_agency"], each[0])
    ):
        departments.setdefault(department, [])
        visitors.setdefault(department, []).append(guest)
    updated_at = max((row["updated_at"].astimezone(UTC) for row in days), default=None)
    [last] = published.column(
        "SELECT coalesce(max(posting_id), 0) FROM postings WHERE hotel_id = ?", hotel.id
    )
    return Rota(hotel, shown, departments, visitors, updated_at, last)


def _shifts_of_plan(published: Published, hotel: PublishedHotel, plan: str) -> list[Row]:
    """A plan's shifts, each with its breaks as the view `rota` has them."""
    shifts, breaks = (
        published.rows(_SHIFTS, hotel.id, plan, hotel.first_date, hotel.last_date),
        defaultdict(list),
    )
    keys = ("hotel_id", "department", "employee_id", "date")
    query = "SELECT * FROM breaks WHERE plan = ? AND list_contains(?, hotel_id) ORDER BY starts_at"
    for row in published.rows(query, plan, list({hotel.id, *(row["hotel_id"] for row in shifts)})):
        breaks[tuple(map(row.get, keys))].append(row)
    for row in shifts:
        own = [
            e
            for e in breaks[tuple(map(row.get, keys))]
            if row["starts_at"] <= e["starts_at"] < row["ends_at"]
        ]
        for name, column in (("names", "name"), ("starts", "starts_at"), ("ends", "ends_at")):
            row[f"break_{name}"] = [each[column] for each in own]
    return shifts


def _elsewhere(published: Published, shift: Row, hotel_column: str, department_column: str) -> HostPlace:
    """One end of a move, by how it differs from the other."""
    hotel_id = shift[hotel_column] if shift["hotel_id"] != shift["home_hotel_id"] else None
    department = shift[department_column] if shift["department"] != shift["home_department"] else None
    known = published.hotels.get(hotel_id or "")
    return HostPlace(hotel_id, known.name if known else hotel_id, department)


def _visitor(published: Published, shift: Row, plan: str) -> RotaLine:
    query = "SELECT name FROM team WHERE hotel_id = ? AND plan = ? AND employee_id = ?"
    names = published.column(query, shift["home_hotel_id"], plan, shift["employee_id"])
    facts = {
        "employee_id": shift["employee_id"],
        "name": next(iter(names), None),
        "role": shift["role"],
        "is_carried": False,
        "is_agency": bool(shift["agency"]),
    }
    origin = shift["agency"] or str(_elsewhere(published, shift, "home_hotel_id", "home_department"))
    return RotaLine(facts, comes_from=origin)
