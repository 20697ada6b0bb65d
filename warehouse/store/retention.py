"""Drops the detail of old runs. Their KPIs stay."""

from schemas.settings.portfolio import Settings
from warehouse.connection import Connection
from warehouse.store.proposals import prune_proposals
from warehouse.tables import DETAIL_TABLES

# Failures are counted apart, so that a bad month cannot push out the last good roster.
_RETIRE = """
    UPDATE store.runs SET has_detail = false
    FROM (
        SELECT run_id, hotel_id FROM store.runs
        WHERE has_detail AND scenario IS NOT DISTINCT FROM $scenario
        QUALIFY row_number() OVER (PARTITION BY hotel_id, status ORDER BY run_id DESC) > $kept_runs
    ) AS retired
    WHERE runs.run_id = retired.run_id AND runs.hotel_id = retired.hotel_id
"""
_DETAILED_RESULTS = "SELECT DISTINCT result_id FROM store.runs WHERE has_detail"


def drop_old_detail(connection: Connection, settings: Settings) -> None:
    # The views show only a scenario's latest good run, so it keeps no other.
    kept_runs = settings.operations.keep_detailed_runs if settings.scenario is None else 1
    before = set(connection.execute(_DETAILED_RESULTS).fetchall())
    connection.execute(_RETIRE, {"scenario": settings.scenario, "kept_runs": kept_runs})
    if spent := sorted(
        result for (result,) in before - set(connection.execute(_DETAILED_RESULTS).fetchall())
    ):
        # The range lets DuckDB skip the row groups of every other night unread.
        chosen = f"result_id BETWEEN {spent[0]} AND {spent[-1]} AND result_id IN (SELECT unnest(?))"
        for table in DETAIL_TABLES:
            connection.execute(f"DELETE FROM store.{table} WHERE {chosen}", [spent])
        prune_proposals(connection)
