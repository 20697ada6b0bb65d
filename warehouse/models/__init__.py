"""The published views: one for each .sql file here, and one for each result, study and input table.

A model selects `run_id` and `scenario` among its columns, and is published in all three schemas.
In it, `$name` stands for the SQL of `parts/name.sql`, or for the scope of that name in `scopes.py`.
Only a model may have a WITH, and only at its start: see `_without`.
Its opening comment is the view's comment and then, after an empty line, `column: comment` entries.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from string import Template

from schemas.inputs import INPUT_KINDS
from schemas.results.night import RESULT_TABLES
from schemas.results.studies import STUDY_TABLES
from warehouse.connection import Connection, identifier, text_literal
from warehouse.models.scopes import SCOPES
from warehouse.tables import DETAIL_TABLES, FURTHER_COLUMNS, local_columns

_PLANS = {"old": "current", "optimized": "optimized", "new": "right_sized"}
_KEY_COMMENTS = {
    "run_id": "The run. One night has one id for all its hotels, and later runs have higher ids.",
    "scenario": "The scenario: the name of its file, without the ending.",
    "hotel_id": "The hotel's id in the settings.",
    "department": "The department.",
    "role": "The role.",
    "currency": "The currency of the money columns.",
    "is_synthetic": "True if any of the figures come from synthetic data.",
    "as_of": "The last day that was known.",
    "first_date": "The first planned day.",
    "last_date": "The last planned day.",
}
# Elsewhere the schema says which run a row is from. Here a hotel can have several.
_ALWAYS_WITH_RUN_ID = ("runs",)
# It is stored only where it differs from the hotel.
_OWN_HOTEL = {"home_hotel_id": "coalesce(facts.home_hotel_id, runs.hotel_id) AS home_hotel_id"}
_TOKENS = re.compile(r"""--.*|'[^']*'|"[^"]*"|[()]|\bSELECT\b""")


@dataclass(frozen=True)
class SqlModel:
    sql: str
    comment: str
    columns: Mapping[str, str]


@dataclass(frozen=True)
class View:
    schema: str
    name: str
    model: SqlModel


@cache
def published_views() -> tuple[View, ...]:
    parts = _read_models(files(__name__) / "parts")
    models = {**_table_models(), **_read_models(files(__name__))}
    views = []
    for schema, scope in SCOPES.items():
        pieces = {**parts, **{name: SqlModel(sql, "", {}) for name, sql in scope.queries.items()}}
        for name, model in models.items():
            whole = _expanded(model, pieces)
            shown = {scope.key, "run_id" if name in _ALWAYS_WITH_RUN_ID else None}
            hidden = ", ".join(key for key in ("run_id", "scenario") if key not in shown)
            sql = _without(hidden, whole.sql) if hidden else whole.sql
            comment = f"{model.comment} {scope.comment}".strip()
            views.append(View(schema, name, SqlModel(sql, comment, {**_KEY_COMMENTS, **whole.columns})))
    return (*views, *_input_views())


def _input_views() -> Iterator[View]:
    hotels = f"SELECT hotel_id FROM ({SCOPES['main'].queries['members']})"
    for name, kind in INPUT_KINDS.items():
        comments = {"hotel_id": _KEY_COMMENTS["hotel_id"]}
        comments |= {each.name: each.description for each in kind.table_columns if not each.is_private}
        comments |= [FURTHER_COLUMNS[name]] if name in FURTHER_COLUMNS else []
        columns = (
            "cost::DECIMAL(18, 2) AS cost" if column == "cost" else identifier(column) for column in comments
        )
        sql = f"SELECT {', '.join(columns)} FROM store.input_{name} WHERE hotel_id IN ({hotels})"
        yield View("inputs", name, SqlModel(sql, f"{kind.description} As last accepted.", comments))


