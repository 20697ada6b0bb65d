"""The rosters that earlier runs proposed. They are stored apart, so that retention cannot cut them short."""

from collections.abc import Collection, Mapping
from datetime import date, timedelta

import polars as pl

from schemas.results.night import INSTANT, RESULT_TABLES
from schemas.settings.working_time import LONGEST_PERIOD_WEEKS
from warehouse.connection import Connection, among, identifier

# As far as any rule looks back.
_DAYS_BACK = 7 * (LONGEST_PERIOD_WEEKS + 1)
_NEWEST_FIRST = "ORDER BY result_id DESC"


def proposal_rows(tables: Mapping[str, pl.DataFrame], first: date, last: date) -> pl.DataFrame:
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


def read_proposals(connection: Connection, ids: Collection[str], as_of: date) -> pl.DataFrame:
    """Each day as the latest run with no later as-of date proposed it. `ids` are all the hotel's."""
    schema = RESULT_TABLES["roster"].schema
    query = f"""
        WITH newest AS (
            SELECT * FROM store.proposals
            WHERE hotel_id {among(ids)} AND as_of <= $as_of AND date > $since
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
    known = {"as_of": as_of, "since": as_of - timedelta(days=_DAYS_BACK)}
    proposed: pl.DataFrame = connection.sql(query, params=known).pl()
    return proposed.cast(pl.Schema({**schema, "break_starts": pl.List(INSTANT)})).drop("plan")


def prune_proposals(connection: Connection) -> None:
    """Of runs whose detail is gone, keeps only the days that a run still on record could read back."""
    connection.execute(f"""
        WITH detailed AS (
            SELECT hotel_id, result_id, as_of FROM store.runs
            WHERE has_detail AND status = 'ok' AND scenario IS NULL
        ),
        retired_days AS (
            SELECT DISTINCT hotel_id, as_of, result_id, date FROM store.proposals
            WHERE result_id NOT IN (SELECT result_id FROM detailed)
        ),
        spent AS (
            SELECT result_id, date
            FROM retired_days
            JOIN (SELECT hotel_id, min(as_of) AS earliest FROM detailed GROUP BY hotel_id) USING (hotel_id)
            QUALIFY date <= earliest - {_DAYS_BACK}
                OR row_number() OVER (PARTITION BY hotel_id, date, as_of <= earliest {_NEWEST_FIRST}) > 1
        )
        DELETE FROM store.proposals USING spent
        WHERE proposals.result_id = spent.result_id AND proposals.date = spent.date
    """)
