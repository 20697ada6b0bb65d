"""Reads an instance of the Curtois and Qu shift-scheduling benchmark as an ordinary `Problem`."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from schemas.errors import InnshiftError
from schemas.horizon import MINUTES_PER_DAY
from solvers.model import (
    Calendar,
    Person,
    Problem,
    Request,
    RequestKind,
    Roster,
    Rule,
    Shift,
    ShiftNeed,
    Terms,
)
from solvers.model.goals import SHORTAGE, SURPLUS, WISHES

ROLE = "staff"
MOST_DAYS = 3660
_FIELDS = {
    "HORIZON": ("days",),
    "SHIFTS": ("shift", "minutes", "shifts that cannot follow"),
    "STAFF": (
        "employee",
        "most shifts",
        "most minutes",
        "least minutes",
        "most shifts in a row",
        "least shifts in a row",
        "least days off in a row",
        "most weekends",
    ),
    "DAYS_OFF": ("employee", "day"),
    "SHIFT_ON_REQUESTS": ("employee", "day", "shift", "weight"),
    "SHIFT_OFF_REQUESTS": ("employee", "day", "shift", "weight"),
    "COVER": ("day", "shift", "requirement", "weight for under", "weight for over"),
}
_REQUIRED = ("HORIZON", "SHIFTS", "STAFF", "COVER")


class InstanceError(InnshiftError):
    """The text is not a well-formed instance."""

    def __init__(self, line: int, problem: str) -> None:
        super().__init__(line, problem)
        self.line, self.problem = line, problem

    def __str__(self) -> str:
        return f"line {self.line}: {self.problem}"


@dataclass(frozen=True)
class _Row:
    line: int
    cells: list[str]

    def number(self, text: str, what: str, least: int = 0, most: int = 999_999_999) -> int:
        # A published instance writes one requirement as "-0".
        if not re.fullmatch(r"[-+]?[0-9]{1,18}", text) or not least <= int(text) <= most:
            raise InstanceError(
                self.line, f"{what} must be a whole number from {least:,} to {most:,}, not {text!r}."
            )
        return int(text)

    def day(self, text: str, days: int) -> int:
        return self.number(text, "the day", 0, days - 1)

    def known(self, text: str, what: str, names: Collection[str]) -> str:
        if text not in names:
            section = "SHIFTS" if what == "shift" else "STAFF"
            raise InstanceError(self.line, f"the {what} {text!r} is not in SECTION_{section}.")
        return text


def parse_instance(text: str) -> Problem:
    """An instance's text as a problem. Raises InstanceError, with the line, at the first fault."""
    sections = _sections(text)
    horizon, *extra = sections["HORIZON"]
    if extra:
        raise InstanceError(extra[0].line, "SECTION_HORIZON holds one number only.")
    days = horizon.number(horizon.cells[0], "the number of days", 1, MOST_DAYS)
    kinds, staff = _by_name(sections["SHIFTS"], "shift"), _by_name(sections["STAFF"], "employee")
    minutes = {name: row.number(row.cells[1], "the length", 1) for name, row in kinds.items()}
    successions = tuple(
        (name, row.known(later, "shift", kinds))
        for name, row in kinds.items()
        for later in _listed(row.cells[2])
    )
    requests: dict[str, list[Request]] = {name: [] for name in staff}
    for row in sections["DAYS_OFF"]:
        row.known(row.cells[0], "employee", staff)
    for row, request in _requests(sections, days, kinds):
        requests[row.known(row.cells[0], "employee", staff)].append(request)
    return Problem(
        calendar=Calendar(tuple(day * MINUTES_PER_DAY for day in range(days + 1))),
        people=tuple(
            Person(name, (Terms((ROLE,), _rules(row, kinds, successions)),), tuple(requests[name]))
            for name, row in staff.items()
        ),
        shifts=tuple(
            Shift(name, day, day * MINUTES_PER_DAY, day * MINUTES_PER_DAY + length)
            for day in range(days)
            for name, length in minutes.items()
        ),
        goals=({SHORTAGE: 1.0, SURPLUS: 1.0, WISHES: 1.0},),
        shift_needs=tuple(_need(row, days, kinds) for row in sections["COVER"]),
    )


def roster_rows(problem: Problem, roster: Roster) -> list[list[str]]:
    """A header, then a row for each employee: the shift of each day, or nothing."""
    rows = {person.id: [""] * problem.days for person in problem.people}
    for duty in roster:
        rows[duty.person][duty.shift.day] = duty.shift.name
    return [["employee", *map(str, range(problem.days))], *([str(name), *row] for name, row in rows.items())]


