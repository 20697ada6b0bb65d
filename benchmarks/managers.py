"""Three managers live the same nights at one small, synthetic front desk, with default settings.

python benchmarks/managers.py FOLDER [--nights 30] [--manager posts]

`posts` posts every proposal. `picks` takes every other group of changes, refuses the rest, and swaps shifts
in the exported rota. `ignores` keeps a fixed week and sends only hours. innshift is driven by its commands,
in this process, and judged through its views by `plain_check`. A run that is stopped goes on where it was.
"""

import argparse
import csv
import pickle
import random
import shutil
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from pathlib import Path

import fastexcel
import xlsxwriter
from measure import verdict
from plain_check import Roster, Span, Views, hours_of, moved_days, unlawful, unworked
from typer.testing import CliRunner

from flows.cli import app

FIRST_NIGHT = date(2026, 3, 8)  # the clocks change three weeks later
DAY = timedelta(days=1)
STARTS = {"E": 7, "L": 15, "N": 23}
SETTINGS = '[hotels.h]\nrooms = 60\ntimezone = "Europe/Dublin"\n'
# The hourly rate, the contract hours, and the usual week from Monday.
STAFF = {
    "Ana": (16, 40, "EEEEE.."),
    "Ben": (16, 40, "..LLLLL"),
    "Cy": (17, 40, "NNNNN.."),
    "Dee": (15, 32, "LL...EE"),
    "Eli": (16, 16, ".....NN"),
    "Fay": (15, 24, "....EEL"),
    "Gil": (18, 0, "...L..."),
    "Hal": (14, 0, "....L.."),
}


def shift(letter: str, day: date) -> Span:
    start = datetime.combine(day, time(STARTS[letter]))
    return start, start + timedelta(hours=8)


def usual(day: date) -> Roster:
    letters = {who: week[day.weekday()] for who, (_, _, week) in STAFF.items()}
    return {(who, day): shift(letter, day) for who, letter in letters.items() if letter != "."}


def days(first: date, last: date) -> list[date]:
    return [first + number * DAY for number in range((last - first).days + 1)]


def demand(as_of: date) -> Iterator[list[object]]:
    """One person round the clock, and a second at busy times, which change five days before their date."""
    for day in days(FIRST_NIGHT - 27 * DAY, as_of + 21 * DAY):
        yield [day, "00:00", "24:00", "front_office", "receptionist", 1]
        for start, end in ("08:00", "12:00"), ("15:00", "20:00"):
            chance = random.Random(f"{day}{start}")
            is_busy, changes = chance.random() < (0.6 if day.weekday() > 3 else 0.15), chance.random() < 0.15
            if is_busy != (changes and day <= as_of + 5 * DAY):
                yield [day, start, end, "front_office", "receptionist", 1]


@dataclass
class Life:
    """What has really happened so far."""

    worked: Roster = field(default_factory=dict)
    wall: dict[tuple[str, date], Span | None] = field(default_factory=dict)  # as the manager has posted it
    sick: set[tuple[str, date]] = field(default_factory=set)
    counts: Counter[str] = field(default_factory=Counter)
    faults: list[tuple[str, str]] = field(default_factory=list)


