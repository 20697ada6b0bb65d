"""A small synthetic desk, with a minor and night work, lives through many nights under each law preset.

python benchmarks/small_hotel_laws.py FOLDER [--laws DE,FR] [--nights 30] [--time-limit 0.5]

It goes on from where it stopped in FOLDER. Each night's proposal is posted, and its first day is worked.
What was worked is judged by the tests' plain reading of each law, and by innshift's own record.
"""

import argparse
import pickle
import sys
import time
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import UTC, date, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from measure import verdict

from schemas.law.presets import preset_names

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.law.plain_breaks import faults_in_plan
from tests.law.plain_payroll import Day
from tests.law.plain_rules import ADULTS, AT_SEVENTEEN, breaches
from tests.solvers.desk import ROUND_THE_CLOCK, Desk

ZONE = ZoneInfo("Europe/Lisbon")
MONDAY = date(2027, 3, 8)  # the third week ends with Easter and a change of the clocks
MINOR = "Y"
SHIFTS = {**ROUND_THE_CLOCK, "day": ("09:00", "15:00"), "long": ("09:00", "20:00"), "bar": ("17:00", "23:00")}


@dataclass
class Lived:
    desk: Desk
    nights: int = 0
    seconds: float = 0
    days: dict[str, list[Day]] = field(default_factory=lambda: defaultdict(list))
    break_faults: list[tuple[str, date, str]] = field(default_factory=list)


def new_desk(folder: Path, law: str) -> Desk:
    """259 hours of work a week for five adults and a cheap minor, so that every limit is pressed."""
    # innshift's own five days and 48 hours would leave the law little to do. France has 48 of its own.
    rules = "rules.max_days_per_week = 6\n" + "rules.max_hours_per_week = 60\n" * (law != "FR")
    desk = Desk(folder, SHIFTS, f'law = "{law}"\npay.minimum_wage = 14\n{rules}', MONDAY, ZONE.key)
    desk.employs("ABCDE", 20, 35).employs(MINOR, 14, 20, birth_date="2009-12-01")
    days = range(70)
    return desk.needs(days, "00:00", "09:00").needs(days, "09:00", "22:00", 2).needs(days, "22:00", "24:00")


def live_a_night(lived: Lived, law: str, time_limit: float) -> None:
    desk, started, today = lived.desk, time.process_time(), lived.desk.date(lived.nights)
    desk.plan(first=lived.nights, time_limit=time_limit)
    worked = desk.tables["roster"].filter(plan="optimized", date=today)
    for person, start, end, hours in worked["employee_id", "starts_at", "ends_at", "paid_hours"].rows():
        span = start.astimezone(UTC), end.astimezone(UTC)
        unpaid = round((span[1] - span[0]) / timedelta(minutes=1) - hours * 60)
        lived.days[person].append(Day(today, (span,), unpaid))
        clock = (f"{at.astimezone(ZONE):%H:%M}" for at in span)
        desk.works(person, [lived.nights], *clock, break_minutes=unpaid)
    lived.break_faults += faults_in_plan(desk.rows, "optimized", law, ZONE, {MINOR: 17})
    lived.nights, lived.seconds = lived.nights + 1, lived.seconds + time.process_time() - started


def report(lived: Lived, law: str) -> bool:
    mondays = [MONDAY + timedelta(weeks=week) for week in range(lived.nights // 7)]
    found = [*map(str, dict.fromkeys(lived.break_faults))]
    for person, days in lived.days.items():
        limits = (AT_SEVENTEEN if person == MINOR else ADULTS)[law]
        found += (f"{person}: {each}" for each in breaches(days, limits, ZONE, mondays, usual_hours=35))
    on_record = lived.desk.records["recorded_violations"].drop_nulls("rule")
    found += (f"On record: {row}" for row in on_record["employee_id", "date", "rule", "detail"].rows())
    days = [day for own in lived.days.values() for day in own]
    at_night = sum(day.start.astimezone(ZONE).hour == 23 for day in days)
    print(
        f"{law}: {lived.nights} nights in {lived.seconds:.0f} s, {len(days)} shifts, {at_night} at night, "
        f"{len(lived.days[MINOR])} of the minor's, {sum(day.paid_minutes for day in days) / 60:.0f} h, "
        f"{len(found)} breaches: {verdict(not found)}",
        *found[:10],
        sep="\n  ",
        flush=True,
    )
    return not found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--laws", default=",".join(preset_names()))
    parser.add_argument("--nights", type=int, default=30, choices=range(1, 57), metavar="N")
    parser.add_argument("--time-limit", type=float, default=0.5, help="seconds for each solve")
    options, is_met = parser.parse_args(), True
    for law in options.laws.split(","):
        progress = options.folder / law / "lived.pickle"
        if progress.exists():
            lived = pickle.loads(progress.read_bytes())
        else:
            lived = Lived(new_desk(progress.parent, law))
        while lived.nights < options.nights:
            live_a_night(lived, law, options.time_limit)
            progress.with_suffix(".new").write_bytes(pickle.dumps(lived))
            progress.with_suffix(".new").replace(progress)
        is_met &= report(lived, law)
    sys.exit(not is_met)


if __name__ == "__main__":
    main()
