"""Stands a cut-down view in front of each published one, so that no query has to mind the reader's rights."""

import re
from collections.abc import Iterable, Sequence
from functools import cache

from schemas.settings.access import Right
from warehouse.connection import CATALOG, Connection, identifier, text_literal
from warehouse.models import View, published_views
from warehouse.rights import views
from warehouse.rights.grants import Rights

ABSENT = "absent"  # stands for every kind of absence
WITHHELD = "Not shown to you: it may tell of pay, or why someone is away."
SHARED_FAULT = "Not shown to you: the same fault stopped other hotels, and may tell of them."

_ABSENCE_WORDS = "leave|sick|unavailab|absent"
_LEAVE_AS_A_VERB = r"leave (demand|\d)"
_columns_of: dict[str, list[str]] = {}  # every warehouse is read with today's views


@cache
def _published() -> dict[tuple[str, str], View]:
    return {(view.schema, view.name): view for view in published_views()}


class CutViews:
    """Takes over a connection. After that, a name in a query means a cut view or nothing.

    A view is made when a query first names it: a page reads few, and each takes time to bind.
    """

    def __init__(self, connection: Connection, rights: Rights) -> None:
        self._connection, self._rights = connection, rights
        self._made: set[str] = set()
        schemas = {"seen", *(schema for schema, _ in _published())}
        connection.execute(
            "USE memory;" + ";".join(f"CREATE SCHEMA IF NOT EXISTS {each}" for each in schemas)
        )

    def prepare_for(self, query: str) -> None:
        for schema, name in re.findall(r"(?:\b(history|scenarios|inputs)\.)?\b(\w+)", query):
            view = _published().get((schema or "main", name))
            if view and (full := f"{view.schema}.{name}") not in self._made:
                self._make(full, self._cut(view))

    def _make(self, name: str, sql: str) -> None:
        self._connection.execute(f"CREATE VIEW memory.{name} AS {sql}")
        self._made.add(name)

    def _columns(self, name: str) -> list[str]:
        if name not in _columns_of:
            _columns_of[name] = self._connection.sql(f"FROM {CATALOG}.{name}").columns
        return _columns_of[name]

    def _cut(self, view: View) -> str:
        full = f"{view.schema}.{view.name}"
        columns = self._columns(full)
        source, rows = f"{CATALOG}.{full}", "false" if view.schema == "inputs" else self._rows(view.name)
        if view.name in views.WORKED_OUT_ANEW:
            source = "(" + re.sub(r"\bstore\.(\w+)", lambda found: self._seen(found[1]), view.model.sql) + ")"
        shown = ", ".join(
            f"{self._column(view.name, each, columns)} AS {identifier(each)}" for each in columns
        )
        cut = f"SELECT {shown} FROM (FROM {source} WHERE {rows}) AS shown"
        return f"{cut} UNION ALL BY NAME {self._names_of_visitors()}" if full == "main.team" else cut

    def _rows(self, view: str) -> str:
        rights = self._rights
        if view in views.ALSO_AT_HOME:
            home = _within(rights, "home_hotel_id", "coalesce(home_department, department)")
            return f"{_within(rights)} OR {home}"
        if view in views.BY_DEPARTMENT:
            return _within(rights)
        if view in views.BY_HOTEL:
            return _within(rights, department=None)
        if view in views.BETWEEN_HOTELS:
            return " OR ".join(_within(rights, hotel, "NULL") for hotel in ("hotel_id", "owed_to"))
        return str(view in views.WORKED_OUT_ANEW)

    def _seen(self, table: str) -> str:
        """The name of a view of the stored table's rows that the reader sees."""
        if (name := f"seen.{table}") not in self._made:
            columns = self._columns(f"store.{table}")
            department = "department" if "department" in columns else None
            if "hotel_id" in columns:
                rows = _within(self._rights, department=department)
            elif "result_id" in columns:
                results = f"result_id IN (SELECT result_id FROM {CATALOG}.store.runs WHERE {{}})"
                rows = _any(
                    results.format(_among("hotel_id", grant.hotels))
                    + f" AND {_among(department, grant.departments)}"
                    for grant in self._rights.grants
                )
            else:
                rows = str(table in views.SHARED_TABLES)
            self._make(name, f"FROM {CATALOG}.store.{table} WHERE {rows}")
        return f"memory.{name}"

    def _names_of_visitors(self) -> str:
        """Of those who come from elsewhere to work here, or could be called in, the name and no more."""
        visitors = " UNION ".join(
            f"SELECT home_hotel_id AS hotel_id, employee_id FROM {CATALOG}.main.{view} "
            f"WHERE home_department IS NOT NULL AND {_within(self._rights)}"
            for view in ("roster", "rota", "standby")
        )
        return (
            f"SELECT hotel_id, department, plan, employee_id, name FROM {CATALOG}.main.team "
            f"SEMI JOIN ({visitors}) USING (hotel_id, employee_id) WHERE NOT {_within(self._rights)}"
        )

    def _holds(self, right: Right, view: str, columns: Sequence[str]) -> str:
        """Whether the right holds for all that went into a row."""
        rights = self._rights
        if view not in views.TOTALS:
            return _within(
                rights.where(right), department="department" if "department" in columns else "NULL"
            )
        if "hotel_id" not in columns:
            return str(rights.may_throughout(right))
        named = {hotel for grant in rights.grants for hotel in grant.hotels or ()}
        cases = (f"WHEN {text_literal(each)} THEN {rights.may_throughout(right, each)}" for each in named)
        elsewhere = Rights(tuple(each for each in rights.grants if each.hotels is None)).may_throughout(right)
        return f"CASE hotel_id {' '.join(cases)} ELSE {elsewhere} END" if named else str(elsewhere)

    def _column(self, view: str, column: str, columns: Sequence[str]) -> str:
        value, names = identifier(column), {f"{view}.{column}", column}
        pay, post = (self._holds(right, view, columns) for right in ("see_pay", "post"))

        def shown_if(condition: str, otherwise: str = "NULL") -> str:
            return f"CASE WHEN {value} IS NULL OR ({condition}) THEN {value} ELSE {otherwise} END"

        said = f"regexp_replace({value}, '{_LEAVE_AS_A_VERB}', '', 'g')"
        has_no_absence = f"({post} OR NOT regexp_matches({said}, '{_ABSENCE_WORDS}', 'i'))"
        quoted = shown_if(f"{pay} AND {post}", text_literal(WITHHELD))
        is_shared = f"""EXISTS (
            FROM {CATALOG}.store.runs AS own JOIN {CATALOG}.store.runs AS other USING (run_id, error)
            WHERE own.hotel_id = shown.hotel_id AND contains(own.error, shown.{value})
                AND NOT {_within(self._rights, "other.hotel_id", "NULL")}
        )"""
        open_settings = ", ".join(f"'{key}', {value}->'{key}'" for key in views.OPEN_SETTINGS)
        for listed, sql in (
            (views.QUOTED, quoted),
            (views.FAULTS, f"CASE WHEN {is_shared} THEN {text_literal(SHARED_FAULT)} ELSE {quoted} END"),
            (views.SENTENCES_ON_PEOPLE, shown_if(has_no_absence, text_literal(WITHHELD))),
            (views.PRICED, shown_if(f"{pay} OR kind <> 'offer'", text_literal(WITHHELD))),
            (views.ABSENCE_CODES, shown_if(has_no_absence, text_literal(ABSENT))),
            (views.ABSENCE, shown_if(post)),
            (views.SETTINGS, shown_if(pay, f"json_object({open_settings})::VARCHAR")),
            (views.PAY, shown_if(pay)),
            (views.OPEN, value),
        ):
            if names & listed:
                return sql
        return shown_if("false")


def _among(column: str | None, names: Sequence[str] | None) -> str:
    if column is None or names is None:
        return "true"
    return f"coalesce({column} IN ({', '.join(map(text_literal, names))}), false)"


def _any(conditions: Iterable[str]) -> str:
    return f"({' OR '.join(conditions) or 'false'})"


def _within(rights: Rights, hotel: str = "hotel_id", department: str | None = "department") -> str:
    """Whether a grant covers the row. A department of None asks for any part, and `NULL` for the whole."""
    return _any(
        f"{_among(hotel, grant.hotels)} AND {_among(department, grant.departments)}"
        for grant in rights.grants
    )
