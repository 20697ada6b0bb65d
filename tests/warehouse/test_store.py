import json
import shutil
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from importlib.metadata import version

import polars as pl
import pytest

from schemas.errors import DataIssue
from schemas.inputs import INPUT_COLUMNS, HotelInputs, SourceFile
from schemas.results.night import RESULT_TABLES, HotelResult
from tests.warehouse.builders import AS_OF, good_run, publish, query, settings_for, three_plans
from warehouse.store import HotelRun, open_draft
from warehouse.store.proposals import read_proposals
from warehouse.store.runs import read_hotel_state

WARNING = DataIssue("warning", "Overbooked.", file="occupancy.csv", row=4)
ERROR = DataIssue("error", "Unknown.", "Add them.", "requests.csv", 7, "employee_id", "E'); DROP TABLE x; --")


def day(number):
    return AS_OF + timedelta(days=number)


def inputs(*rates):
    rows = [
        {"employee_id": f"E{n}", "hourly_rate": rate, "other_roles": ["a"]} for n, rate in enumerate(rates)
    ]
    staff = pl.DataFrame(rows, INPUT_COLUMNS["staff"]).with_columns(min_rest_hours=pl.lit("12"))
    return HotelInputs(staff=staff, files=(SourceFile("staff.csv", "staff", "innshift", "ab12", len(rates)),))


def posted(folder, as_of, settings=None):
    """A's shift on each posted day, by the day's number."""
    with open_draft(folder, settings or settings_for("A")) as draft:
        rows = read_proposals(draft.connection, ["A"], as_of)
    shifts = [] if rows is None else rows.filter(employee_id="A").select("date", "shift").rows()
    return [((when - AS_OF).days, shift) for when, shift in shifts]


def test_a_failed_hotel_keeps_its_last_good_results(folder):
    publish(folder, good_run("A", issues=(WARNING,)), good_run("B"))
    failure = HotelRun("A", day(1), 3, error="1 error", inputs=HotelInputs(issues=(ERROR,)), issues=(ERROR,))
    publish(folder, failure, good_run("B", day(1)))

    assert query(folder, "SELECT hotel_id, min(date) FROM roster GROUP BY 1 ORDER BY 1") == [
        ("A", day(1)),
        ("B", day(2)),
    ]
    assert query(folder, "SELECT run_id, hotel_id, status, error FROM runs ORDER BY 1, 2") == [
        (2, "A", "ok", None),
        (3, "A", "failed", "1 error"),
        (3, "B", "ok", None),
    ]
    assert query(folder, 'SELECT run_status, file, "row", value FROM data_issues ORDER BY 1') == [
        ("failed", "requests.csv", 7, ERROR.value),
        ("ok", "occupancy.csv", 4, None),
    ]
    standing = "SELECT good_run_id, as_of, last_run_id, last_status FROM hotels WHERE hotel_id = 'A'"
    assert query(folder, standing) == [(2, AS_OF, 3, "failed")]

    publish(folder, good_run("A", day(2)), settings=settings_for("A", "B"))
    assert query(folder, "SELECT status FROM runs") == [("ok",), ("ok",)]
    assert query(folder, "FROM data_issues") == []
    assert query(folder, "SELECT run_id FROM history.data_issues ORDER BY 1") == [(2,), (3,)]


def test_a_run_records_what_it_was_made_from(folder):
    publish(folder, good_run("A", inputs=inputs(10.0), fingerprint="f1", time_limit_seconds=5))
    columns = (
        "input_hashes, settings, product_version, fingerprint, time_limit_seconds, first_date, last_date"
    )
    ((hashes, settings, *rest),) = query(folder, f"SELECT {columns} FROM runs")
    assert json.loads(hashes) == {"staff.csv": "ab12"}
    assert json.loads(settings)["rooms"] == 100
    assert rest == [version("innshift"), "f1", 5, day(1), day(3)]


