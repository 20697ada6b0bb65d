"""A costs 120,000 a year, saves 12,000 and buys 2,400 of cover. B is the same, cut short. C has no year."""

import io
from datetime import date, timedelta
from decimal import Decimal

import polars as pl
import pytest

from dashboards.exports.report import savings_report
from dashboards.exports.tables import table_files
from dashboards.published import read_published
from dashboards.sections import hotel, portfolio, runs
from schemas.results.studies import STUDY_TABLES
from tests.dashboards.builders import AS_OF, DESK, MARKUP, Reading, hotel_run, settings
from tests.warehouse.builders import publish
from warehouse.store import HotelRun, open_draft


def year_plan(saving=12000, is_cut_short=False):
    new_cost = 120000 - saving + 2400
    amounts = {"old_cost": 120000, "saving_at_equal_cover": saving, "cover_cost": 2400, "new_cost": new_cost}
    amounts |= {"proven_saving": 9000, "saving_low": 10000, "saving_high": 15000, "first_year_saving": 7000}
    totals = {"old_headcount": 5, "new_headcount": 4, "seasonal_posts": 1, "old_fte": 5.0, "new_fte": 4.5}
    totals |= {"old_short_hours": 120.0, "new_short_hours": 0.0, **DESK}
    month = {"old_cost": 10000, "new_cost": new_cost // 12, "allowance_cost": 0}
    month["saving_after_allowance"] = 10000 - month["new_cost"]
    people = {"old_headcount": 5, "core_posts": 4, "seasonal_posts": 0, "allowance_headcount": 0}
    steps = [("do_not_replace", f"Do not replace {MARKUP}", Decimal(9600)), ("offer", "A night post", None)]
    rows = {
        "year_plans": [{"as_of": AS_OF, "is_approved": False, "is_cut_short": is_cut_short}],
        "year_totals": [totals | {name: Decimal(amount) for name, amount in amounts.items()}],
        "year_sizing": [
            {**DESK, **people, "as_of": AS_OF, "month": date(2028, number, 1)}
            | {"old_short_hours": 10.0, "new_short_hours": 0.0}
            | {name: Decimal(amount) for name, amount in month.items()}
            for number in range(1, 13)
        ],
        "workforce_actions": [
            {**DESK, "step": step, "kind": kind, "action": action, "yearly_saving": amount}
            for step, (kind, action, amount) in enumerate(steps)
        ],
        # 100 a day in November.
        "approved_budget": [{**DESK, "month": date(2027, 11, 1), "headcount": 4, "cost": Decimal(3000)}],
    }
    return {name: STUDY_TABLES[name].frame(table) for name, table in rows.items()}


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("year")
    nights = [
        (None, list(map(hotel_run, "ABC")), {"A": year_plan(), "B": year_plan(is_cut_short=True)}),
        (None, [HotelRun("A", AS_OF, 3, error="Broken.")], {}),
        ("quiet", [hotel_run("A")], {"A": year_plan(saving=14400)}),
    ]
    for scenario, hotels, plans in nights:
        with open_draft(folder, settings(*"ABC", scenario=scenario)) as draft:
            for run in hotels:
                draft.add(run)
            for hotel_id, tables in plans.items():
                draft.add_studies(hotel_id, tables)
            draft.publish()
    with read_published(folder) as views:
        yield views


def overview(published):
    return Reading(portfolio.overview(published, "Portfolio", lambda each: each.id))


def text(cells):
    return [" ".join(cell.split()) for cell in cells]


def test_the_year_leads_with_one_table_that_adds_up(planned):
    page = overview(planned)
    assert "would save $24,000 † a year at today's cover, in 2 of the 3 hotels." in page.text
    assert page.text.index("a year at today's cover") < page.text.index("The planned days")
    assert [row[0].strip() for row in page.rows[1:4]] == ["The group", "A Failed", "Front office"]
    assert text(page.row("The group"))[0] == "$24,000† $20,000 to $30,000"
    assert text(page.row("A Failed")) == [
        *("$12,000 $10,000 to $15,000", "5 → 4 +1 seasonal", "$9,000", "5 → 4.5"),
        *("$120,000", "$2,400", "$110,400"),
    ]
    assert "leaves 240 h of work a year uncovered. The plan spends $4,800" in page.text
    assert "2 offers of more cover" in page.text
    assert f"Do not replace {MARKUP}" in page.text and not {"b", "img"} & {name for name, _ in page.tags}
    assert text(page.row("quiet"))[0].startswith("$14,400")
    assert "Hotels with no plan for a year" in page.text and page.row("C")[0] == "$1,100"


def test_only_figures_that_rest_on_a_search_cut_short_are_marked(planned):
    assert "†" not in Reading(hotel.review(planned, planned.hotels["A"])).text
    page = Reading(hotel.review(planned, planned.hotels["B"]))
    assert "† The search for this team ran out of time." in page.text
    assert "†" in page.row("The hotel")[0] and "†" in page.row("Jan 2028")[0]


def test_without_a_year_nothing_is_called_yearly(planned):
    page = Reading(hotel.review(planned, planned.hotels["C"])).text
    assert page.count("year") == page.count("not a year") + page.count("a year's average of leave")


def test_the_report_leads_with_the_year(planned):
    report = savings_report(planned).decode()
    assert report.index("Old against new, for a year") < report.index("The three plans")


def test_the_tables_hold_the_year_the_parts_and_the_scenarios_and_mark_a_failure(planned):
    files = table_files(planned)

    def rows(name, *columns):
        return pl.read_csv(io.BytesIO(files[f"{name}.csv"])).select(columns).rows()

    assert rows("kpi_year", "hotel_id", "last_run_failed") == [("A", True), ("B", False)]
    assert rows("kpi_year_portfolio", "saving_at_equal_cover", "failed_hotels") == [(24000, "A")]
    assert rows("scenarios_kpi_year", "scenario", "saving_at_equal_cover") == [("quiet", 14400)]
    assert len(rows("saving_parts", "part", "last_run_failed")) == 9


def test_one_hotels_run_for_another_date_moves_no_other_nights_point(tmp_path):
    def night(days, hotels, new_cost):
        each = (hotel_run(name, as_of=AS_OF + timedelta(days=days), new_cost=new_cost) for name in hotels)
        publish(tmp_path, *each, settings=settings(*"ABC"))

    night(0, "ABC", 8000)  # each saves 1,100
    night(1, "ABC", 8100)
    night(9, "A", 5000)
    night(2, "BC", 8200)
    with read_published(tmp_path) as published:
        (chart,) = Reading(runs.savings_over_time(published, None)).charts
    assert [row["saving"] for row in chart.spec["datasets"]["rows"][::2]] == [3300, 3000, 2800]