class Night:
    """One day's work, the run after it, and what the manager then does."""

    def __init__(self, manager: str, folder: Path, as_of: date, life: Life) -> None:
        self.manager, self.folder, self.as_of, self.life = manager, folder, as_of, life
        self.chance, self.views = random.Random(str(as_of)), Views(folder / "warehouse.duckdb")
        self.is_clock_late = manager != "ignores" and (as_of - FIRST_NIGHT).days % 5 == 2

    def live(self) -> None:
        life = self.life
        if self.chance.random() < 0.3:
            who, first = self.chance.choice(list(STAFF)), self.as_of + self.chance.randrange(2) * DAY
            life.sick |= {(who, day) for day in days(first, first + self.chance.randrange(3) * DAY)}
        self.work()
        self.write_files()
        self.innshift("run", "--direct", "--as-of", self.as_of)
        proposal = self.views.proposal()
        life.counts.update({"shifts proposed": len(proposal), "posted days checked": len(self.coming_wall())})
        self.note("lawful", unlawful(proposal, life.worked, life.sick, self.as_of))
        self.note("worked", unworked(self.views, life.worked))
        self.note("posted", moved_days(self.views, self.coming_wall(), life.sick))
        life.counts["worked days checked"] += len(self.views.in_force("worked"))
        if act := MANAGERS[self.manager]:
            act(self)
            self.note("posted", moved_days(self.views, self.coming_wall(), life.sick))
            self.note("worked", unworked(self.views, life.worked))

    def note(self, kind: str, faults: Iterable[str]) -> None:
        self.life.faults += [(kind, f"{self.as_of}: {each}") for each in faults]

    def coming_wall(self) -> dict[tuple[str, date], Span | None]:
        return {key: span for key, span in self.life.wall.items() if key[1] > self.as_of}

    def work(self) -> None:
        """Someone who is off may be called in for whoever is sick, and some stay late."""
        life, today = self.life, self.as_of
        if today == FIRST_NIGHT:
            for day in days(today - 27 * DAY, today):
                life.worked |= {key: span for key, span in usual(day).items() if key not in life.sick}
            return
        posted = {key: span for key, span in life.wall.items() if span and key[1] == today}
        due = posted if life.wall else usual(today)
        life.worked |= {key: span for key, span in due.items() if key not in life.sick}
        for key, (start, end) in sorted(due.items()):
            if self.is_clock_late:  # nobody could know tonight of more work than was posted
                break
            if key in life.sick:
                free = (who for who in STAFF if (who, today) not in life.worked.keys() | life.sick)
                if rested := [who for who in free if self.is_rested(who, start)]:
                    life.worked[self.chance.choice(rested), today] = start, end
                    life.counts["called in"] += 1
            elif self.chance.random() < 0.1:
                life.worked[key] = start, end + timedelta(hours=self.chance.randint(1, 3))
                life.counts["stayed late"] += 1

    def is_rested(self, who: str, start: datetime) -> bool:
        last = self.life.worked.get((who, self.as_of - DAY))
        return last is None or start - last[1] >= timedelta(hours=11)

    def write_files(self) -> None:
        (self.folder / "innshift.toml").write_text(SETTINGS)
        last_punch = FIRST_NIGHT if self.manager == "ignores" else self.as_of - self.is_clock_late * DAY
        worked = sorted(self.life.worked.items())
        files = {
            "staff employee_id department role hourly_rate contract_hours": [
                [who, "front_office", "receptionist", rate, hours] for who, (rate, hours, _) in STAFF.items()
            ],
            "demand date start end department role required": list(demand(self.as_of)),
            "requests employee_id date kind": [[*key, "sick"] for key in sorted(self.life.sick)],
            "roster employee_id date start end break_minutes": [
                [*key, f"{start:%H:%M}", f"{end:%H:%M}", 0]
                for key, (start, end) in worked
                if key[1] <= last_punch
            ],
            "hours employee_id date hours": [
                [*key, hours_of(span)]
                for key, span in worked
                if self.manager == "ignores" and key[1] > last_punch
            ],
        }
        (self.folder / "data/h").mkdir(parents=True, exist_ok=True)
        for names, rows in files.items():
            kind, *header = names.split()
            with (self.folder / f"data/h/{kind}.csv").open("w", newline="") as file:
                csv.writer(file).writerows([header, *rows])

    def innshift(self, command: str, *flags: object, may_break_rules: bool = False) -> bool:
        """False where a posting was refused for the rules that it would break."""
        words = [command, str(self.folder), *map(str, flags)]
        outcome = CliRunner().invoke(app, words, catch_exceptions=False)
        if outcome.exit_code and not (may_break_rules and "hard rules" in " ".join(outcome.output.split())):
            sys.exit(f"{self.manager}, {self.as_of}: {' '.join(words)}\n{outcome.output}")
        if outcome.exit_code:
            print(outcome.output, end="")
        return not outcome.exit_code

    def put_up(self, roster: Roster, last: date) -> None:
        for day in days(self.as_of + DAY, last):
            for who in STAFF:
                was, self.life.wall[who, day] = self.life.wall.get((who, day), False), roster.get((who, day))
                self.life.counts["posted days changed by hand"] += was not in (False, roster.get((who, day)))


def post_all(night: Night, last: date | None = None) -> None:
    proposal, last = night.views.proposal(), last or night.as_of + 14 * DAY
    night.innshift("post", "--to", last)
    night.put_up(proposal, last)


