"""Schema `inputs`, and what the store remembers for the gate."""

from dataclasses import replace
from datetime import timedelta

import duckdb

from schemas.horizon import Horizon
from tests.warehouse.builders import AS_OF, good_run, publish, query, settings_for
from tests.warehouse.readers.builders import read
from warehouse.gate import Verdict, judge
from warehouse.models import create_views, published_views
from warehouse.reading import open_published
from warehouse.store.inputs import read_accepted


def team(folder, people):
    rows = "".join(f"E{person},housekeeping,room_attendant,15,40,1990-05-17\n" for person in people)
    return read(folder, {"staff.csv": f"employee_id,department,role,hourly_rate,contract_hours,DOB\n{rows}"})


def test_the_views_have_the_hotels_in_the_settings_and_no_date_of_birth(folder):
    publish(folder, *(good_run(hotel, inputs=team(folder, [1])) for hotel in "AB"))
    publish(folder, good_run("A", inputs=team(folder, [2])), settings=settings_for("A"))
    assert query(folder, "SELECT hotel_id, employee_id, file, row FROM inputs.staff") == [
        ("A", "E2", "staff.csv", 2)
    ]
    assert "1990" not in str(query(folder, "FROM inputs.staff"))


def test_an_analysts_table_keeps_its_name(folder):
    with duckdb.connect(folder / "warehouse.duckdb") as own:
        own.execute("DROP VIEW inputs.budget; CREATE TABLE inputs.budget AS SELECT 7")
        create_views(own, [view for view in published_views() if view.schema == "inputs"])
        assert own.execute("FROM inputs.budget").fetchall() == [(7,)]


def test_a_slow_leak_is_refused_once_it_adds_up(folder):
    """Twelve people, and two fewer each night: four are more than a quarter."""
    refused = []
    for night in range(3):
        as_of, inputs = AS_OF + timedelta(days=night), team(folder, range(2 * night, 12))
        with open_published(folder) as warehouse:
            verdict = judge(inputs, read_accepted(warehouse, "A", as_of, inputs), Horizon(as_of, 3, "UTC"))
        refused.append(bool(verdict.errors))
        if not verdict.errors:
            publish(folder, good_run("A", as_of, inputs=inputs, verdict=verdict))
    assert refused == [False, False, True]


def test_an_earlier_dates_files_leave_the_accepted_ones(folder):
    run = good_run("A", inputs=team(folder, [1, 2]))
    publish(folder, run)
    publish(folder, replace(run, inputs=team(folder, [1]), verdict=Verdict(is_baseline=False)))
    assert query(folder, "SELECT count(*) FROM inputs.staff") == [(2,)]
