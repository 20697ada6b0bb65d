import re
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from schemas.results.night import RESULT_TABLES, HotelResult
from schemas.results.studies import STUDY_TABLES
from tests.warehouse.builders import AS_OF, good_run, publish, query, settings_for
from warehouse.reading import open_published
from warehouse.store import HotelRun

PAGE = (Path(__file__).parents[2] / "docs" / "views.md").read_text("utf-8")
KPIS = (
    "old_headcount new_headcount old_fte new_fte old_cost optimized_cost new_cost saving "
    "old_short_hours optimized_short_hours new_short_hours"
)
CONTRACT = {
    "runs": "run_id hotel_id as_of status error",
    "occupancy": "hotel_id date rooms_occupied arrivals departures is_forecast",
    "demand": "hotel_id department role starts_at required",
    "roster": "hotel_id department plan employee_id role date shift starts_at ends_at paid_hours",
    "shortages": "hotel_id department plan starts_at short_hours reason",
    "solves": "hotel_id department plan status objective bound seconds",
    **dict.fromkeys(["breaks", "coverage", "violations", "data_issues"], "hotel_id"),
    **dict.fromkeys(["kpi_department", "kpi_hotel", "kpi_portfolio"], KPIS),
}
COLUMNS = (
    "FROM duckdb_columns() WHERE database_name = 'warehouse' AND NOT internal AND schema_name <> 'store'"
)


def test_every_view_and_column_has_a_comment(folder):
    comments = query(folder, f"SELECT table_name, column_name, comment {COLUMNS}")
    comments += query(folder, "SELECT schema_name, view_name, comment FROM duckdb_views() WHERE NOT internal")
    assert len(comments) > 1000
    assert [place for *place, comment in comments if not (comment or "").endswith(".")] == []


def test_the_three_schemas_have_the_same_views_and_keep_the_contract(folder):
    schemas = {}
    for schema, view, column in query(folder, f"SELECT schema_name, table_name, column_name {COLUMNS}"):
        schemas.setdefault(schema, {}).setdefault(view, set()).add(column)
    main = schemas["main"]
    assert schemas["history"] == {view: columns | {"run_id"} for view, columns in main.items()}
    assert schemas["scenarios"] == {view: columns | {"scenario"} for view, columns in main.items()}
    assert all(main[view] >= set(columns.split()) for view, columns in CONTRACT.items())
    assert all(main[name] > set(table.columns) for name, table in {**RESULT_TABLES, **STUDY_TABLES}.items())
    assert [view for view in main if f"`{view}`" not in PAGE] == []


def test_money_is_exact_and_instants_have_a_zone(folder):
    for column, kind in query(folder, f"SELECT DISTINCT column_name, data_type {COLUMNS}"):
        if re.search("cost|saving", column):
            assert kind == "DECIMAL(18,2)", column
        if column.endswith("_at"):
            assert kind == "TIMESTAMP WITH TIME ZONE", column


def test_no_extension_is_ever_downloaded(folder):
    assert query(folder, "SELECT current_setting('autoinstall_known_extensions')") == [(False,)]


def test_each_example_in_the_docs_finds_rows(folder):
    run = good_run("A")
    driver = {"department": "front_office", "starts_at": datetime(2025, 6, 2, 15, tzinfo=UTC)}
    tables = {**run.result.tables, "demand_drivers": RESULT_TABLES["demand_drivers"].frame([driver])}
    publish(folder, replace(run, result=HotelResult(tables)), HotelRun("B", AS_OF, 3, error="bad"))
    publish(folder, run, settings=settings_for("A", scenario="quiet"))
    examples = re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL)
    with open_published(folder) as connection:
        assert examples and [sql for sql in examples if not connection.execute(sql).fetchall()] == []
