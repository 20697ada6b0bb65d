"""A synthetic staff file, roster and requests, sized to a hotel's business."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from flows.demo.manager import DAY_SHIFTS, FULL_TIME_DAYS, PAID_HOURS, RELIEF_SHARE, Week, fixed_weeks
from schemas.horizon import Horizon
from schemas.inputs import HotelInputs
from schemas.results.night import RESULT_TABLES
from schemas.settings.hotel import HotelSettings
from solvers.demand import workloads_for

# From each person's fixed week to the weeks that they work in turn.
Rotation = Callable[[Sequence[Week]], list[list[Week]]]

_SEASON_WEEKS = 6
_WORKED_DAYS = 28
_REQUEST_WEEKS = 8
_WISH_CHANCE = 0.12  # for a person in a week
_CASUAL_MAX_HOURS = 24


@dataclass(frozen=True)
class _Job:
    department: str
    role: str
    label: str
    rate: float
    from_rooms: int = 0  # a smaller hotel has too little of this work for a role of its own


_JOBS = (
    _Job("housekeeping", "room_attendant", "Attendant", 15.0),
    _Job("housekeeping", "supervisor", "Supervisor", 18.5, from_rooms=200),
    _Job("housekeeping", "public_area_attendant", "Public areas", 14.5, from_rooms=360),
    _Job("front_office", "receptionist", "Receptionist", 17.0),
    _Job("engineering", "technician", "Technician", 21.0),
)


@dataclass(frozen=True)
class _Employee:
    id: str
    name: str
    job: _Job
    weeks: Sequence[Week]  # worked in turn

    def week_of(self, day: date) -> Week:
        return self.weeks[(day.toordinal() - 1) // 7 % len(self.weeks)]  # day 1 was a Monday


def write_team(
    data: Path,
    hotel: HotelSettings,
    occupancy: pl.DataFrame,
    as_of: date,
    random: np.random.Generator,
    wage_level: float = 1.0,
    rotation: Rotation | None = None,
    id_prefix: str = "E",
) -> None:
    """The team is sized for the last six whole weeks of `occupancy`.

    The roster ends on `as_of`. Its last week repeats as `current`, and later nights build on what they post.
    """
    team = _hired(hotel, occupancy, rotation, id_prefix)
    pl.DataFrame([_staff_row(employee, wage_level, random) for employee in team]).write_csv(
        data / "staff.csv"
    )
    worked = [as_of - timedelta(days=back) for back in reversed(range(_WORKED_DAYS))]
    roster = [
        {"employee_id": employee.id, "date": day, **vars(shift)}
        for day in worked
        for employee in team
        if (shift := employee.week_of(day).get(day.weekday()))
    ]
    pl.DataFrame(roster).write_csv(data / "roster.csv")
    requests = list(_requests(team, as_of, random))
    pl.DataFrame(requests, ["employee_id", "date", "kind"], orient="row").write_csv(data / "requests.csv")


def _hired(
    hotel: HotelSettings, occupancy: pl.DataFrame, rotation: Rotation | None, id_prefix: str
) -> list[_Employee]:
    jobs = [job for job in _JOBS if hotel.rooms >= job.from_rooms]
    last_sunday = occupancy.filter(pl.col("date").dt.weekday() == 7)["date"].sort()[-1]
    season = Horizon(last_sunday - timedelta(weeks=_SEASON_WEEKS), 7 * _SEASON_WEEKS, hotel.timezone)
    business = RESULT_TABLES["occupancy"].frame(occupancy.tail(season.days + 7).to_dicts())
    roles = pl.DataFrame([{"department": job.department, "role": job.role} for job in jobs])
    workloads = workloads_for(business, HotelInputs(staff=roles), hotel, season, list(DAY_SHIFTS))
    team: list[_Employee] = []
    for job in jobs:
        weeks = fixed_weeks(workloads[job.department], season, job.department, job.role)
        turns = rotation(weeks) if rotation else [[week] for week in weeks]
        for number, own in enumerate(turns, start=1):
            team.append(_Employee(f"{id_prefix}{len(team) + 1:03}", f"{job.label} {number:02}", job, own))
    return team


def _staff_row(employee: _Employee, wage_level: float, random: np.random.Generator) -> dict[str, object]:
    days = len(employee.weeks[0])
    is_casual = days <= (2 if employee.job.role == "room_attendant" else 1)
    contract = "full_time" if days == FULL_TIME_DAYS else "casual" if is_casual else "part_time"
    return {
        "employee_id": employee.id,
        "name": employee.name,
        "department": employee.job.department,
        "role": employee.job.role,
        "contract": contract,
        "hourly_rate": f"{round(employee.job.rate * wage_level * random.uniform(0.94, 1.1) * 20) / 20:.2f}",
        "contract_hours": 0 if contract == "casual" else days * PAID_HOURS,
        "max_hours": _CASUAL_MAX_HOURS if contract == "casual" else None,
    }


def _requests(
    team: Sequence[_Employee], as_of: date, random: np.random.Generator
) -> Iterator[tuple[str, date, str]]:
    first_monday = as_of + timedelta(days=7 - as_of.weekday())
    on_leave = set(_weeks_of_leave(team, random))
    for week in range(_REQUEST_WEEKS):
        monday = first_monday + timedelta(weeks=week)
        for employee in team:
            if (employee.id, week) in on_leave:
                yield from (
                    (employee.id, monday + timedelta(days=day), "leave")
                    for day in sorted(employee.week_of(monday))
                )
            elif random.random() < _WISH_CHANCE:
                yield employee.id, monday + timedelta(days=int(random.integers(7))), "day_off"


def _weeks_of_leave(team: Sequence[_Employee], random: np.random.Generator) -> Iterator[tuple[str, int]]:
    """Leave goes in turn to full-timers on the day shift, and to no more than the relief can cover.

    A fixed roster cannot show the swaps by which a manager covers a night, and would look short for it.
    """
    shifts_a_week = Counter(employee.job for employee in team for _ in employee.weeks[0])
    for job, shifts in shifts_a_week.items():
        whole_week = [DAY_SHIFTS[job.department]] * FULL_TIME_DAYS
        free = [
            person.id
            for person in team
            if person.job == job and all(list(week.values()) == whole_week for week in person.weeks)
        ]
        at_once = int(shifts * RELIEF_SHARE / (1 + RELIEF_SHARE) / FULL_TIME_DAYS)
        for turn, place in enumerate(random.permutation(len(free))[: at_once * _REQUEST_WEEKS]):
            yield free[place], turn // at_once
