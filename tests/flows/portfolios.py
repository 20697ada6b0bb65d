"""A tiny portfolio whose figures can be worked out by hand, and ways to run it and look at it."""

from datetime import date, timedelta

from typer.testing import CliRunner

from flows.cli import app
from warehouse.reading import open_published

AS_OF = date(2027, 1, 3)  # a Sunday

SETTINGS = """
as_of = 2027-01-03
days = 7
rooms = 20
timezone = "Europe/Lisbon"
law = "none"

[[departments.front_office.shifts]]
name = "day"
start = "08:00"
end = "16:00"

[operations]
"""

# One receptionist is needed from 08:00 to 16:00, Monday to Friday: 40 h. Two people on 40 h contracts
# at 20 an hour cost 1,600. One post covers it, for 800.
OLD_COST, NEW_COST = 1600, 800


def write_portfolio(folder, hotels=("A",), operations=""):
    for hotel in hotels:
        write_hotel(folder, hotel)
    tables = "".join(f'[hotels."{hotel}"]\n' for hotel in hotels)
    (folder / "innshift.toml").write_text(f"{SETTINGS}{operations}\n{tables}")
    return folder


def write_hotel(folder, hotel, rate=20):
    weekdays = [AS_OF + timedelta(days=day) for day in range(1, 6)]
    files = {
        "staff": ["employee_id,department,role,hourly_rate,contract_hours"]
        + [f"{person},front_office,receptionist,{rate},40" for person in ("E1", "E2")],
        "demand": ["date,start,end,department,role,required"]
        + [f"{day},08:00,16:00,front_office,receptionist,1" for day in weekdays],
        "roster": ["employee_id,date,start,end"]
        + [f"{person},{day},08:00,16:00" for day in weekdays for person in ("E1", "E2")],
    }
    (folder / "data" / hotel).mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        (folder / "data" / hotel / f"{name}.csv").write_text("\n".join(lines) + "\n")


def spoil(folder, hotel):
    (folder / "data" / hotel / "requests.csv").write_text("employee_id,date,kind\nE999,2027-01-05,leave\n")


def run(folder, *flags):
    """`innshift run --direct` in this process, whose workers stay warm from test to test."""
    return CliRunner().invoke(app, ["run", str(folder), "--direct", *map(str, flags)], catch_exceptions=False)


def query(folder, sql):
    with open_published(folder) as warehouse:
        return warehouse.execute(sql).fetchall()


def old_costs(folder):
    return dict(query(folder, "SELECT hotel_id, old_cost FROM kpi_hotel"))
