"""Each demo hotel's law, and the meal breaks that its manager gives under it."""

from datetime import datetime, timedelta
from pathlib import Path

import polars as pl

from flows.demo.hotels import DemoHotel
from flows.demo.manager import PAID_HOURS
from schemas.law.provisions import legal_rules
from schemas.settings.default_law import default_law
from schemas.settings.holidays import HolidaysSettings
from schemas.settings.working_time import break_due


def law_of(hotel: DemoHotel) -> str:
    return default_law(hotel.timezone, HolidaysSettings()) or "EU"


def lengthen_meals(data: Path, hotel: DemoHotel) -> None:
    """Rewrites the roster in `data` with the meals that the law asks for, and the same paid hours.

    Where that is a change, the manager has overlooked one person, so that there is a breach to show.
    """
    due = break_due(legal_rules(law_of(hotel), None)["required_breaks"].value, PAID_HOURS * 60)
    roster = pl.read_csv(data / "roster.csv")
    short = roster.filter(pl.col("break_minutes").is_between(1, due - 1))
    if short.is_empty():
        return
    overlooked = short.group_by("employee_id").len().sort("len", "employee_id")["employee_id"][0]
    rows = roster.to_dicts()
    for row in rows:
        if 0 < row["break_minutes"] < due and row["employee_id"] != overlooked:
            end = datetime.strptime(row["end"], "%H:%M") + timedelta(minutes=due - row["break_minutes"])
            row |= {"end": f"{end:%H:%M}", "break_minutes": due}
    pl.DataFrame(rows).write_csv(data / "roster.csv")