def _sections(text: str) -> dict[str, list[_Row]]:
    sections: dict[str, list[_Row]] = {}
    headings: dict[str, int] = {}
    name = None
    lines = re.split(r"\r\n|\r|\n", text.removeprefix("\ufeff").rstrip())
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line.startswith("#"):
            continue
        if line.startswith("SECTION_"):
            name = line.removeprefix("SECTION_")
            if name not in _FIELDS:
                known = ", ".join(f"SECTION_{each}" for each in _FIELDS)
                raise InstanceError(number, f"{line[:60]!r} is not a section. The sections are {known}.")
            if name in sections:
                raise InstanceError(number, f"{line} began already, on line {headings[name]}.")
            sections[name], headings[name] = [], number
            continue
        if name is None:
            raise InstanceError(number, f"expected a heading such as SECTION_HORIZON, not {line[:60]!r}.")
        cells, fields = [cell.strip() for cell in line.split(",")], _FIELDS[name]
        if name != "DAYS_OFF" and len(cells) != len(fields):
            raise InstanceError(
                number,
                f"a row of SECTION_{name} has {len(fields)} fields ({', '.join(fields)}), not {len(cells)}.",
            )
        sections[name].append(_Row(number, cells))
    for name in _REQUIRED:
        if name not in sections:
            raise InstanceError(len(lines), f"the file ends with no SECTION_{name}.")
        if not sections[name]:
            raise InstanceError(headings[name], f"SECTION_{name} is empty.")
    return {name: sections.get(name, []) for name in _FIELDS}


def _by_name(rows: list[_Row], what: str) -> dict[str, _Row]:
    named: dict[str, _Row] = {}
    for row in rows:
        name = row.cells[0]
        if not name:
            raise InstanceError(row.line, f"the {what} has no name.")
        if name in named:
            raise InstanceError(
                row.line, f"the {what} {name!r} is listed already, on line {named[name].line}."
            )
        named[name] = row
    return named


def _listed(cell: str) -> list[str]:
    return [part.strip() for part in cell.split("|") if part.strip()]


def _rules(row: _Row, shifts: Collection[str], successions: tuple[tuple[str, str], ...]) -> tuple[Rule, ...]:
    caps = []
    for cap in _listed(row.cells[1]):
        name, equals, count = (part.strip() for part in cap.partition("="))
        if not equals:
            raise InstanceError(row.line, f"a limit on a shift is written like E=14, not {cap!r}.")
        caps.append((row.known(name, "shift", shifts), row.number(count, f"the limit on {name}")))
    most, least, longest, shortest, shortest_off, weekends = (
        row.number(cell, f"the {field}")
        for cell, field in zip(row.cells[2:], _FIELDS["STAFF"][2:], strict=True)
    )
    if least > most:
        raise InstanceError(row.line, f"the least minutes, {least}, are more than the most, {most}.")
    return (
        Rule("forbidden_successions", successions),
        Rule("max_shifts_in_plan", tuple(caps)),
        Rule("max_hours_in_plan", most / 60),
        Rule("min_hours_in_plan", least / 60),
        Rule("max_days_in_a_row", longest),
        Rule("min_days_in_a_row", shortest),
        Rule("min_days_off_in_a_row", shortest_off),
        Rule("max_weekends_in_plan", weekends),
    )


def _requests(
    sections: dict[str, list[_Row]], days: int, shifts: Collection[str]
) -> Iterator[tuple[_Row, Request]]:
    for row in sections["DAYS_OFF"]:
        for cell in filter(None, row.cells[1:]):
            yield row, Request(row.day(cell, days), "unavailable", source=f"line {row.line}")
    wishes: dict[str, RequestKind] = {"SHIFT_ON_REQUESTS": "shift", "SHIFT_OFF_REQUESTS": "avoid_shift"}
    for section, kind in wishes.items():
        for row in sections[section]:
            _, day, shift, weight = row.cells
            yield (
                row,
                Request(
                    row.day(day, days),
                    kind,
                    row.known(shift, "shift", shifts),
                    row.number(weight, "the weight"),
                ),
            )


def _need(row: _Row, days: int, shifts: Collection[str]) -> ShiftNeed:
    day, shift, *figures = row.cells
    required, under, over = (
        row.number(cell, f"the {field}") for cell, field in zip(figures, _FIELDS["COVER"][2:], strict=True)
    )
    return ShiftNeed(ROLE, row.day(day, days), row.known(shift, "shift", shifts), required, under, over)
