"""Find the employee whom a rota, a time clock or a request means."""

import re
import unicodedata

import polars as pl

from warehouse.readers.cells.error import CellError
from warehouse.readers.tables.rows import Rows, spread
from warehouse.readers.words import fold, slug

UNKNOWN_NAME = ("Nobody in the staff file has this name.", "Spell it alike in both, or give the id.")


def _id_key(employee_id: str) -> str:
    # A spreadsheet turns 007 into 7.
    return (employee_id.lstrip("0") if employee_id.isdigit() else employee_id).casefold()


def _name_key(name: str) -> tuple[str, ...]:
    # "Silva, Ana" is "Ana Silva".
    return tuple(sorted(fold(word) for word in slug(name).split("_")))


def _outline(name: str) -> tuple[str, ...]:
    """A name with a blank for each accented letter: one file may have been read in the wrong code page."""
    outline, blanks = re.subn(r"[^\x00-\x7f’\s]", "%", unicodedata.normalize("NFC", name))
    return _name_key(outline) if 0 < blanks < len(name) / 2 else ()


def full_names(rows: Rows) -> pl.Series:
    parts = pl.DataFrame([rows.text("name"), rows.text("surname")])
    return parts.select(
        pl.concat_str(pl.all(), separator=" ", ignore_nulls=True).replace("", None)
    ).to_series()


class People:
    """Who is on the staff file. Without one, everyone is taken at their word."""

    def __init__(self, staff: pl.DataFrame | None) -> None:
        self.is_known = staff is not None
        self.department_of: dict[str, str] = {}
        self.role_of: dict[str, str] = {}
        self.other_roles_of: dict[str, set[str]] = {}
        self._by_id: dict[str, set[str]] = {}
        self._by_name: dict[tuple[str, ...], set[str]] = {}
        self._by_outline: dict[tuple[str, ...], set[str]] = {}
        self.changes_role: set[str] = set()
        columns = ("employee_id", "name", "department", "role", "other_roles")
        for employee_id, name, department, role, others in (
            () if staff is None else staff.select(columns).rows()
        ):
            if employee_id is not None:
                if self.role_of.get(employee_id, role) != role:
                    self.changes_role.add(employee_id)
                self.other_roles_of.setdefault(employee_id, set()).update(others)
                self.department_of[employee_id], self.role_of[employee_id] = department, role
                self._by_id.setdefault(_id_key(employee_id), set()).add(employee_id)
                if name:
                    self._by_name.setdefault(_name_key(name), set()).add(employee_id)
                for outline in filter(None, (_outline(employee_id), _outline(name or ""))):
                    self._by_outline.setdefault(outline, set()).add(employee_id)

    def has(self, name_or_id: str) -> bool:
        return _name_key(name_or_id) in self._by_name or _id_key(name_or_id) in self._by_id

    def with_id(self, employee_id: str) -> str:
        """The id as the staff file writes it. An unknown one is kept, for validation to report."""
        alike = self._by_id.get(_id_key(employee_id)) or self._by_outline.get(_outline(employee_id), set())
        return min(alike) if len(alike) == 1 else employee_id

    def with_name(self, name: str) -> str:
        employee_id = self._with_any_name(name)
        if self.is_known and employee_id not in self.department_of:
            raise CellError(*UNKNOWN_NAME)
        return employee_id

    def _with_id_or_name(self, text: str) -> str:
        return self.with_id(text) if _id_key(text) in self._by_id else self._with_any_name(text)

    def _with_any_name(self, name: str) -> str:
        found = self._by_name.get(_name_key(name), set())
        if len(found) > 1:
            problem = f"The staff file has several people of this name: {', '.join(sorted(found))}."
            raise CellError(problem, "Give the employee's id in this file.")
        return min(found) if found else self.with_id(name)

    def of_rows(self, rows: Rows) -> dict[str, pl.Series]:
        """Each row's `employee_id`: by id, or by name where the row has no id.

        A name that nobody has stands as the id, and `unknown_name_in` has its header. It may be a leaver's.
        """
        ids = rows.ids("employee_id")
        names = full_names(rows).set(ids.is_not_null(), None)
        column = "employee_id" if "employee_id" in rows.headers else "name"
        rows.flag(
            column, ids.is_null() & names.is_null(), "The cell is empty.", "Say who it is, or remove the row."
        )
        by_id = spread(ids, rows.read_distinct("employee_id", ids, self._with_id_or_name), pl.String)
        by_name = spread(names, rows.read_distinct("name", names, self._with_any_name), pl.String)
        unknown = [name for name in by_name.drop_nulls().unique() if name not in self.department_of]
        headers = dict.fromkeys(unknown if self.is_known else (), rows.header("name"))
        return {
            "employee_id": by_id.fill_null(by_name),
            "unknown_name_in": spread(by_name, headers, pl.String),
        }

    def departments(self, employee_ids: pl.Series) -> pl.Series:
        return spread(employee_ids, self.department_of, pl.String)
