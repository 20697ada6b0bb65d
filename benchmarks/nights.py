"""Nights in a row on one warehouse of synthetic hotels. Each night's first day is taken as worked.

python benchmarks/nights.py [--nights 30] [--hotels N]
"""

import argparse
import csv
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from measure import innshift, verdict

from flows.demo import AS_OF, write_demo
from warehouse.reading import open_published

# The documented default rules, which the demo keeps. They are judged here with none of innshift's code.
LEAST_REST = timedelta(hours=11)
MOST_DAYS_IN_A_ROW = 6
MOST_DAYS_A_WEEK = 5
MOST_HOURS_A_WEEK = 48


class Shift(NamedTuple):
    start: datetime
    end: datetime
    paid_hours: float


Person = tuple[str, str]  # hotel and employee
Roster = dict[tuple[Person, date], Shift]


def posted_roster(folder: Path) -> Roster:
    with open_published(folder) as warehouse:
        rows = warehouse.execute(
            "SELECT hotel_id, employee_id, date, epoch(starts_at), epoch(ends_at), paid_hours "
            "FROM roster WHERE plan = 'optimized'"
        ).fetchall()
    return {
        ((hotel, employee), day): Shift(
            datetime.fromtimestamp(start, UTC), datetime.fromtimestamp(end, UTC), hours
        )
        for hotel, employee, day, start, end, hours in rows
    }


def file_rows(folder: Path, name: str) -> Iterator[tuple[Person, dict[str, str]]]:
    for path in folder.glob(f"data/*/{name}.csv"):
        with path.open() as file:
            yield from (((path.parent.name, row["employee_id"]), row) for row in csv.DictReader(file))


def worked_before(folder: Path) -> Roster:
    with open_published(folder) as warehouse:
        zones = dict(warehouse.execute("SELECT hotel_id, timezone FROM hotels").fetchall())
    roster = {}
    for person, row in file_rows(folder, "roster"):
        start, end = (
            datetime.fromisoformat(f"{row['date']}T{row[edge]}").replace(tzinfo=ZoneInfo(zones[person[0]]))
            for edge in ("start", "end")
        )
        start, end = start.astimezone(UTC), (end + timedelta(days=end <= start)).astimezone(UTC)
        hours = (end - start) / timedelta(hours=1) - int(row["break_minutes"]) / 60
        roster[person, date.fromisoformat(row["date"])] = Shift(start, end, hours)
    return roster


def breaches(
    roster: Roster, most_hours: dict[Person, float], leave: set[tuple[Person, date]]
) -> Iterator[str]:
    days_of = defaultdict(list)
    days, hours = Counter(), Counter()
    for (person, day), shift in sorted(roster.items()):
        days_of[person].append(day)
        week = person, day - timedelta(days=day.weekday())
        days[week] += 1
        hours[week] += shift.paid_hours
        if (person, day) in leave:
            yield f"{person} works on leave on {day}"
        if all((person, day - timedelta(days=back + 1)) in roster for back in range(MOST_DAYS_IN_A_ROW)):
            yield f"{person} works too many days in a row by {day}"
    for person, worked in days_of.items():
        for earlier, later in pairwise(worked):
            if roster[person, later].start - roster[person, earlier].end < LEAST_REST:
                yield f"{person} has too little rest before {later}"
    for person, monday in days:
        if days[person, monday] > MOST_DAYS_A_WEEK or hours[person, monday] > most_hours[person] + 1e-6:
            yield f"{person} works too much in the week of {monday}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nights", type=int, default=30)
    parser.add_argument("--hotels", type=int, help="varied hotels in place of the demo's three")
    parser.add_argument("--direct", action="store_true", help="without Prefect")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the portfolio")
    options = parser.parse_args()
    seconds, posted, moved, added = [], 0, 0, 0
    joined: Roster = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        write_demo(folder, options.hotels)
        settings = folder / "innshift.toml"
        settings.write_text(f"replanning.post_automatically = true\n{settings.read_text()}")
        for night in range(options.nights):
            as_of = AS_OF + timedelta(days=night)
            run = innshift("run", folder, "--as-of", as_of, *["--direct"] * options.direct)
            tonight = posted_roster(folder)
            before = {key: shift for key, shift in joined.items() if key[1] > as_of}
            last_posted = max((day for _, day in before), default=as_of)
            changes = sum(tonight.get(key) != shift for key, shift in before.items())
            added += sum(key not in before and key[1] <= last_posted for key in tonight)
            posted, moved = posted + len(before), moved + changes
            joined = {key: shift for key, shift in joined.items() if key[1] <= as_of} | tonight
            seconds.append(run.seconds)
            megabytes = (folder / "warehouse.duckdb").stat().st_size / 1e6
            print(f"Night {night + 1}: {run}, {megabytes:.0f} MB, {changes} of {len(before)} shifts moved")
        most_hours = {
            person: float(row["max_hours"] or MOST_HOURS_A_WEEK) for person, row in file_rows(folder, "staff")
        }
        leave = {
            (person, date.fromisoformat(row["date"]))
            for person, row in file_rows(folder, "requests")
            if row["kind"] == "leave"
        }
        found = list(breaches(worked_before(folder) | joined, most_hours, leave))
    print(*found, sep="\n")
    print(f"The joined rosters, {len(joined):,} shifts, are lawful: {verdict(not found)}")
    ratio = seconds[-1] / seconds[min(1, len(seconds) - 1)]
    print(f"The last night takes at most 1.5 times as long as night 2 ({ratio:.2f}): {verdict(ratio <= 1.5)}")
    print(f"Posted shifts moved or dropped from one night to the next: {moved / max(posted, 1):.2%}")
    print(f"Shifts added on posted days off, as a share of posted shifts: {added / max(posted, 1):.2%}")
    sys.exit(bool(found) or ratio > 1.5)


if __name__ == "__main__":
    main()