def test_loading_the_same_input_twice_changes_nothing(folder):
    stored = "SELECT rowid, hotel_id, hourly_rate, rules FROM store.input_staff ORDER BY 2, 3"
    publish(folder, good_run("A", inputs=inputs(10.0, 11.0)), good_run("B", inputs=inputs(12.0)))
    first = query(folder, stored)
    assert first[0][1:] == ("A", 10, '{"min_rest_hours":"12"}')
    publish(folder, good_run("A", inputs=inputs(10.0, 11.0)), good_run("B", inputs=inputs(12.0)))
    assert query(folder, stored) == first

    publish(folder, good_run("A", inputs=inputs(9.0)), HotelRun("B", AS_OF, 3, error="x", inputs=inputs(1.0)))
    assert [row[1:3] for row in query(folder, stored)] == [("A", 9), ("B", 12)]


def test_an_unchanged_hotel_shares_the_stored_rows(folder):
    publish(folder, good_run("A", fingerprint="f1", issues=(WARNING,)))
    before = [query(folder, f"FROM {view} ORDER BY ALL") for view in ("roster", "kpi_hotel", "data_issues")]
    with open_draft(folder, settings_for("A", operations={"keep_detailed_runs": 1})) as draft:
        assert (
            read_hotel_state(draft.connection, "A", AS_OF, None).fingerprint,
            read_hotel_state(draft.connection, "B", AS_OF, None).fingerprint,
        ) == ("f1", None)
        draft.add(HotelRun("A", AS_OF, 3))
        draft.publish()
    assert before == [query(folder, f"FROM {v} ORDER BY ALL") for v in ("roster", "kpi_hotel", "data_issues")]
    assert query(folder, "SELECT run_id, status, is_unchanged, fingerprint FROM runs") == [
        (3, "ok", True, "f1")
    ]
    assert query(folder, "SELECT count(*) FROM store.roster") == [(3,)]


def test_a_hotel_that_cannot_be_stored_spoils_no_other(folder):
    run = good_run("A", inputs=inputs(10.0))
    broken = replace(
        run, result=HotelResult({**run.result.tables, "solves": pl.DataFrame({"nonsense": [1]})})
    )
    with open_draft(folder, settings_for("A", "B")) as draft:
        with pytest.raises(ValueError, match="nonsense"):
            draft.add(broken)
        draft.add(HotelRun("A", AS_OF, 3, error="caf\udce9.csv"))
        draft.add(good_run("B"))
        draft.publish()
    assert query(folder, "SELECT DISTINCT hotel_id FROM roster") == [("B",)]
    assert query(folder, "SELECT error FROM runs WHERE hotel_id = 'A'") == [("caf\\udce9.csv",)]


def test_a_batch_stores_what_its_hotels_would_one_by_one(folder, tmp_path_factory):
    apart, settings = shutil.copytree(folder, tmp_path_factory.mktemp("apart") / "a"), settings_for(*"ABCD")
    first = [good_run(hotel, inputs=inputs(10.0)) for hotel in "ABCD"]
    second = [
        good_run("A", day(1), shift="late", inputs=inputs(11.0, 12.0), issues=(WARNING,)),
        HotelRun("B", AS_OF, 3, inputs=inputs(10.0)),
        HotelRun("C", day(1), 3, error="bad", issues=(ERROR,)),
        good_run("D", day(1), days=2, inputs=HotelInputs()),
    ]
    for runs in (first, second):
        publish(apart, *runs)
        with open_draft(folder, settings) as draft:
            draft.add(*runs)
            draft.publish()
    for view in ("history.roster", "history.kpi_hotel", "history.data_issues", "inputs.staff"):
        assert query(folder, f"FROM {view} ORDER BY ALL") == query(apart, f"FROM {view} ORDER BY ALL")
    assert query(folder, "SELECT hotel_id, hourly_rate FROM inputs.staff ORDER BY ALL") == [
        ("A", 11),
        ("A", 12),
        ("B", 10),
        ("C", 10),
    ]


def test_a_removed_hotel_leaves_main_but_not_history(folder):
    publish(folder, good_run("A"), good_run("B"))
    publish(folder, good_run("A", day(1)), settings=settings_for("A", "B"))
    publish(folder, good_run("A", day(2)))
    for view in ("hotels", "runs", "roster", "kpi_hotel"):
        assert query(folder, f"SELECT DISTINCT hotel_id FROM {view}") == [("A",)]
    assert query(folder, "SELECT old_headcount, note FROM kpi_portfolio") == [(5, None)]
    nights = "SELECT run_id, old_headcount FROM history.kpi_portfolio ORDER BY 1"
    assert query(folder, nights) == [(2, 10), (3, 10), (4, 5)]


