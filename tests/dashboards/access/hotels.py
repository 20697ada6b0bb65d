"""Two small synthetic hotels. All that is the south's own has `zanzi` in it, or its rate of 77.77."""

from datetime import date, timedelta

from typer.testing import CliRunner

from flows.cli import app

WEEK = [date(2027, 1, 4) + timedelta(days=day) for day in range(7)]
SETTINGS = """
as_of = 2027-01-03
days = 7
synthetic = true
timezone = "Europe/Lisbon"
law = "none"
rooms = 12
[hotels.north]
name = "Northgate"
[hotels.zanzi]
name = "Zanzibar"
"""
JOBS = {"H": "housekeeping,room_attendant", "F": "front_office,receptionist"}


def write_hotels(folder):
    """Each has H and F, who work 07:00 to 15:00 from Monday to Friday. H is sick on Tuesday."""
    for hotel, rate in (("north", 14.25), ("zanzi", 77.77)):
        files = {
            "staff": ["employee_id,name,department,role,hourly_rate,contract_hours"]
            + [f"{hotel}{key},{key}ilde of {hotel},{job},{rate},40" for key, job in JOBS.items()],
            "occupancy": ["date,rooms_occupied,arrivals,departures"]
            + [f"{day - timedelta(days=back)},10,4,4" for back in (7, 0) for day in WEEK],
            "roster": ["employee_id,date,start,end"]
            + [f"{hotel}{key},{day},07:00,15:00" for key in JOBS for day in WEEK[:5]],
            "requests": ["employee_id,date,kind", f"{hotel}H,{WEEK[1]},sick"],
            "hours": ["date,department,role,hours"]
            + [f"{day - timedelta(days=7)},{job},9" for job in JOBS.values() for day in WEEK],
            "budget": ["month,department,cost", "2027-01,housekeeping,6200"],
        }
        (folder / "data" / hotel).mkdir(parents=True)
        for name, lines in files.items():
            (folder / "data" / hotel / f"{name}.csv").write_text("\n".join(lines))
    (folder / "innshift.toml").write_text(SETTINGS)
    return folder


def innshift(name, folder, *flags, exit_code=0):
    result = CliRunner().invoke(app, [name, str(folder), *flags], catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result
