"""The synthetic portfolio that a release is recorded on. It puts rows in every stored table."""

import subprocess
import sys
from datetime import date, timedelta

NIGHTS = (date(2027, 1, 4), date(2027, 1, 5), date(2027, 1, 6))  # Monday to Wednesday
# Who is pinned to the desk's one shift from 6 January on. No solve would choose this order of itself.
PINNED = "CCABBCABACBAAC"
STAFF = "employee_id,department,role,hourly_rate,contract_hours"
DEMAND = "date,start,end,department,role,required"
ROSTER = "employee_id,date,start,end"

SETTINGS = """\
rooms = 10
timezone = "Europe/Lisbon"
synthetic = true
days = 7
operations.workers = 1

[[departments.front_office.shifts]]
name = "day"
start = "08:00"
end = "16:00"
breaks = [{ minutes = 15, paid = true, between = ["12:00", "12:15"] }]

[[departments.engineering.shifts]]
name = "early"
start = "07:00"
end = "15:00"

[pools.town]
hotels = ["north", "south"]
travel_minutes = 30
transfer_cost = 5

[hotels.desk]    # planned from a demand file
[hotels.inn]     # planned from its occupancy
[hotels.north]   # has idle hours

[hotels.south]   # is short of people
agencies = [{ name = "temps", roles = ["receptionist"], hourly_rate = 28, max_people_per_day = 1 }]
"""


def days(first, count):
    """Counted from 5 January."""
    return [NIGHTS[1] + timedelta(days=first + day) for day in range(count)]


def reception(people):
    return [DEMAND, *(f"{day},08:00,16:00,front_office,receptionist,{people}" for day in days(0, 29))]


def desk():
    pins = zip(PINNED, days(1, len(PINNED)), strict=True)
    return {
        "staff": [STAFF, *(f"{person},front_office,receptionist,20,40" for person in "ABC")],
        "demand": reception(1),
        "requests": ["employee_id,date,kind,shift", *(f"{person},{day},pin,day" for person, day in pins)],
    }


def inn():
    return {
        "staff": [STAFF, "T1,engineering,technician,20,40", "T2,engineering,technician,22,40"],
        "occupancy": ["date,rooms_occupied,arrivals,departures,room_revenue"]
        + [f"{day},6,2,2,600" for day in days(-400, 430)],
        "reservations": ["reservation_id,arrival,departure,booked_on", "R1,2027-03-01,2027-03-04,2026-12-01"],
        "roster": [ROSTER]
        + [f"T1,{day},07:00,15:00" for day in days(-15, 28) if day.weekday() < 6]
        + [f"T2,{day},07:00,15:00" for day in days(-15, 28) if day.weekday() > 1],
        "hours": ["date,department,role,hours,cost"]
        + [f"{day},engineering,technician,8,168" for day in days(-71, 56)],
        "budget": ["month,department,cost,hours", "2027-01,engineering,7000,340"],
        "work_orders": ["work_order_id,date,minutes", "W1,2027-01-08,90"],
    }


def north():
    weekdays = [day for day in days(-15, 28) if day.weekday() < 5]
    return {
        "staff": [
            f"{STAFF},other_hotels",
            "P,front_office,receptionist,20,40,south",
            "Q,front_office,receptionist,20,40,",
            "R,front_office,receptionist,20,40,",
            "U,front_office,receptionist,30,0,",
        ],
        "demand": reception(1),
        "roster": [ROSTER, *(f"{person},{day},08:00,16:00" for person in "PQRU" for day in weekdays)],
    }


def south():
    return {"staff": [STAFF, "S,front_office,receptionist,20,40"], "demand": reception(3)}


def write_portfolio(folder):
    for hotel in (desk, inn, north, south):
        data = folder / "data" / hotel.__name__
        data.mkdir(parents=True)
        for kind, lines in hotel().items():
            (data / f"{kind}.csv").write_text("\n".join(lines) + "\n")
    (folder / "innshift.toml").write_text(SETTINGS)
    (folder / "wage-rise.toml").write_text("pay.wage_factor = 1.1\n")


def fill_warehouse(folder):
    def innshift(command, *flags):
        arguments = [sys.executable, "-m", "flows", command, ".", "--direct", *map(str, flags)]
        subprocess.run(arguments, cwd=folder, check=True)

    *earlier, last = NIGHTS
    for night in earlier:
        innshift("run", "--as-of", night)
    # Only the warehouse now knows the pinned order. The leave changes the inn's posted roster.
    (folder / "data/desk/requests.csv").unlink()
    (folder / "data/inn/requests.csv").write_text(
        "employee_id,date,kind\nT1,2027-01-07,leave\nT2,2027-01-07,leave\n"
    )
    innshift("run", "--as-of", last)
    innshift("run", "--as-of", last, "--scenario", "wage-rise.toml")
    innshift("size", "--hotel", "inn", "--as-of", last, "--time-limit", 1)
    innshift("advise", "--hotel", "north", "--as-of", last)
    week = ("--hotel", "inn", "--from", "2026-12-07", "--to", "2026-12-13")
    innshift("backtest", *week)
    innshift("backtest", *week, "--fixed-team", "--quantile", 0.5, "--replan-every", 7)
