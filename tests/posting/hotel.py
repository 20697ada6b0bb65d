"""A front desk that lives through nights and postings, by the command line, in this process."""

from datetime import timedelta

import fastexcel
import xlsxwriter
from icalendar import Calendar
from typer.testing import CliRunner

from flows.cli import app
from tests.solvers.desk import Desk
from warehouse.reading import open_published


class PostingDesk(Desk):
    def night(self, first=0, days=7, **keys):
        return self.run(first=first, days=days, **keys)

    def innshift(self, name, *flags, exit_code=0):
        outcome = CliRunner().invoke(app, [name, str(self.folder), *map(str, flags)], catch_exceptions=False)
        assert outcome.exit_code == exit_code, outcome.output
        self.output = " ".join(outcome.output.split())
        return self

    def post(self, *flags, **keys):
        return self.innshift("post", *flags, **keys)

    def days(self, sql):
        """Rows whose second column is a date, with it as a day from Monday."""
        with open_published(self.folder) as warehouse:
            rows = warehouse.execute(sql).fetchall()
        return {(who, (when - self.monday).days, *more) for who, when, *more in rows}

    def in_force(self, source):
        return self.days(f"SELECT employee_id, date FROM roster_in_force WHERE source = '{source}'")

    def rota(self, status):
        return self.days(
            f"SELECT employee_id, date FROM rota WHERE status = '{status}' AND shift IS NOT NULL"
        )

    def suggestions(self):
        return self.days("SELECT employee_id, date FROM roster_changes")

    def calendar(self, person):
        content = (self.folder / "exports/calendars/H" / f"{person}.ics").read_bytes()
        events = Calendar.from_ical(content).walk("VEVENT")
        return {(event.start.date() - self.monday) // timedelta(1): str(event["status"]) for event in events}

    def edited_rota(self, path, **cells):
        """The exported rota with cells such as A2="OFF" rewritten: a person, and a day of the rota."""
        sheet = fastexcel.read_excel(self.folder / "exports/rotas/roster-H.xlsx").load_sheet(
            0, header_row=None
        )
        lines = list(map(list, sheet.to_polars().rows()))
        for name, text in cells.items():
            next(line for line in lines if line[0] == name[0])[3 + int(name[1:])] = text
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for row, cells in enumerate(lines):
                sheet.write_row(row, 0, cells)
        return path


def line(person, days):
    return {(person, day) for day in days}
