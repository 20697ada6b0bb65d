"""The rosters that earlier runs posted. They are stored apart, so that retention cannot cut them short."""

from collections.abc import Collection, Mapping
from datetime import date, timedelta

import polars as pl

from schemas.results.night import INSTANT, RESULT_TABLES
from schemas.settings.working_time import LONGEST_PERIOD_WEEKS
from warehouse.connection import Connection, identifier

# As far as any rule looks back.
_DAYS_BACK = 7 * (LONGEST_PERIOD_WEEKS + 1)
# A replay of an old date must not displace what was posted since, so the as-of date ranks first.
_NEWEST_FIRST = "ORDER BY as_of DESC, result_id DESC"


def rows_to_post(tables: Mapping[str, pl.DataFrame], first: date, last: date) -> pl.DataFrame:
    """The optimized roster, with a row that has no shift for each day off."""
    if "team" not in tables or "roster" not in tables:
        return pl.DataFrame()
    shifts, team = (tables[name].filter(plan="optimized") for name in ("roster", "team"))
    days_off = (
        team.select("department", "plan", "employee_id", "role")
        .join(pl.date_range(first, last, eager=True).to_frame("date"), how="cross")
        .join(shifts, on=["employee_id", "date"], how="anti")
    )
    return pl.concat([shifts, days_off], how="diagonal")


def read_posted(connection: Connection, hotel_id: str, as_of: date) -> pl.DataFrame | None:
    schema = RESULT_TABLES["roster"].schema
    query = f"""
        WITH newest AS (
            SELECT * FROM store.posted
            WHERE hotel_id = $hotel_id AND as_of <= $as_of AND date > $since
            QUALIFY rank() OVER (PARTITION BY date {_NEWEST_FIRST}) = 1
        ),
        their_breaks AS (
            SELECT result_id, employee_id, date, list(starts_at ORDER BY starts_at) AS break_starts
            FROM store.breaks
            WHERE plan = 'optimized' AND result_id IN (SELECT result_id FROM newest)
            GROUP BY ALL
        )
        SELECT {", ".join(map(identifier, schema))}, break_starts
        FROM newest LEFT JOIN their_breaks USING (result_id, employee_id, date)
        ORDER BY date, department, employee_id, starts_at
    """
    known = {"hotel_id": hotel_id, "as_of": as_of, "since": as_of - timedelta(days=_DAYS_BACK)}
    posted = connection.sql(query, params=known).pl()
    return None if posted.is_empty() else posted.cast({**schema, "break_starts": pl.List(INSTANT)})


def read_visits_outside(
    connection: Connection, hotel_id: str, planned_with: Collection[str], as_of: date, run_id: int
) -> pl.DataFrame | None:
    """What runs before this one posted for the hotel's people at hotels that are no longer in its pool.

    The rows are those of `read_posted`, with the hotel in `worked_at`.
    """
    query = "SELECT DISTINCT hotel_id FROM store.posted WHERE home_hotel_id = ?"
    hosts = [host for (host,) in connection.execute(query, [hotel_id]).fetchall() if host not in planned_with]
    if not hosts:
        return None
    schema = RESULT_TABLES["roster"].schema
    query = f"""
        WITH newest AS (
            SELECT * FROM store.posted
            WHERE list_contains($hotels, hotel_id) AND as_of <= $as_of AND date > $since
                AND result_id IN (SELECT result_id FROM store.runs WHERE run_id < $run_id)
            QUALIFY rank() OVER (PARTITION BY hotel_id, date {_NEWEST_FIRST}) = 1
        )
        SELECT {", ".join(map(identifier, schema))}, hotel_id AS worked_at
        FROM newest AS visit
        WHERE home_hotel_id = $hotel_id AND NOT EXISTS (
            FROM newest AS home  -- which may have been planned since, while the host was not
            WHERE home.hotel_id = $hotel_id AND home.date = visit.date
                AND home.employee_id = visit.employee_id
                AND (home.as_of > visit.as_of OR home.shift IS NOT NULL)
        )
        ORDER BY date, department, employee_id, starts_at
    """
    known = {"hotel_id": hotel_id, "hotels": [hotel_id, *hosts], "run_id": run_id, "as_of": as_of}
    since = as_of - timedelta(days=_DAYS_BACK)
    visits: pl.DataFrame = connection.sql(query, params=known | {"since": since}).pl()
    return visits.cast(pl.Schema(schema))


def read_hosts_and_homes(connection: Connection, after: date) -> list[tuple[str, str]]:
    """The pairs of hotels between which a visit is posted for a later day."""
    query = f"""
        SELECT DISTINCT hotel_id, home_hotel_id
        FROM (
            FROM store.posted WHERE date > ?
            QUALIFY rank() OVER (PARTITION BY hotel_id, date {_NEWEST_FIRST}) = 1
        )
        WHERE home_hotel_id <> hotel_id
    """
    return connection.execute(query, [after]).fetchall()


def prune_posted(connection: Connection) -> None:
    """Of runs whose detail is gone, keeps only the days that a run still on record could read back."""
    connection.execute(f"""
        WITH detailed AS (
            SELECT hotel_id, result_id, as_of FROM store.runs
            WHERE has_detail AND status = 'ok' AND scenario IS NULL
        ),
        retired_days AS (
            SELECT DISTINCT hotel_id, as_of, result_id, date FROM store.posted
            WHERE result_id NOT IN (SELECT result_id FROM detailed)
        ),
        spent AS (
            SELECT result_id, date
            FROM retired_days
            JOIN (SELECT hotel_id, min(as_of) AS earliest FROM detailed GROUP BY hotel_id) USING (hotel_id)
            QUALIFY date <= earliest - {_DAYS_BACK}
                OR row_number() OVER (PARTITION BY hotel_id, date, as_of <= earliest {_NEWEST_FIRST}) > 1
        )
        DELETE FROM store.posted USING spent
        WHERE posted.result_id = spent.result_id AND posted.date = spent.date
    """)
