"""The real city hotel H2, with a synthetic team, under each law preset.

python benchmarks/laws.py presets DATA [--laws DE,FR] [--repeats 1]
python benchmarks/laws.py nights DATA FOLDER [--nights 120] [--days 14] [--time-limit 5]

`nights` goes on from where it stopped in FOLDER. Rosters are judged by the tests' plain reading of each law.
"""

import argparse
import csv
import pickle
import shutil
import sys
import tempfile
from collections import defaultdict
from datetime import UTC, date, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from measure import innshift, verdict
from real_portfolio import ROOMS

from benchmarks.synthetic_team import add_synthetic_team
from schemas.law.presets import preset_names
from warehouse.reading import open_published

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.law.plain_breaks import faults_in_plan
from tests.law.plain_payroll import Day
from tests.law.plain_rules import ADULTS, breaches

ZONE = ZoneInfo("Europe/Lisbon")
AS_OF = date(2017, 6, 7)
# The team is sized in the quiet of February, so that the spring presses on every limit.
FIRST_NIGHT = date(2017, 2, 22)
# innshift's own five days and 48 hours would leave the law's averages nothing to do.
ONLY_THE_LAW = 'law = "DE"\nrules = { max_days_per_week = 6, max_hours_per_week = 60 }\n'


def write_settings(folder: Path, keys: str) -> None:
    hotel = f'[hotels.H2]\nrooms = {ROOMS["H2"]}\ntimezone = "{ZONE.key}"\n'
    (folder / "innshift.toml").write_text(f"synthetic = true\n{keys}{hotel}")


def write_hotel(folder: Path, data: Path, as_of: date) -> None:
    (folder / "data" / "H2").mkdir(parents=True)
    shutil.copyfile(data / "antonio" / "H2.csv.gz", folder / "data" / "H2" / "reservations.csv.gz")
    write_settings(folder, 'law = "none"\n')
    add_synthetic_team(folder, "H2", as_of)


def rows_of(folder: Path, query: str) -> list[tuple[Any, ...]]:
    with open_published(folder) as warehouse:
        return warehouse.execute(query).fetchall()


def days_worked(folder: Path, plan: str) -> dict[str, list[Day]]:
    with open_published(folder) as warehouse:
        rows = warehouse.execute(
            "SELECT employee_id, date, epoch(starts_at), epoch(ends_at), paid_hours "
            "FROM roster WHERE plan = ?",
            [plan],
        ).fetchall()
    days = defaultdict(list)
    for person, day, start, end, hours in rows:
        span = datetime.fromtimestamp(start, UTC), datetime.fromtimestamp(end, UTC)
        days[person].append(Day(day, (span,), round((end - start) / 60 - hours * 60)))
    return days


def unlawful(folder: Path, days: dict[str, list[Day]], law: str, first: date, last: date) -> list[str]:
    """In the whole weeks from `first` to `last`. Earlier weeks are taken to have had the contract's hours."""
    with (folder / "data" / "H2" / "staff.csv").open() as file:
        contracts = {row["employee_id"]: float(row["contract_hours"]) for row in csv.DictReader(file)}
    between = (first + timedelta(days=day) for day in range((last - first).days - 5))
    mondays = [day for day in between if day.weekday() == 0]
    return [
        f"{who}: {breach}"
        for who, own in days.items()
        for breach in breaches(own, ADULTS[law], ZONE, mondays, usual_hours=contracts.get(who, 40))
    ]


def presets(options: argparse.Namespace) -> bool:
    is_met, plain_seconds = True, 0.0
    with tempfile.TemporaryDirectory() as scratch:
        write_hotel(Path(scratch) / "hotel", options.data, AS_OF)
        # The first run fills the caches of compiled code, and is not counted.
        for number, law in enumerate(["none", "none", *options.laws.split(",")]):
            times = []
            for repeat in range(options.repeats if number else 1):
                folder = shutil.copytree(Path(scratch) / "hotel", Path(scratch) / f"{number}-{repeat}")
                write_settings(folder, f'law = "{law}"\npay.minimum_wage = 14\n')
                times.append(innshift("run", folder, "--as-of", AS_OF, "--direct").cpu_seconds)
            with open_published(folder) as warehouse:
                ((short, posts, cost),) = warehouse.execute(
                    "SELECT new_short_hours, new_headcount, new_cost FROM kpi_hotel"
                ).fetchall()
            figures = f"{law}: {min(times):.1f} s, {posts} posts for {cost:,.0f}, {short:.2f} h short"
            if law == "none":
                plain_seconds = min(times)
                print(figures if number else "Warmed up.")
                continue
            span = AS_OF + timedelta(days=1), AS_OF + timedelta(days=14)
            found = []
            for plan in ("optimized", "right_sized"):
                found += unlawful(folder, days_worked(folder, plan), law, *span)
                found += faults_in_plan(partial(rows_of, folder), plan, law, ZONE)
            is_good = short < 0.005 and min(times) <= 2 * plain_seconds and not found
            ratio = min(times) / plain_seconds
            print(
                f"{figures}, {ratio:.2f} times as long, {len(found)} breaches: {verdict(is_good)}", *found[:5]
            )
            is_met &= is_good
    return is_met


def nights(options: argparse.Namespace) -> bool:
    """Each night's first day is taken as worked."""
    folder, progress = options.folder, options.folder / "worked.pickle"
    if not folder.exists():
        write_hotel(folder, options.data, FIRST_NIGHT)
        write_settings(folder, f"{ONLY_THE_LAW}replanning.post_automatically = true\n")
    done, worked = pickle.loads(progress.read_bytes()) if progress.exists() else (0, defaultdict(list))
    for night in range(done, options.nights):
        as_of = FIRST_NIGHT + timedelta(days=night)
        run = innshift(
            "run",
            folder,
            "--as-of",
            as_of,
            "--days",
            options.days,
            "--time-limit",
            options.time_limit,
            "--direct",
        )
        for person, days in days_worked(folder, "optimized").items():
            worked[person] += [day for day in days if day.date == as_of + timedelta(days=1)]
        done = night + 1
        progress.write_bytes(pickle.dumps((done, worked)))
        print(f"Night {done}: {run}", flush=True)
    found = unlawful(
        folder, worked, "DE", FIRST_NIGHT + timedelta(days=1), FIRST_NIGHT + timedelta(days=done)
    )
    hardest = max(sum(day.paid_minutes for day in days) for days in worked.values()) / 60 / (done / 7)
    sundays = max(sum(day.date.weekday() == 6 for day in days) for days in worked.values())
    print(*found, f"At most {hardest:.1f} hours a week on average, and {sundays} Sundays worked.", sep="\n")
    print(f"{done} nights, {sum(map(len, worked.values())):,} shifts, lawful under DE: {verdict(not found)}")
    return not found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    for function in (presets, nights):
        command = commands.add_parser(function.__name__)
        command.set_defaults(run=function)
        command.add_argument("data", type=Path, help="the folder that holds antonio/")
        if function is presets:
            command.add_argument("--laws", default=",".join(preset_names()))
            command.add_argument("--repeats", type=int, default=1, help="the fastest run counts")
        else:
            command.add_argument("folder", type=Path)
            command.add_argument("--nights", type=int, default=120)
            command.add_argument("--days", type=int, default=14)
            command.add_argument("--time-limit", type=float, default=5, help="seconds for each solve")
    options = parser.parse_args()
    sys.exit(not options.run(options))


if __name__ == "__main__":
    main()
