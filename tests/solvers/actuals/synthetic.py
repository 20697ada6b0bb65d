"""Synthetic worked hours, from standards that are known and with none of innshift's arithmetic."""

import csv
from datetime import date, timedelta

import numpy as np

AS_OF = date(2017, 6, 4)  # a Sunday
ATTENDANTS = {"department": "housekeeping", "role": "room_attendant"}


def real_days(data, weeks=26):
    """H2's occupancy up to the as-of date."""
    with (data / "antonio" / "H2.daily.csv").open() as file:
        rows = [
            {**{name: int(row[name]) for name in list(row)[1:]}, "date": date.fromisoformat(row["date"])}
            for row in csv.DictReader(file)
        ]
    return [row for row in rows if 0 <= (AS_OF - row["date"]).days < 7 * weeks]


def made_up_days(weeks=26, rooms=226, seed=0):
    random, days, last_night = np.random.default_rng(seed), [], rooms // 2
    for back in reversed(range(7 * weeks)):
        staying = int(last_night * random.uniform(0.45, 0.85))
        tonight = max(int(rooms * random.uniform(0.5, 1)), staying)
        figures = {
            "rooms_occupied": tonight,
            "arrivals": tonight - staying,
            "departures": last_night - staying,
        }
        days.append({"date": AS_OF - timedelta(days=back), **figures})
        last_night = tonight
    return days


def attendant_hours(day, check_out=31.5, stay_over=20.5, rooms=226):
    """All of housekeeping, by docs/forecast.md: cleaning, its supervision, public areas and linen."""
    serviced = 0.93 * (day["rooms_occupied"] - day["arrivals"])
    cleaning = 1.25 * (day["departures"] * check_out + serviced * stay_over)
    return (cleaning * (1 + 1 / 12) + 2 * rooms + 2 * (day["departures"] + serviced)) / 60