def pick_and_swap(night: Night) -> None:
    views, last = night.views, night.as_of + 7 * DAY
    groups = views.rows("SELECT group_number, employee_id, date FROM proposed_changes")
    numbers = sorted({number for number, _, _ in groups})
    taken = [number for number in numbers if (number + night.as_of.day) % 2]
    flags = [word for each in numbers for word in ("--group" if each in taken else "--refuse", each)]
    proposal, roster = views.proposal(), views.in_force("posted") | views.in_force("assumed")
    chosen = {(who, day) for number, who, day in groups if number in taken}
    roster = {key: span for key, span in roster.items() if key not in chosen}
    roster |= {key: proposal[key] for key in chosen if key in proposal}
    if numbers and night.innshift("post", "--to", last, *flags, may_break_rules=True):
        night.put_up(roster, last)
        night.life.wall |= {key: roster.get(key) for key in chosen}
        night.life.counts.update({"groups taken": len(taken), "groups refused": len(numbers) - len(taken)})
    else:
        night.life.counts["choices of groups that broke a rule"] += bool(numbers)
        post_all(night, last)
    if night.as_of.day % 2:
        swap(night, last)


def swap(night: Night, last: date) -> None:
    """Two people who are well exchange one day, in the exported rota."""
    life, number = night.life, night.chance.randrange(7)
    day = night.as_of + (number + 1) * DAY
    well = [who for who in STAFF if life.sick.isdisjoint({(who, day), (who, day + DAY)})]
    one = night.chance.choice([who for who in well if life.wall[who, day]])
    other = night.chance.choice([who for who in well if life.wall[who, day] != life.wall[one, day]])
    sheet = fastexcel.read_excel(night.folder / "exports/rotas/roster-h.xlsx").load_sheet(0, header_row=None)
    lines = [list(line) for line in sheet.to_polars().rows()]
    first, second = (next(line for line in lines if line[0] == who) for who in (one, other))
    first[3 + number], second[3 + number] = second[3 + number], first[3 + number]
    with xlsxwriter.Workbook(night.folder / "edited.xlsx") as book:
        edited = book.add_worksheet()
        for row, cells in enumerate(lines):
            edited.write_row(row, 0, cells)
    if night.innshift("post", "--file", night.folder / "edited.xlsx", "--to", last, may_break_rules=True):
        life.wall[one, day], life.wall[other, day] = life.wall[other, day], life.wall[one, day]
        life.counts["swaps posted"] += 1
    else:
        life.counts["swaps that broke a rule"] += 1


MANAGERS: dict[str, Callable[[Night], None] | None] = {
    "posts": post_all,
    "picks": pick_and_swap,
    "ignores": None,
}
AIMS = {
    "posted": "No posted day moved by itself",
    "worked": "Nothing unworked was reported as worked",
    "lawful": "Every proposal was lawful after what was worked",
}


def lived(manager: str, folder: Path, nights: int) -> Life:
    """Each night is lived in a copy of the last one's folder, which takes its name once it is whole."""
    done, draft = max((int(path.name) for path in folder.glob("[0-9]*")), default=0), folder / "tonight"
    life = pickle.loads((folder / f"{done}/life.pickle").read_bytes()) if done else Life()
    for number in range(done, nights):
        shutil.rmtree(draft, ignore_errors=True)
        if number:
            shutil.copytree(folder / str(number), draft)
        draft.mkdir(parents=True, exist_ok=True)
        Night(manager, draft, FIRST_NIGHT + number * DAY, life).live()
        (draft / "life.pickle").write_bytes(pickle.dumps(life))
        draft.rename(folder / str(number + 1))
        print(f"{manager}, night {number + 1}: {len(life.faults)} faults so far", flush=True)
    return life


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--nights", type=int, default=30)
    parser.add_argument("--manager", action="append", choices=MANAGERS)
    options, faults = parser.parse_args(), 0
    for manager in options.manager or MANAGERS:
        life = lived(manager, options.folder / manager, options.nights)
        print(f"{manager}: {len(life.sick)} sick days, {dict(+life.counts)}")
        for kind, aim in AIMS.items():
            found = [text for each, text in life.faults if each == kind]
            print(f"  {aim}: {verdict(not found)}", *found[:10], sep="\n    ")
        faults += len(life.faults)
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
