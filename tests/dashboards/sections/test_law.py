from dataclasses import replace
from decimal import Decimal

from dashboards.published import read_published
from dashboards.sections import assumptions, hotel
from schemas.results.night import RESULT_TABLES, HotelResult
from tests.dashboards.builders import AS_OF, MONDAY, SUNDAY, Reading, settings
from tests.warehouse.builders import good_run, publish


def pages(tmp_path, *further):
    """The desk breaks the law twice, which costs 120 to end."""
    breach = {"department": "front_office", "plan": "current", "is_hard": True, "rule": "required_breaks"}
    violations = [
        {**breach, "employee_id": "A", "date": MONDAY, "article": "Labor Code § 512", "detail": "Later."},
        {**breach, "employee_id": "A", "date": SUNDAY, "article": "Labor Code § 512", "detail": "No break."},
        {**breach, "employee_id": "B", "date": SUNDAY, "rule": "max_days_per_week", "detail": "Ours."},
        *({**breach, **each} for each in further),
    ]
    parts = [{"department": "front_office", "part": "keeping_the_law", "amount": Decimal(-120)}]
    run = good_run("A", AS_OF)
    own = {"violations": violations, "saving_parts": parts}
    tables = {**run.result.tables, **{name: RESULT_TABLES[name].frame(rows) for name, rows in own.items()}}
    publish(tmp_path, replace(run, result=HotelResult(tables)), settings=settings("A", A={"law": "US-CA"}))
    with read_published(tmp_path) as published:
        page = Reading(hotel.review(published, published.hotels["A"]))
        return page, Reading(assumptions.for_hotel(published.hotels["A"])).text


def test_a_cost_that_is_known_for_one_department_only_is_not_given_as_the_hotels(tmp_path):
    page, _ = pages(
        tmp_path,
        {
            "department": "engineering",
            "employee_id": "C",
            "article": "Labor Code § 512",
            "detail": "No break.",
        },
    )
    assert "Today's roster breaks the law 3 times" in page.text
    assert "Keeping it costs" not in page.text


def test_the_breaches_of_the_law_are_counted_by_article_with_what_ending_them_costs(tmp_path):
    page, stated = pages(tmp_path)
    assert "Today's roster breaks the law 2 times" in page.text
    assert "Keeping it costs this team $120 more" in page.text
    assert page.row("Labor Code § 512") == ["Required breaks", "2", "1", "Sun 7 Nov: No break."]
    assert "Keeping the law" in [row["name"] for row in page.charts[0].spec["datasets"]["rows"]]
    assert "50% extra beyond 8 hours, 100% extra beyond 12 hours a day" in stated
    assert "30 minutes after 5 hours, 60 minutes after 10 hours" in stated
