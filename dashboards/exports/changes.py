"""The manager's workbook: the changes to today's roster, and the two rosters in one grid.

It shows money, so it is not part of the rota for the wall.
"""

import io
from functools import cache
from typing import Any

import xlsxwriter

from dashboards.exports.names import sheet_names
from dashboards.exports.workbook import write_text
from dashboards.proposal import Proposal, day_text
from dashboards.wording import period, sentence, words

_LIST = "Changes"
_COLUMNS = {"Department": 16, "Group": 7, "Gain": 36, "Saving": 11, "Hours covered": 9}
_DAY_COLUMNS = {"Employee ID": 12, "Name": 20, "Day": 11, "Today": 14, "Proposed": 14}
_HEADER_ROW = 3
_HEADER = {"bold": True, "bg_color": "#e9edf1"}


def changes_workbook(proposal: Proposal) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": "Proposed changes", "created": proposal.rota.hotel.planned_at})
        writer = _ChangesWriter(workbook, proposal)
        writer.groups(workbook.add_worksheet(_LIST))
        for department, name in sheet_names(proposal.groups, [_LIST]).items():
            writer.grid(workbook.add_worksheet(name), department)
    return file.getvalue()


class _ChangesWriter:
    def __init__(self, workbook: Any, proposal: Proposal) -> None:
        self.proposal, self.hotel = proposal, proposal.rota.hotel
        plain = {"font_size": 10, "valign": "top", "text_wrap": True}
        self.style = cache(lambda **options: workbook.add_format({**plain, **options}))

    def _begin(self, sheet: Any, title: str, key: str, frozen_columns: int) -> None:
        hotel = self.hotel
        when = period(hotel.first_date, hotel.last_date) + " · synthetic data" * hotel.synthetic
        for row, (text, size) in enumerate([(f"{title} · {hotel.name}", 18), (when, 12), (key, 10)]):
            write_text(sheet, row, 0, text, self.style(font_size=size, bold=row == 0, text_wrap=False))
        sheet.hide_gridlines(2)
        sheet.freeze_panes(_HEADER_ROW + 1, frozen_columns)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(_HEADER_ROW)

    def groups(self, sheet: Any) -> None:
        currency = self.hotel.currency
        key = (
            f"Each group is lawful by itself, and its gain is for taking it alone. Savings are in {currency}."
        )
        self._begin(sheet, "Changes to today's roster", key, 0)
        for column, (header, width) in enumerate({**_COLUMNS, **_DAY_COLUMNS}.items()):
            sheet.set_column(column, column, width)
            write_text(sheet, _HEADER_ROW, column, header, self.style(**_HEADER))
        row = _HEADER_ROW
        for department, groups in self.proposal.groups.items():
            for group in groups:
                gain = " ".join([f"{sentence(', '.join(group.gains(currency)))}.", *group.conditions])
                # The gain stands on the group's first row alone, so that a column's sum is right.
                totals = [gain, group.facts["saving"], group.facts["covered_hours"]]
                days: list[list[Any]] = [
                    [
                        each.member.id,
                        each.who if each.member.comes_from else each.member.facts["name"],
                        each.day,
                        each.old,
                        each.new,
                    ]
                    for each in group.days
                ]
                for place, day in enumerate(days or [[None] * len(_DAY_COLUMNS)]):
                    row += 1
                    figures = [None] * len(totals) if place else totals
                    self._row(sheet, row, [words(department), group.number, *figures, *day], int(not place))

    def _row(self, sheet: Any, row: int, cells: list[Any], top: int) -> None:
        for column, (header, cell) in enumerate(zip({**_COLUMNS, **_DAY_COLUMNS}, cells, strict=True)):
            form = {"Saving": "#,##0.00", "Hours covered": "0.0", "Day": "ddd d mmm"}.get(header, "General")
            style = self.style(top=top, num_format=form, align="right" if header == "Saving" else "left")
            if isinstance(cell, str):
                write_text(sheet, row, column, cell, style)
            else:
                sheet.write(row, column, cell, style)

    def grid(self, sheet: Any, department: str) -> None:
        rota, changed = self.proposal.rota, self.proposal.changed_days(department)
        self._begin(sheet, words(department), "The proposal. A shaded day differs from today's roster.", 1)
        box = {"border": 1, "border_color": "#b8c1ca"}
        sheet.set_column(0, 0, 22)
        sheet.set_column(1, len(rota.days), 15)
        write_text(sheet, _HEADER_ROW, 0, "Name", self.style(**box, **_HEADER))
        for column, day in enumerate(rota.days, 1):
            style = self.style(**box, **_HEADER, num_format="ddd d mmm", align="center")
            sheet.write_datetime(_HEADER_ROW, column, day, style)
        for row, member in enumerate(rota.departments.get(department, ()), _HEADER_ROW + 1):
            write_text(sheet, row, 0, member.name, self.style(**box, bold=True))
            for column, day in enumerate(rota.days, 1):
                text, look = day_text(member, day), dict[str, str]()
                if change := changed.get((member.id, day)):
                    text = f"{change.new}\nwas {change.old}\ngroup {change.group}"
                    look = {"bg_color": "#fcefe6"}
                write_text(sheet, row, column, text, self.style(**box, **look, align="center"))
