"""In the group, A costs 10,000 today and 8,000 + 900 right-sized; B costs 10,000 and 9,600 + 900."""

from dashboards.published import read_published
from dashboards.sections import assumptions, hotel, portfolio, studies
from tests.dashboards.builders import MARKUP, Reading, hotel_run, settings
from tests.warehouse.builders import good_run, publish, three_plans


def overview(published):
    return Reading(portfolio.overview(published, "Portfolio", lambda each: each.id))


def review(published, hotel_id):
    return Reading(hotel.review(published, published.hotels[hotel_id]))


def test_the_headline_is_like_for_like_and_says_whom_it_leaves_out(published):
    page = overview(published)
    assert "would save $600 over the 3 planned days, in 2 of the 4 hotels." in page.text
    assert "a new roster would save $600, and leave 4 h of work uncovered." in page.text
    assert "C (no staff file)" in page.text
    assert "Synthetic data" in page.text
    assert page.row("Right-sized team") == ["$600", "$19,400", "8", "6.5", "0 h"]
    assert page.row("Rostered posts")[:2] == ["$2,400", "$17,600"]
    assert page.row("Allowance")[:2] == ["−$1,800", "$1,800"]
    assert page.row("Same team") == ["$600", "$19,400", "10", "10", "4 h"]


def test_hotels_are_ranked_and_flagged(published):
    names = [row[0] for row in overview(published).rows[1:4]]
    assert names == ["Anchor (A)", f"{MARKUP} (B) Failed", "C No staff file"]


def test_a_negative_saving_is_said_plainly_with_the_cover_it_buys(published):
    page = review(published, "B")
    assert "would cost $500 more over the 3 planned days, with 2 h more work covered." in page.text
    assert "5.0% more than today's cost" in page.text
    assert page.row("Hotel")[0] == "−$500"


def test_a_saving_that_leaves_more_uncovered_says_so_first(tmp_path):
    plans = three_plans(old="1000", new="800")
    plans[2]["short_hours"] = 6.0
    publish(tmp_path, good_run("A", plan_totals=plans))
    with read_published(tmp_path) as published:
        text = review(published, "A").text
    assert "would save €200 over the 3 planned days, with 6 h more work left uncovered." in text


def test_a_search_that_was_cut_short_qualifies_the_saving(published):
    assert "ran out of time in 3 departments" in overview(published).text
    assert "ran out of time in 1 department" in review(published, "A").text


def test_the_waterfall_runs_from_the_old_cost_to_the_like_for_like_cost(published):
    chart = review(published, "A").charts[0]
    assert [(row["name"], row["start"], row["end"]) for row in chart.spec["datasets"]["rows"]] == [
        ("Cost today", 0, 10000),
        ("Overtime", 10000, 9700),
        ("Team size", 9700, 7900),
        ("Cover added", 7900, 8000),
        ("Allowance for leave and sickness", 8000, 8900),
        ("Right-sized cost", 0, 8900),
    ]


def test_a_hotel_with_no_staff_file_is_told_what_to_add(published):
    page = review(published, "C")
    assert "needs a team of 4 people" in page.text
    assert "add data/C/staff.csv" in page.text
    assert not page.charts


def test_a_missing_rate_gives_no_saving_rather_than_a_partial_one(tmp_path):
    publish(tmp_path, good_run("A", plan_totals=three_plans(old=None, optimized=None)))
    with read_published(tmp_path) as published:
        page = review(published, "A")
        assert "no hourly rate" in page.text
        assert page.row("Right-sized team")[0] == "–"
        assert "save" not in overview(published).text


def test_hotels_are_ranked_in_one_currency_and_listed_in_their_own(tmp_path):
    # A saves 1,100 dollars. B saves 1,000 pounds, which is 1,250 dollars.
    two = settings("A", "B", B={"currency": "GBP"}, exchange_rates={"GBP": 1.25})
    publish(tmp_path, hotel_run("A"), hotel_run("B", new_cost=8100), settings=two)
    with read_published(tmp_path) as published:
        page = overview(published)
        assert Reading(assumptions.for_report(published)).row("Exchange rate") == ["1 GBP = 1.25 USD", "B"]
    assert "save $2,350" in page.text
    assert [row["amount"] for row in page.charts[0].spec["datasets"]["rows"]] == ["$1,250", "$1,100"]
    assert [page.row(name)[0] for name in "BA"] == ["£1,000", "$1,100"]


def test_the_year_and_the_scenarios_appear_only_where_they_exist(published):
    def page(hotel_id):
        chosen = published.hotels[hotel_id]
        return Reading([*studies.months(published, chosen), *studies.scenarios(published, chosen)])

    assert "$12,000" in page("A").text
    assert page("A").row("Jul 2028") == ["$1,000", "5", "3", "2", "1", "5 h → 0 h"]
    assert page("A").row("quiet winter")[0] == "$2,100"
    assert not page("C").text


def test_assumptions_are_each_hotels_own(tmp_path):
    own = {"pay": {"on_costs": 0.2375}, "rules": {"min_rest_hours": 12, "barred_shifts": ["night"]}}
    publish(tmp_path, hotel_run("A"), hotel_run("B"), settings=settings("A", "B", B=own))
    with read_published(tmp_path) as published:
        rows = Reading(assumptions.for_report(published)).rows
    assert ["On-costs", "0% of pay", "A"] in rows
    assert ["", "23.75% of pay", "B"] in rows
    assert ["Full-time week", "40 hours", "All"] in rows
    assert ["", "Min rest hours: 12; Barred shifts: night; otherwise the defaults", "B"] in rows