def test_a_scenario_stands_beside_the_real_plan(folder):
    publish(folder, good_run("A", fingerprint="real", inputs=inputs(10.0)))
    views = query(
        folder,
        "SELECT schema_name || '.' || view_name FROM duckdb_views() "
        "WHERE NOT internal AND schema_name IN ('main', 'history')",
    )
    everything = " UNION ALL ".join(f"SELECT v::VARCHAR FROM {view} v" for (view,) in views) + " ORDER BY 1"
    real = query(folder, everything)
    for name, cost in (("quiet", "500"), ("wages", "900"), ("quiet", "600")):
        run = good_run(
            "A", plan_totals=three_plans(new=cost), shift="late", fingerprint=name, inputs=inputs(1.0)
        )
        publish(folder, run, settings=settings_for("A", scenario=name))

    assert query(folder, everything) == real
    for view in ("kpi_hotel", "kpi_portfolio"):
        costs = query(folder, f"SELECT scenario, new_cost FROM scenarios.{view} ORDER BY 1")
        assert costs == [("quiet", 600), ("wages", 900)]
    assert query(folder, "SELECT hourly_rate FROM store.input_staff") == [(10,)]
    assert {shift for _, shift in posted(folder, AS_OF)} == {"early"}
    with open_draft(folder, settings_for("A", scenario="wages")) as draft:
        assert read_hotel_state(draft.connection, "A", AS_OF, "wages").fingerprint == "wages"


def test_old_detail_goes_and_kpis_stay(folder):
    settings = settings_for("A", operations={"keep_detailed_runs": 2})
    for night in range(4):
        publish(folder, good_run("A", day(night), shift=f"night {night}"), settings=settings)
    for night in range(4, 7):
        publish(folder, HotelRun("A", day(night), 3, error="bad", issues=(ERROR,)), settings=settings)

    assert query(folder, "SELECT DISTINCT run_id FROM history.roster ORDER BY 1") == [(4,), (5,)]
    assert query(folder, "SELECT count(*) FROM store.roster") == [(6,)]
    assert query(folder, "SELECT run_id FROM history.data_issues ORDER BY 1") == [(7,), (8,)]
    kpis = query(folder, "SELECT saving, occupied_rooms FROM history.kpi_hotel")
    assert kpis == [(Decimal("200.09"), 150)] * 4
    # What was proposed is still known, though the runs that did so have lost their detail.
    assert [shift[-1] for _, shift in posted(folder, day(4))] == list("012333")
    assert [shift[-1] for _, shift in posted(folder, day(2))] == list("01222")


def test_proposals_do_not_pile_up(folder):
    settings = settings_for("A", operations={"keep_detailed_runs": 1})
    for night in (0, 0, 400):
        publish(folder, good_run("A", day(night)), settings=settings)
    assert query(folder, "SELECT min(date), count(*) FROM store.proposals") == [(day(401), 6)]


def test_the_proposal_has_days_off_and_the_roster_columns(folder):
    assert posted(folder, AS_OF) == []
    publish(folder, good_run("A"))
    with open_draft(folder, settings_for("A")) as draft:
        rows = read_proposals(draft.connection, ["A"], day(1))
    rows = rows.drop("break_starts")
    assert rows.schema == RESULT_TABLES["roster"].frame().drop("plan").schema
    assert rows.filter(employee_id="B").select("date", "shift").rows() == [(day(n), None) for n in (1, 2, 3)]
    assert rows.drop_nulls("shift").equals(good_run("A").result.tables["roster"].drop("plan"))


def test_a_day_has_the_proposal_of_the_latest_run_that_was_for_no_later_date(folder):
    for night, shift in ((1, "first"), (1, "rerun"), (2, "next"), (0, "replay")):
        publish(folder, good_run("A", day(night), shift=shift))

    assert posted(folder, day(3)) == [(1, "replay"), (2, "replay"), (3, "replay"), (4, "next"), (5, "next")]
    assert posted(folder, day(1)) == [(1, "replay"), (2, "replay"), (3, "replay"), (4, "rerun")]
    assert posted(folder, date(2020, 1, 1)) == []
    assert query(folder, "SELECT DISTINCT shift FROM roster") == [("replay",)]
