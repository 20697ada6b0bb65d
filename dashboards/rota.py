"""A roster as people by days: what the workbook, the calendars and the Roster page all show."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Literal

from dashboards.published import Hotel, Published, Row

# The hours at which a shift's colour changes; a start before EARLY_FROM is a night.
EARLY_FROM, LATE_FROM, NIGHT_FROM = 4, 12, 20


@dataclass(frozen=True)
class Span:
    """Times in the hotel's zone."""

    start: datetime
    end: datetime

    def __str__(self) -> str:
        return f"{self.start:%H:%M}-{self.end:%H:%M}"


@dataclass(frozen=True)
class Duty:
    name: str
    role: str
    span: Span
    paid_hours: float
    breaks: tuple[tuple[str, Span], ...]

    @property
    def unpaid_minutes(self) -> int:
        # Subtracting two times of one zone would ignore a change of the clocks.
        on_site = self.span.end.timestamp() - self.span.start.timestamp()
        return round(on_site / 60 - self.paid_hours * 60)

    @property
    def part_of_day(self) -> Literal["early", "late", "night"]:
        hour = self.span.start.hour
        return "night" if not EARLY_FROM <= hour < NIGHT_FROM else "early" if hour < LATE_FROM else "late"


@dataclass(frozen=True)
class Member:
    """An employee or a post. `facts` is their row of the `team` view."""

    facts: Row
    duties: dict[date, list[Duty]] = field(default_factory=dict)
    absences: dict[date, str] = field(default_factory=dict)
    changes: dict[date, Row] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return str(self.facts["employee_id"])

    @property
    def name(self) -> str:
        return str(self.facts["name"] or self.id)

    @property
    def is_unplanned(self) -> bool:
        """Their role has no demand and they have no roster to carry over, so a blank day is no day off."""
        return bool(self.facts["is_carried"]) and not self.duties


@dataclass(frozen=True)
class Rota:
    hotel: Hotel
    plan: str
    departments: dict[str, list[Member]]

    @property
    def days(self) -> list[date]:
        return [self.hotel.first_date + timedelta(days=day) for day in range(self.hotel.days)]


def plans_with_rosters(published: Published, hotel: Hotel) -> list[str]:
    """The plans that can be shown, the one to post first."""
    query = "SELECT DISTINCT plan FROM team WHERE hotel_id = ? AND (plan <> 'current' OR rostered_hours > 0)"
    found = published.column(query, hotel.id)
    return [plan for plan in ("optimized", "right_sized", "current") if plan in found]


def read_rota(published: Published, hotel: Hotel, plan: str | None = None) -> Rota:
    """By default the roster to post, or, for a hotel with no staff file, that of the posts."""
    plan = plan or next(iter(plans_with_rosters(published, hotel)), "optimized")

    def of_plan(view: str, order: str) -> list[Row]:
        query = f"SELECT * FROM {view} WHERE hotel_id = ? AND plan = ? ORDER BY {order}"
        return published.rows(query, hotel.id, plan)

    def span(row: Row) -> Span:
        return Span(row["starts_at"].astimezone(hotel.zone), row["ends_at"].astimezone(hotel.zone))

    def key(row: Row) -> tuple[str, str]:
        return row["department"], row["employee_id"]

    # Ordering ids by length first puts post 2 before post 10.
    team = of_plan("team", "department, role, strip_accents(lower(name)), length(employee_id), employee_id")
    members = {key(row): Member(row) for row in team}
    breaks = defaultdict(list)
    for row in of_plan("breaks", "starts_at"):
        breaks[key(row), row["date"]].append(row)
    for row in of_plan("roster", "starts_at"):
        own = tuple(
            (pause["name"], span(pause))
            for pause in breaks[key(row), row["date"]]
            if row["starts_at"] <= pause["starts_at"] < row["ends_at"]
        )
        duty = Duty(row["shift"], row["role"], span(row), row["paid_hours"], own)
        members[key(row)].duties.setdefault(row["date"], []).append(duty)
    if plan != "right_sized":
        for row in published.rows("SELECT * FROM absences WHERE hotel_id = ?", hotel.id):
            if member := members.get(key(row)):
                member.absences[row["date"]] = row["kind"]
    if plan == "optimized":
        for row in published.rows("SELECT * FROM roster_changes WHERE hotel_id = ?", hotel.id):
            if member := members.get(key(row)):
                member.changes[row["date"]] = row
    departments: dict[str, list[Member]] = {}
    for (department, _), member in members.items():
        departments.setdefault(department, []).append(member)
    return Rota(hotel, plan, departments)
