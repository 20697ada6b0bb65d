"""A hotel's standing workforce plan."""

from collections.abc import Iterable
from datetime import date

import polars as pl

from schemas.results.year import YEAR_TABLES
from warehouse.connection import Connection

_LATEST = """
    SELECT max(run_id) FROM store.studies
    WHERE hotel_id = ? AND table_name = 'year_plans' AND scenario IS NULL
"""


def read_last_plan(
    connection: Connection,
    hotel_id: str,
    scenario: str | None,
    names: Iterable[str] = ("year_plans", "year_team"),
) -> dict[str, pl.DataFrame] | None:
    """These tables of the real plan. A scenario starts from it, but always makes its own."""
    ((run_id,),) = connection.execute(_LATEST, [hotel_id]).fetchall()
    if run_id is None:
        return None
    rows = "FROM store.{} WHERE run_id = ? AND hotel_id = ?"
    tables = {
        name: YEAR_TABLES[name].shaped(connection.sql(rows.format(name), params=[run_id, hotel_id]).pl())
        for name in names
    }
    if scenario is not None:
        tables["year_plans"] = tables["year_plans"].with_columns(
            is_approved=False, made_from=pl.lit(""), real_made_from="made_from"
        )
    return tables


def read_plan_dates(connection: Connection) -> dict[str, date]:
    """The as-of date of each hotel's real plan."""
    query = """
        SELECT hotel_id, arg_max(as_of, run_id)
        FROM store.year_plans JOIN store.studies USING (run_id, hotel_id)
        WHERE scenario IS NULL GROUP BY hotel_id
    """
    return dict(connection.execute(query).fetchall())


def is_plan_newer_than_run(connection: Connection, hotel_id: str, scenario: str | None) -> bool:
    """Whether the hotel's plan was stored after its latest good run."""
    own = "hotel_id = $hotel_id AND scenario IS NOT DISTINCT FROM $scenario"
    query = f"""
        SELECT (SELECT max(run_id) FROM store.studies WHERE {own} AND table_name = 'year_plans')
            > (SELECT max(run_id) FROM store.runs WHERE {own} AND status = 'ok')
    """
    return bool(connection.execute(query, {"hotel_id": hotel_id, "scenario": scenario}).fetchall()[0][0])