def create_views(connection: Connection, views: Iterable[View]) -> None:
    """Creates or replaces the views, with their comments.

    Views and tables that an analyst has added to the file are left alone, even a table with a view's name.
    """
    for schema in (*SCOPES, "inputs"):
        connection.execute(f"CREATE SCHEMA IF NOT EXISTS {schema}")
    tables = connection.execute("SELECT schema_name, table_name FROM duckdb_tables()").fetchall()
    models = {
        f"{view.schema}.{view.name}": view.model for view in views if (view.schema, view.name) not in tables
    }
    for name, model in models.items():
        connection.execute(f"CREATE OR REPLACE VIEW {name} AS {model.sql}")
        connection.execute(f"COMMENT ON VIEW {name} IS {text_literal(model.comment)}")
    query = "SELECT schema_name || '.' || table_name, column_name FROM duckdb_columns() WHERE NOT internal"
    comments = [
        f"COMMENT ON COLUMN {name}.{identifier(column)} IS {text_literal(models[name].columns[column])}"
        for name, column in connection.execute(query).fetchall()
        if name in models
    ]
    connection.execute(";".join(comments))


def _without(columns: str, sql: str) -> str:
    """The model's SQL without these columns.

    DuckDB 1.4.0 and 1.4.1 cannot read a stored WITH inside a subquery, so a model's WITH stays outside.
    """
    depth = 0
    for token in _TOKENS.finditer(sql):
        depth += {"(": 1, ")": -1}.get(token[0], 0)
        if token[0] == "SELECT" and not depth:
            return f"{sql[: token.start()]}SELECT * EXCLUDE ({columns}) FROM ({sql[token.start() :]})"
    raise ValueError(f"A model must end in a SELECT: {sql}")


def _table_models() -> dict[str, SqlModel]:
    from_runs = "($good_runs) AS runs JOIN store.{0} AS facts USING (result_id)"
    from_studies = (
        "($studies) AS runs JOIN store.{0} AS facts USING (run_id, hotel_id) WHERE runs.table_name = '{0}'"
    )
    models = {}
    for name, table in {**RESULT_TABLES, **STUDY_TABLES}.items():
        source = (from_studies if name in STUDY_TABLES else from_runs).format(name)
        if name in DETAIL_TABLES:
            source += " WHERE runs.has_detail"
        comments = {column: comment for column, (_, comment) in table.columns.items()}
        for instant, local in local_columns(name).items():
            comments[local] = f"{instant} on the hotel's clock."
        columns = ", ".join(_OWN_HOTEL.get(column, f"facts.{identifier(column)}") for column in comments)
        models[name] = SqlModel(
            f"SELECT runs.run_id, runs.scenario, runs.hotel_id, {columns} FROM {source}",
            table.comment,
            comments,
        )
    return models


def _read_models(folder: Traversable) -> dict[str, SqlModel]:
    scripts = sorted((file for file in folder.iterdir() if file.name.endswith(".sql")), key=str)
    return {script.name.removesuffix(".sql"): _parsed(script.read_text("utf-8")) for script in scripts}


def _parsed(text: str) -> SqlModel:
    header, _, sql = text.partition("\n\n")
    comment, _, entries = re.sub(r"(?m)^-- ?", "", header).partition("\n\n")
    columns = {}
    for column, description in re.findall(r"(?m)^(\S+): (.*(?:\n .*)*)", entries):
        for prefix, plan in _PLANS.items():
            columns[column.replace("<plan>", prefix)] = " ".join(description.replace("<plan>", plan).split())
    return SqlModel(sql.strip(), " ".join(comment.split()), columns)


def _expanded(model: SqlModel, pieces: Mapping[str, SqlModel]) -> SqlModel:
    """The model with its parts in place. It inherits their column comments."""
    template = Template(model.sql)
    used = {name: _expanded(pieces[name], pieces) for name in template.get_identifiers()}
    inherited = {column: comment for part in used.values() for column, comment in part.columns.items()}
    sql = template.substitute({name: part.sql for name, part in used.items()})
    return SqlModel(sql, model.comment, {**inherited, **model.columns})
