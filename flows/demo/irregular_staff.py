"""What a real team has and a tidy one lacks: a leaver, a starter, a student, a salary and a time clock."""

from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import polars as pl

from schemas.inputs import WEEKS_A_YEAR

Row = dict[str, Any]

_LEAVES_AFTER = timedelta(days=4)
_MANAGERS_EXTRA = 1.25
_MEAL_AFTER = timedelta(hours=4)


def add_real_life(data: Path, as_of: date, id_prefix: str) -> None:
    """Rewrites the staff file and the roster in `data`. Everyone keeps the shifts that they had."""
    staff, roster, requests = (
        pl.read_csv(data / f"{kind}.csv", infer_schema=False).to_dicts()
        for kind in ("staff", "roster", "requests")
    )
    starts: dict[str, set[str]] = {}
    for shift in roster:
        starts.setdefault(shift["employee_id"], set()).add(shift["start"])
    asking = {request["employee_id"] for request in requests if request["kind"] == "leave"}
    free = [person for person in staff if person["employee_id"] not in asking]
    desk = [person for person in free if person["role"] == "receptionist"]
    by_day = [each for each in desk if max(starts[each["employee_id"]]) < "12:00" and _is_full_time(each)]
    by_evening = [each for each in desk if starts[each["employee_id"]] <= {"15:00", "17:00"}]
    attendants = [person for person in free if person["role"] == "room_attendant"]
    for manager in by_day[:1]:
        yearly = float(manager["hourly_rate"]) * float(manager["contract_hours"]) * WEEKS_A_YEAR
        salary = round(yearly * _MANAGERS_EXTRA, -2)
        manager |= {"name": "Desk manager 01", "hourly_rate": None, "annual_salary": f"{salary:.0f}"}
    for student in sorted(by_evening, key=lambda person: float(person["contract_hours"]))[:1]:
        student |= {"name": "Student 01", "earliest_start": "15:00", "latest_end": "01:00"}
    for leaver in attendants[:1]:
        first_day = as_of + _LEAVES_AFTER + timedelta(days=1)
        newcomer = {
            "employee_id": f"{id_prefix}{len(staff) + 1:03}",
            "name": "Starter 01",
            "start_date": str(first_day),
        }
        staff.append(leaver | newcomer)
        leaver |= {"name": "Leaver 01", "end_date": str(as_of + _LEAVES_AFTER)}
    pl.DataFrame(staff, infer_schema_length=None).write_csv(data / "staff.csv")
    punches = [punch for shift in roster for punch in _punches(shift, as_of)]
    columns = ["Employee ID", "Date", "In Time", "Out Time"]
    pl.DataFrame(punches, dict.fromkeys(columns, pl.String), orient="row").write_csv(data / "roster.csv")


def _is_full_time(person: Row) -> bool:
    return bool(person["contract"] == "full_time")


def _punches(shift: Row, as_of: date) -> list[tuple[str, str, str, str | None]]:
    """The roster as a time clock would export it.

    People punch out for a meal. The export is made in the night, with the night's shifts still open.
    """
    who, day, start, end = shift["employee_id"], shift["date"], shift["start"], shift["end"]
    if day == str(as_of) and "03:00" < end < start:
        return [(who, day, start, None)]
    if not (unpaid := int(shift["break_minutes"])):
        return [(who, day, start, end)]
    meal = datetime.fromisoformat(f"{day}T{start}") + _MEAL_AFTER
    back = meal + timedelta(minutes=unpaid)
    return [(who, day, start, f"{meal:%H:%M}"), (who, f"{back:%Y-%m-%d}", f"{back:%H:%M}", end)]
