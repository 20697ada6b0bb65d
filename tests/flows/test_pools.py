"""A pool through the command line, the warehouse and the exports."""

import shutil
from datetime import timedelta
from decimal import Decimal

import pytest
from typer.testing import CliRunner

from dashboards.exports.folder import write_exports
from dashboards.published import read_published
from dashboards.rota import read_rota
from dashboards.sections import roster, sharing
from flows.cli import app
from schemas.errors import SettingsError
from tests.flows.portfolios import query, run
from tests.solvers.pools.town import FRI, MON, MONDAY, ROOMS, SAT, THU, Town, idle_next_door, listed_twice
from warehouse.portfolio import load_settings

AGENCY = '[[hotels.B.agencies]]\nname = "temps"\nroles = ["receptionist"]\nhourly_rate = 28'
MOVES = (
    "SELECT employee_id, home_hotel_id, hotel_id, isodow(date) - 1 FROM moves WHERE plan = '{}' ORDER BY 4"
)
VISITS = [("P", "A", "B", THU), ("P", "A", "B", FRI)]


def said(result):
    return " ".join(result.output.split())


def test_a_pool_is_published_shown_exported_and_read_back(tmp_path):
    town = idle_next_door(tmp_path, name="Pia").needs("B", [THU], "late")
    town.employs("A", "R", hours=8, other_roles="housekeeping.room_attendant", max_days_per_week=1)
    town.needs("A", [SAT], job=ROOMS).settings = AGENCY
    result = run(town.write().folder)

    # Alone, B buys 24 h at 28. In the pool P works 16 of them, for 20 of pay, 10 of overtime and 10 of fares.
    assert "the pool town (A, B) saves 408 EUR with today's people" in said(result)
    owed = "SELECT hotel_id, owed_to, shifts, hours, amount FROM recharges WHERE plan = 'optimized'"
    assert query(tmp_path, owed) == [("B", "A", 2, 17, Decimal("354.14"))]
    assert query(tmp_path, "SELECT optimized_cost, optimized_pooling_saving FROM kpi_portfolio") == [
        (1224, 408)
    ]
    assert query(tmp_path, "SELECT sum(amount) FROM saving_parts") == query(
        tmp_path, "SELECT saving FROM kpi_portfolio"
    )
    assert query(tmp_path, "SELECT count(*) FROM roster WHERE home_hotel_id IS NULL") == [(0,)]

    with read_published(tmp_path) as published:
        write_exports(published, tmp_path / "exports", lambda _: None)
        rotas = {name: read_rota(published, hotel) for name, hotel in published.hotels.items()}
        grids = {name: "".join(roster.grid(rota, "front_office", rota.days)) for name, rota in rotas.items()}
        sections = (
            sharing.gains(published),
            sharing.recharges(published, "optimized"),
            sharing.moves(published, "optimized"),
            sharing.orders(published),
        )
        page = "".join(block for section in sections for block in section)
    assert (grids["A"].count("at B"), grids["B"].count("from A"), grids["B"].count("from temps")) == (2, 1, 1)
    assert all(text in page for text in ("408", "354", "Pia", "Temps"))
    assert (tmp_path / "exports/calendars/A/P.ics").read_text().count("LOCATION:B") == 2
    assert [path.name for path in (tmp_path / "exports/calendars/B").iterdir()] == ["Q.ics"]
    order = (tmp_path / "exports/agencies/order-temps.csv").read_text().splitlines()
    assert order[1:] == [
        "temps,B,2027-01-07,front_office,receptionist,late,15:00,23:00,1,8.0,224.00,EUR,draft"
    ]

    for hotel in "AB":
        shutil.copy(tmp_path / f"exports/rotas/roster-{hotel}.xlsx", tmp_path / "data" / hotel)
    assert run(tmp_path).exit_code == 0
    assert query(tmp_path, MOVES.format("current")) == [*VISITS, ("R", "A", "A", SAT)]
    assert query(tmp_path, "FROM roster_changes") == []


