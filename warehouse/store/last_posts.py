"""The posts of an earlier night's `right_sized`, from which tonight's solve starts."""

from collections.abc import Mapping
from datetime import date

import polars as pl

from warehouse.connection import Connection

_POST = ["department", "employee_id"]


def posts_in(tables: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """One row per post and shift at home, from a result's `team` and `roster`."""
    team = tables["team"].filter(plan="right_sized", is_carried=False)
    shifts = tables["roster"].filter(pl.col("home_department").is_null(), plan="right_sized")
    return (
        team.select(*_POST, "role", "contract", "contract_hours")
        .join(shifts.select(*_POST, "date", "shift", worked_as="role").unique(), on=_POST)
        .sort(*_POST, "date", "shift")
    )


def read_last_posts(connection: Connection, hotel_id: str, as_of: date) -> pl.DataFrame | None:
    """Of the latest real run with an earlier as-of date, if it planned the as-of date or later."""
    latest = """
        SELECT result_id FROM store.runs
        WHERE hotel_id = $hotel_id AND as_of < $as_of AND last_date >= $as_of
            AND scenario IS NULL AND status = 'ok' AND has_detail
        ORDER BY as_of DESC, result_id DESC LIMIT 1
    """
    if not (found := connection.execute(latest, {"hotel_id": hotel_id, "as_of": as_of}).fetchall()):
        return None
    rows = "FROM store.{} WHERE result_id = ? AND plan = 'right_sized'"
    return posts_in(
        {name: connection.sql(rows.format(name), params=found[0]).pl() for name in ("team", "roster")}
    )
