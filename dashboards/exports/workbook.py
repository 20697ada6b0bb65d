"""The rota for the wall. It shows no pay, and has the grid layout that innshift reads as a roster."""

import io
import textwrap
from datetime import date
from functools import cache
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from dashboards.exports.names import sheet_names
from dashboards.rota import AS_POSTED, EARLY_FROM, LATE_FROM, NIGHT_FROM, Rota, RotaLine, RotaShift
from dashboards.wording import long_day, period, words
from warehouse.rights import ABSENT

_HEADERS = {"Employee ID": 12, "Name": 20, "Role": 16}  # and each column's width, in characters
_DAY_WIDTH = 11.5
_LINE_HEIGHT = 13  # points
_HEADER_ROW = 3
_DAYS_ON_A_PAGE = 14
_PAGE_WIDTH = 130  # characters across a landscape page, A4 or Letter, at full size
# The wall does not say who is ill.
_ABSENCES = {"leave": "AL", "sick": "ABS", "unpaid_leave": "ABS", "unavailable": "N/A", ABSENT: "ABS"}
_KEY = (
    "(30 at 12:00): a break at 12:00, with 30 minutes unpaid · OFF: day off · AL: leave · ABS: absent · "
    "N/A: unavailable"
)
_GRID = {"border": 1, "border_color": "#b8c1ca", "valign": "vcenter", "text_wrap": True}


def rota_workbook(rota: Rota) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": "Rota", "created": rota.hotel.planned_at})
        writer = _RotaWriter(workbook, rota)
        for department, name in sheet_names(rota.departments).items():
            writer.write(workbook.add_worksheet(name), department)
    return file.getvalue()


def _other_job(member: RotaLine, duty: RotaShift) -> str:
    """The role, department and hotel of a shift, as far as they are not the person's own."""
    job = words(duty.role) if duty.role != member.facts["role"] else ""
    if (place := duty.elsewhere) is None:
        return job
    if place.department:
        job = f"{words(place.department)}.{words(duty.role)}"
    return f"{job} @{place.hotel_id}".strip() if place.hotel_id else job


def _cell_text(member: RotaLine, day: date) -> str:
    def shift(duty: RotaShift) -> str:
        starts = ", ".join(f"{span.start:%H:%M}" for _, span in duty.breaks)
        breaks = f"{duty.unpaid_minutes} at {starts}" if starts else duty.unpaid_minutes
        other_role = f" [{job}]" if (job := _other_job(member, duty)) else ""
        return f"{duty.span}\n({breaks}){other_role}" if breaks else f"{duty.span}{other_role}"

    duties = " / ".join(shift(duty) for duty in member.duties.get(day, ()))
    if not duties and (member.comes_from or not member.is_employed(day)):
        return ""
    return duties or _ABSENCES.get(member.absences.get(day, ""), "" if member.is_unplanned else "OFF")


