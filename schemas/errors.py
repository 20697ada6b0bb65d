"""Faults that a user can mend. The command line prints these without a traceback."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal


class InnshiftError(Exception):
    """A fault in the input or the settings. Trying again cannot help."""


class SettingsError(InnshiftError):
    """The settings cannot be used."""


class ContradictionError(InnshiftError):
    """Hard rules leave a person no lawful roster."""


@dataclass(frozen=True, slots=True)
class DataIssue:
    """One problem in a hotel's input. An error stops that hotel; a warning does not."""

    severity: Literal["error", "warning"]
    problem: str
    advice: str = ""
    file: str | None = None
    row: int | None = None  # as an editor or a spreadsheet numbers it
    column: str | None = None
    value: str | None = None
    is_of_row: bool = field(default=False, compare=False)  # without that row, the fault would be gone

    def __str__(self) -> str:
        places = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        if self.value is not None:
            places.append(f"value {self.value!r}")
        place = ", ".join(str(part) for part in places if part)
        text = f"{self.problem} {self.advice}".strip()
        return f"{place}: {text}" if place else text


class DataError(InnshiftError):
    """A hotel's input has errors. Carries every issue found, warnings too."""

    def __init__(self, issues: Iterable[DataIssue]) -> None:
        self.issues = tuple(issues)
        super().__init__(self.issues)

    def __str__(self) -> str:
        return "\n".join(str(issue) for issue in self.issues if issue.severity == "error")
