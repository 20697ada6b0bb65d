"""A front desk written as a hotel would write it, run by the command line and read through the views."""

import csv
import re
from dataclasses import replace
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import polars as pl
from typer.testing import CliRunner

from flows.cli import app
from schemas.horizon import Horizon
from schemas.results.records import RECORD_TABLES
from solvers.hotel import plan_hotel
from warehouse.portfolio import load_settings
from warehouse.readers import read_hotel
from warehouse.reading import open_published

MON, TUE, WED, THU, FRI, SAT, SUN = WEEK = range(7)
WEEKDAYS = range(5)
PLANS = ("current", "optimized", "right_sized")
NIGHT = {"night": ("23:00", "07:00")}
ROUND_THE_CLOCK = {"early": ("07:00", "15:00"), "late": ("15:00", "23:00"), **NIGHT}
DAY = {"day": ("08:00", "16:00")}


class Desk:
    """Days count from `monday`, which is the first planned day unless a run says otherwise."""

    def __init__(self, folder, shifts=DAY, settings="", monday=date(2027, 1, 4), timezone="Europe/Lisbon"):
        self.folder, self.shifts, self.settings = folder, shifts, settings
        self.monday, self.timezone = monday, timezone
        self.files, self.tables, self.issues, self.posted = {}, None, (), None
        self.workings = RECORD_TABLES["recorded_workings"].frame()

    def date(self, day):
        return self.monday + timedelta(days=day)

    def at(self, day, hour):
        return datetime(*self.date(day).timetuple()[:3], hour, tzinfo=ZoneInfo(self.timezone))

    def add(self, file, days=(None,), **cells):
        for day in days:
            self.files.setdefault(file, []).append(
                cells if day is None else {"date": self.date(day), **cells}
            )
        return self

    def employs(self, people, rate=20, hours=0, role="receptionist", **columns):
        for person in people:
            terms = {"hourly_rate": rate, "contract_hours": hours, **columns}
            self.add("staff", employee_id=person, department="front_office", role=role, **terms)
        return self

    def needs(self, days, start="08:00", end="16:00", people=1, role="receptionist", **columns):
        place = {"department": "front_office", "role": role}
        return self.add("demand", days, start=start, end=end, required=people, **place, **columns)

    def works(self, people, days, start="08:00", end="16:00", **columns):
        for person in people:
            self.add("roster", days, employee_id=person, start=start, end=end, **columns)
        return self

    def asks(self, person, kind, days, shift=""):
        return self.add("requests", days, employee_id=person, kind=kind, shift=shift)

    def write(self, hotel="H"):
        (self.folder / "data" / hotel).mkdir(parents=True, exist_ok=True)
        for kind, rows in self.files.items():
            with (self.folder / "data" / hotel / f"{kind}.csv").open("w", newline="") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
                writer.writeheader()
                writer.writerows(rows)
        shifts = "".join(
            f'[[departments.front_office.shifts]]\nname = "{name}"\nstart = "{start}"\nend = "{end}"\n'
            + "".join(f"{line}\n" for line in more)
            for name, (start, end, *more) in self.shifts.items()
        )
        hotels = "".join(f"[hotels.{path.name}]\n" for path in sorted((self.folder / "data").iterdir()))
        head = f'rooms = 20\ntimezone = "{self.timezone}"\n{self.no_law(self.settings)}'
        (self.folder / "innshift.toml").write_text(f"{head}{self.settings}\n{shifts}{hotels}")

    @staticmethod
    def no_law(settings):
        """A test has no preset unless it names one."""
        return "" if re.search(r"(?m)^\s*law\b", settings) else 'law = "none"\n'

    def command(self, name, *flags, first=MON, exit_code=0):
        self.write()
        arguments = [name, self.folder, "--as-of", self.date(first - 1), *flags]
        outcome = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert outcome.exit_code == exit_code, outcome.output
        self.output = " ".join(outcome.output.split())
        return self

    def run(self, *flags, days=7, **keys):
        return self.command("run", "--direct", "--days", days, *flags, **keys)

    def plan(self, days=7, first=MON, time_limit=10, **options):
        """Like `run`, but in this process and with no warehouse. Earlier plans count as posted."""
        self.write()
        hotel = load_settings(self.folder).hotels["H"].model_copy(update={"as_of": self.date(first - 1)})
        horizon = Horizon(self.date(first - 1), days, self.timezone)
        result = plan_hotel(
            replace(read_hotel(self.folder, "H", hotel), workings=self.workings),
            hotel,
            horizon,
            posted=self.posted,
            time_limit=time_limit,
            **options,
        )
        self.tables, self.issues, self.records = result.tables, result.issues, result.records
        self.workings = pl.concat([self.workings, self.records["recorded_workings"]]).unique(
            "name", keep="last"
        )
        dates = pl.date_range(horizon.first, horizon.last, eager=True).to_frame("date")
        keys = ["department", "plan", "employee_id"]
        posted = self.tables["team"].filter(plan="optimized").select(keys).join(dates, how="cross")
        posted = posted.join(self.tables["roster"], on=[*keys, "date"], how="left")
        breaks = self.tables["breaks"].sort("starts_at").group_by(*keys, "date").agg(break_starts="starts_at")
        posted = posted.join(breaks, on=[*keys, "date"], how="left")
        earlier = [] if self.posted is None else [self.posted.filter(pl.col("date") < horizon.first)]
        self.posted = pl.concat([*earlier, posted], how="diagonal")
        return self

    def rows(self, sql):
        if self.tables:
            return pl.SQLContext(self.tables).execute(sql, eager=True).rows()
        with open_published(self.folder) as warehouse:
            return warehouse.execute(sql).fetchall()

    def totals(self, column):
        """A column of `plan_totals` for current, optimized and right_sized, summed over the roles."""
        plans = self.rows(f"SELECT plan, {column} FROM plan_totals")
        parts = [[value for plan, value in plans if plan == name] for name in PLANS]
        return tuple(None if not values or None in values else sum(values) for values in parts)

    def parts(self):
        """The parts of the saving that are not zero."""
        return {part: amount for part, amount in self.rows("SELECT part, amount FROM saving_parts") if amount}

    def value(self, sql):
        [(value,)] = self.rows(sql)
        return value

    def kpi(self, columns):
        [row] = self.rows(f"SELECT {columns} FROM kpi_hotel")
        return row if len(row) > 1 else row[0]

    def roster(self, plan="optimized"):
        """As a set of (person, day, shift)."""
        rows = self.rows(f"SELECT employee_id, date, shift FROM roster WHERE plan = '{plan}'")
        return {(person, (when - self.monday).days, shift) for person, when, shift in rows}

    def warnings(self):
        return " ".join(map(str, self.issues))
