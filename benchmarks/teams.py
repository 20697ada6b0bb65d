"""The engine through `innshift run`: a large team of people who differ, and least desk teams.

usage: teams.py DATA_FOLDER    (the folder that holds antonio/ and hour_profile.csv)
"""

import csv
import io
import math
import random
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

from measure import innshift, verdict

AS_OF = date(2017, 6, 7)  # a Wednesday
SETTINGS = """as_of = 2017-06-07
days = {days}
synthetic = true
[hotels.hotel]
rooms = 1000
timezone = "Europe/Lisbon"
law = "none"
[[departments.front_office.shifts]]
name = "desk"
starts = {starts}
hours = {hours}
breaks = [{{ minutes = 60, between_hours = [3, 6], every_minutes = 60, from_shift_hours = 8 }}]
"""
DESK_STARTS = [f"{hour:02}:00" for hour in (6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 22, 23)]
# Receptionist hours for each arrival, chosen to give teams near the three sizes.
DESK_SCALES = {10: 0.8, 36: 4.2, 136: 16.0}


def read(path):
    return list(csv.DictReader(io.StringIO(path.read_text())))


def write(folder, name, header, rows):
    path = folder / "data" / "hotel" / f"{name}.csv"
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def write_demand(folder, data, days, scale):
    """H2's real arrivals, spread over the hours of check-in."""
    arrivals = {row["date"]: int(row["arrivals"]) for row in read(data / "antonio" / "H2.daily.csv")}
    shares = [float(row["checkin_pct"]) / 100 for row in read(data / "hour_profile.csv")]
    dates = [str(AS_OF + timedelta(day + 1)) for day in range(days)]
    rows = [
        (day, f"{hour:02}:00", f"{hour + 1:02}:00", "front_office", "receptionist", math.ceil(people))
        for day in dates
        for hour, share in enumerate(shares)
        if (people := arrivals[day] * share * scale / 2)
    ]
    write(folder, "demand", "date start end department role required", rows)


def write_people(folder, count, days):
    chance, staff, requests = random.Random(1), [], []
    for number in range(count):
        person = f"E{number:02}"
        hours = chance.choice([40, 40, 40, 32, 24, 16, 0])
        staff.append((person, "front_office", "receptionist", round(chance.uniform(14, 24), 2), hours))
        first = chance.randrange(days)
        leave = range(first, min(days, first + chance.choice([0, 0, 1, 2, 5])))
        wished = [day for day in chance.sample(range(days), 3) if day not in leave]
        for kind, chosen in (("leave", leave), ("day_off", wished)):
            requests += [(person, AS_OF + timedelta(day + 1), kind) for day in chosen]
    write(folder, "staff", "employee_id department role hourly_rate contract_hours", staff)
    write(folder, "requests", "employee_id date kind", requests)


def solve(folder, plan, days, starts, hours):
    (folder / "innshift.toml").write_text(SETTINGS.format(days=days, starts=starts, hours=hours))
    innshift("run", folder, "--direct", "--time-limit", 30)
    query = f"""select status, gap, seconds, method, headcount, short_hours
        from solves join plan_totals using (hotel_id, department, plan) where plan = '{plan}'"""
    (row,) = csv.DictReader(io.StringIO(innshift("sql", folder, query).output))
    gap, seconds = float(row["gap"]), float(row["seconds"])
    text = f"{row['headcount']} people, {row['status']}, gap {gap:.2%}, {seconds:.1f} s"
    return row["status"], gap, seconds, f"{text}, {float(row['short_hours']):.0f} h short ({row['method']})"


def main(data):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "people"
        write_demand(folder, data, 28, 6.0)
        write_people(folder, 60, 28)
        starts = ["06:00", "08:00", "11:00", "14:00", "17:00", "22:00"]
        _, gap, seconds, text = solve(folder, "optimized", 28, starts, [5, 9])
        print(f"Own rates, leave and wishes, 28 days: {text}: {verdict(gap <= 0.01 and seconds <= 30)}")
        for size, scale in DESK_SCALES.items():
            folder = Path(scratch) / str(size)
            write_demand(folder, data, 7, scale)
            status, _, seconds, text = solve(folder, "right_sized", 7, DESK_STARTS, [9])
            print(f"Least desk team of about {size}: {text}: {verdict(status == 'optimal' and seconds <= 5)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