def post(folder, *flags, exit_code=0):
    result = CliRunner().invoke(app, ["post", str(folder), *map(str, flags)], catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result


def test_a_hosts_posting_has_its_visitors_and_its_orders_and_judges_their_weeks(tmp_path):
    town = idle_next_door(tmp_path).needs("B", [THU], "late")
    town.add("B", "requests", [THU], employee_id="Q", kind="leave")
    town.settings = (
        '[[agencies]]\nname = "temps"\nroles = ["receptionist"]\nhourly_rate = 28\nnotice_days = 2'
    )
    run(town.write().folder)
    late = tmp_path / "late.csv"
    late.write_text("employee_id,date,start,end\nP,2027-01-07,15:00,23:00\n")

    post(tmp_path, "--hotel", "B")
    posted = "SELECT employee_id, isodow(date) - 1 FROM roster_in_force WHERE hotel_id = 'B' ORDER BY ALL"
    before = query(tmp_path, posted)
    assert before == [("P", THU), ("P", FRI), ("temps-1@B", THU)]
    assert query(tmp_path, "SELECT cost, is_draft FROM agency_orders") == [(8 * 28, False)]
    # P is posted for Friday morning at B, which A's own rota knows nothing of.
    assert "min_rest_hours" in post(tmp_path, "--hotel", "A", "--file", late, exit_code=2).output

    run(tmp_path, "--as-of", MONDAY + timedelta(1))  # within the agency's notice
    assert query(tmp_path, posted) == before and query(tmp_path, "FROM roster_changes") == []
    totals = "SELECT agency_cost FROM plan_totals WHERE hotel_id = 'B' AND plan = 'current'"
    assert query(tmp_path, totals) == [(8 * 28,)]


def test_a_visit_is_posted_with_the_day_off_that_makes_room_for_it(tmp_path):
    town = Town(tmp_path).employs("A", "P", other_hotels="B").works("A", "P", range(-7, -2))
    run(town.needs("A", range(FRI)).employs("B", "Q", hours=0, rate=60).needs("B", [SAT]).write().folder)
    sixth_day = tmp_path / "sixth.csv"
    sixth_day.write_text("employee_id,date,start,end,role\nP,2027-01-09,07:00,15:00,@B\n")
    assert "max_days_per_week" in post(tmp_path, "--hotel", "A", "--file", sixth_day, exit_code=2).output

    post(tmp_path, "--hotel", "B")
    days = query(
        tmp_path,
        "SELECT isodow(date) - 1 FROM roster_in_force WHERE employee_id = 'P' AND date > '2027-01-03'",
    )
    assert sorted(day for (day,) in days) == [*range(FRI), SAT]


def test_a_bad_hotel_leaves_the_others_planned_and_one_hotel_means_its_pool(tmp_path):
    town = idle_next_door(tmp_path).write()
    assert "Planned 2 of 2 hotels." in said(run(tmp_path, "--hotel", "B"))
    assert "2 unchanged" in said(run(tmp_path))
    post(tmp_path)

    town.needs("A", [THU]).add("B", "requests", [MON], employee_id="nobody", kind="leave").write()
    result = run(tmp_path)
    assert (result.exit_code, "The pool is planned without B" in said(result)) == (1, True)
    assert query(tmp_path, MOVES.format("optimized")) == VISITS
    assert query(tmp_path, "SELECT optimized_short_hours FROM kpi_hotel WHERE hotel_id = 'A'") == [(8,)]


def test_outside_a_pool_one_id_and_name_at_two_hotels_is_a_warning(tmp_path):
    town = listed_twice(tmp_path)
    town.pool = None
    assert "may double-book G (Marta Quintela, at A, B)" in said(run(town.write().folder))
    found = "SELECT hotel_id FROM data_issues WHERE problem LIKE '%double-book%' ORDER BY 1"
    assert query(tmp_path, found) == [("A",), ("B",)]


def test_advice_is_printed_and_published(tmp_path):
    town = Town(tmp_path).employs("A", "P", name="Pia").needs("A", [MON])
    town.employs("B", "Q", hours=0, rate=30).needs("B", [THU]).write()
    result = CliRunner().invoke(app, ["advise", str(tmp_path), "--direct"], catch_exceptions=False)

    assert "Pia" in result.output
    with read_published(tmp_path) as published:
        assert published.frame("SELECT hotel_id, second_hotel_id, saving FROM sharing_advice").rows() == [
            ("A", "B", 240)
        ]
        assert "Pia" in "".join(sharing.advice(published))


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ('currency = "GBP"', "same currency, because one hotel pays another .*; A has EUR and B has GBP"),
        ('timezone = "Europe/Madrid"', "same timezone, because"),
        ('week_starts_on = "sunday"', "same week_starts_on, because"),
        ('[pools.other]\nhotels = ["B", "C"]', "(?s)B is already in the pool town.*there is no hotel 'C'"),
    ],
)
def test_hotels_that_cannot_share_people_are_refused(tmp_path, more, reason):
    settings = Town(tmp_path).write().folder / "innshift.toml"
    settings.write_text(f"{settings.read_text()}\n{more}")
    with pytest.raises(SettingsError, match=reason):
        load_settings(tmp_path)


def test_when_a_pool_is_given_up_its_visits_are_withdrawn_at_both_ends(tmp_path):
    town = idle_next_door(tmp_path).write()
    run(tmp_path), post(tmp_path)
    town.pool, town.settings = None, "replanning.frozen_days = 0"
    run(town.needs("A", [THU]).write().folder, "--hotel", "A")

    places = "SELECT hotel_id, isodow(date) - 1 FROM roster WHERE plan = 'optimized' AND employee_id = 'P'"
    assert sorted(query(tmp_path, places)) == [("A", day) for day in range(MON, FRI)]
    changes = "SELECT old_shift, new_shift, cause FROM roster_changes WHERE employee_id = 'P' ORDER BY date"
    cause = "no longer works at B"
    assert query(tmp_path, changes) == [("early at B", "early", cause), ("early at B", None, cause)]


def test_visits_that_were_worked_still_count_once_the_pool_is_given_up(tmp_path):
    town = idle_next_door(tmp_path).needs("A", [7]).needs("B", [7], people=0).write()
    run(tmp_path), post(tmp_path)
    town.pool, town.settings = None, "replanning.frozen_days = 0"
    run(town.needs("A", [SAT]).write().folder, "--as-of", MONDAY + timedelta(FRI))

    # Saturday would be P's sixth day of the week.
    assert query(tmp_path, "SELECT optimized_short_hours FROM kpi_hotel WHERE hotel_id = 'A'") == [(8,)]