def _lines(text: str, width: int) -> int:
    """How many lines the text takes when wrapped.

    Spreadsheets do not fit a row to its wrapped text once its height is set.
    """
    return sum(len(textwrap.wrap(line, width)) for line in text.splitlines())


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Writes a cell as plain text. Unlike `write`, this makes no formula, link or number of a name."""
    # Older releases of XlsxWriter copy text that ends like this into the file as raw XML.
    sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)


class _RotaWriter:
    def __init__(self, workbook: Any, rota: Rota) -> None:
        self.rota = rota
        self.days = rota.days
        self.is_paged = len(self.days) > _DAYS_ON_A_PAGE + 2
        self.widths = list(_HEADERS.values())
        longest_id = max((len(each.id) for team in rota.departments.values() for each in team), default=0)
        self.widths[0] = min(max(self.widths[0], longest_id + 2), 28)
        self.style = cache(lambda **options: workbook.add_format({"font_size": 10, **options}))
        self.tint = cache(lambda **options: workbook.add_format(options))

    def write(self, sheet: Any, department: str) -> None:
        members = [*self.rota.departments[department], *self.rota.visitors.get(department, ())]
        self._titles(sheet, department)
        self._headers(sheet, self._draft_days(department))
        for row, member in enumerate(members, _HEADER_ROW + 1):
            self._member(sheet, row, member)
        self._colours(sheet, len(members))
        self._page(sheet, len(members))

    def _titles(self, sheet: Any, department: str) -> None:
        hotel = self.rota.hotel
        facts = [f"Rota for {period(hotel.first_date, hotel.last_date)}", f"as of {long_day(hotel.as_of)}"]
        drafts = sorted(
            {day for each in self.rota.departments[department] for day in each.drafts} & {*self.days}
        )
        if drafts:
            facts.append(
                f"draft in part from {long_day(drafts[0])}"
                if len(self._draft_days(department)) < len(self.days)
                else "draft"
            )
        if self.rota.plan == AS_POSTED:  # by which `innshift post` knows an old copy
            facts.append(
                f"after posting {self.rota.last_posting}" if self.rota.last_posting else "before any posting"
            )
        if self.rota.plan == "right_sized":
            facts.append("posts, not people: the hotel has no staff file")
        if hotel.synthetic:
            facts.append("synthetic data")
        changed = any(member.changes for member in self.rota.departments[department])
        key = _KEY + (" · Bold, underlined: changed since the last rota" if changed else "")
        key += " · Italic, dashed: a draft, not yet posted" * bool(drafts)
        duties = (
            d for member in self.rota.departments[department] for day in member.duties.values() for d in day
        )
        key += " · @: at that hotel" * any(duty.elsewhere and duty.elsewhere.hotel_id for duty in duties)
        titles = [(f"{words(department)} · {hotel.name}", 18), (" · ".join(facts), 12), (key, 10)]
        for row, (text, size) in enumerate(titles):
            style = self.style(font_size=size, bold=row == 0, valign="top", text_wrap=self.is_paged)
            lines = 1
            if self.is_paged:  # only the first columns are repeated on later pages
                sheet.merge_range(row, 0, row, len(_HEADERS) - 1, "", style)
                lines = _lines(text, sum(self.widths) * 11 // size)
            write_text(sheet, row, 0, text, style)
            sheet.set_row(row, 1.3 * size * lines + 5)

    def _draft_days(self, department: str) -> set[date]:
        """The days of which nothing is posted."""
        team = self.rota.departments[department]
        drafted = {day for member in team for day in member.drafts}.intersection(self.days)
        return {
            day for day in drafted if all(day in each.drafts or not each.is_employed(day) for each in team)
        }

    def _headers(self, sheet: Any, drafts: set[date]) -> None:
        look = {**_GRID, "bold": True, "bg_color": "#e9edf1"}
        sheet.set_row(_HEADER_ROW, 30 if drafts else 22)
        for column, (header, width) in enumerate(zip(_HEADERS, self.widths, strict=True)):
            sheet.set_column(column, column, width, self.style(num_format="@"))
            write_text(sheet, _HEADER_ROW, column, header, self.style(**look, indent=1))
        for column, day in enumerate(self.days, len(_HEADERS)):
            shade = {"bg_color": "#cfd7df"} if day.weekday() >= 5 else {}
            shown = (
                'ddd d mmm"\ndraft"' if day in drafts else "ddd d mmm"
            )  # the cell still holds only the date
            style = self.style(**{**look, **shade}, num_format=shown, align="center")
            sheet.set_column(column, column, _DAY_WIDTH)
            sheet.write_datetime(_HEADER_ROW, column, day, style)

    def _member(self, sheet: Any, row: int, member: RotaLine) -> None:
        # The text format keeps an id's leading zeros, and a typed shift from turning into a date.
        text = {**_GRID, "num_format": "@"}
        cells = [_cell_text(member, day) for day in self.days]
        label, name = member.id, member.facts["name"] or ""
        if member.comes_from:  # their shifts are read from their own department's rota
            label = "Agency" if member.facts["is_agency"] else "Visitor"
            name = member.id if member.facts["is_agency"] else f"{member.name}, from {member.comes_from}"
        lines = max(2, _lines(name, _HEADERS["Name"]), *(_lines(cell, 13) for cell in cells))
        sheet.set_row(row, _LINE_HEIGHT * lines + 2)
        write_text(sheet, row, 0, label, self.style(**text, indent=1))
        write_text(sheet, row, 1, name, self.style(**text, indent=1, bold=True))
        write_text(sheet, row, 2, words(member.facts["role"]), self.style(**text, indent=1))
        for column, (day, cell) in enumerate(zip(self.days, cells, strict=True), len(_HEADERS)):
            changed = day in member.changes
            look = text | {"italic": True, "border": 3} if day in member.drafts else text
            write_text(
                sheet, row, column, cell, self.style(**look, align="center", bold=changed, underline=changed)
            )

    def _colours(self, sheet: Any, people: int) -> None:
        """Colours the rota's cells. By formula, so that a cell's colour follows an edit."""
        top, left = _HEADER_ROW + 1, len(_HEADERS)
        cell = xl_rowcol_to_cell(top, left)
        hour = f'VALUE(LEFT({cell},FIND(":",{cell})-1))'
        for formula, look in (
            (f'{cell}="OFF"', {"font_color": "#6f7b87"}),
            (f'OR({cell}="AL",{cell}="ABS",{cell}="N/A")', {"italic": True, "bg_color": "#e9edf1"}),
            (
                f"OR({hour}<{EARLY_FROM},{hour}>={NIGHT_FROM})",
                {"bg_color": "#33475b", "font_color": "#ffffff"},
            ),
            (f"{hour}<{LATE_FROM}", {"bg_color": "#fdf3d0"}),
            (f"{hour}>={LATE_FROM}", {"bg_color": "#d9ecf9"}),
        ):
            rule = {"type": "formula", "criteria": formula, "format": self.tint(**look), "stop_if_true": True}
            sheet.conditional_format(top, left, top + people - 1, left + len(self.days) - 1, rule)

    def _page(self, sheet: Any, people: int) -> None:
        left = len(_HEADERS)
        sheet.hide_gridlines(2)
        sheet.freeze_panes(_HEADER_ROW + 1, left)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.set_margins(left=0.3, right=0.3, top=0.4, bottom=0.55)
        sheet.set_footer("&L&9&A&R&9Page &P of &N", {"margin": 0.25})
        sheet.repeat_rows(0, _HEADER_ROW)
        if self.is_paged:
            # Excel ignores page breaks on a sheet that is fitted to the page.
            sheet.set_print_scale(int(100 * _PAGE_WIDTH / (sum(self.widths) + _DAYS_ON_A_PAGE * _DAY_WIDTH)))
            sheet.repeat_columns(0, left - 1)
            sheet.set_v_pagebreaks(
                list(range(left + _DAYS_ON_A_PAGE, left + len(self.days), _DAYS_ON_A_PAGE))
            )
        else:
            # Up to 26 people shrink onto one page and stay readable.
            sheet.fit_to_pages(1, 1 if people <= 26 else 0)
