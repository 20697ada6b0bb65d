"""Cover, roster, forecast and runs, on the hand-worked hotel."""

import altair as alt

from dashboards.rota import read_rota
from dashboards.sections import cover, forecast, hotel, roster, runs
from tests.dashboards.builders import MARKUP, SUNDAY, Reading


def selection(published):
    return cover.Selection(published, published.hotels["A"], "front_office", "optimized", None)


def test_cover_is_in_local_time_and_the_long_day_has_25_hours(published):
    chosen = selection(published)
    (chart,) = Reading(cover.one_day(chosen, chosen.slots(), SUNDAY)).charts
    short = {row["time"]: row["people"] for row in chart.spec["datasets"]["rows"] if row["part"] == "Short"}
    assert len(short) == 25
    assert list(short)[:4] == ["00:00", "01:00", "01:00 again", "02:00"]
    assert [time for time in short if short[time]] == ["20:00", "21:00"]


def test_the_heat_map_marks_short_and_idle_hours(published):
    (chart,) = Reading(cover.idle_and_short(selection(published).slots())).charts
    marked = {
        (row["day"], row["time"]): row["balance"] for row in chart.spec["datasets"]["rows"] if row["balance"]
    }
    assert marked == {("Sat 6 Nov", "11:00"): 1, ("Sun 7 Nov", "20:00"): -1, ("Sun 7 Nov", "21:00"): -1}


def test_adjoining_short_hours_are_one_shortage_with_its_reason(published):
    assert Reading(cover.shortages(selection(published))).rows[1:] == [
        ["Sun 7 Nov, 20:00 to 22:00", "Receptionist", "2 h", "Everyone is at the weekly limit"]
    ]


def test_the_roster_shows_breaks_leave_hours_and_changes(published):
    rota = read_rota(published, published.hotels["A"], "optimized")
    grid = Reading(roster.grid(rota, "front_office", rota.days))
    assert grid.row("=1+1") == ["23:00-07:00", "Off", "Leave", "9 h"]
    assert grid.row(MARKUP) == ["07:00-15:30 break 11:00", "Off", "07:00-15:30 break 11:00", "16 h"]
    assert grid.row("People working") == ["3", "0", "1", ""]
    assert Reading(roster.changes(published, rota, "front_office")).row("Mon 8 Nov") == [
        MARKUP,
        "Off",
        "07:00-15:30",
        "A colleague's leave",
    ]
    spread = Reading(roster.fairness(rota, "front_office")).row("Receptionist")
    assert {"8.5 h to 16 h", "0 to 1", "3 of 6"} <= set(spread)


def test_the_forecast_and_its_record(published):
    anchor = published.hotels["A"]
    outlook = Reading(forecast.outlook(published, anchor, "rooms_occupied", 56))
    assert (
        "Expect 70 rooms occupied a day (70% of 100). The busiest day is Mon 8 Nov, with 75." in outlook.text
    )
    assert outlook.row("Sat 6 Nov") == ["65 (55 to 85)", "20", "15"]
    record = Reading(forecast.backtest(published, anchor, "rooms_occupied"))
    assert record.row("Rooms occupied") == ["50", "3", "+1.0", "50%"]  # misses of +4 and −2, within ±3 once
    assert record.row("innshift") == ["$4,000", "200 h", "4 h", "2.5%"]
    assert (
        "innshift backtest" in Reading(forecast.backtest(published, published.hotels["C"], "arrivals")).text
    )


def test_savings_over_time_have_a_point_a_night(published):
    (chart,) = Reading(runs.savings_over_time(published, "A")).charts
    points = [
        (row["day"], row["saving"]) for row in chart.spec["datasets"]["rows"] if "like" in row["series"]
    ]
    assert points == [("4 Nov 2027", 600), ("5 Nov 2027", 1100)]


def test_data_problems_give_file_and_row_and_solves_their_gap(published):
    problem = Reading(runs.data_problems(published, "D")).row("D")
    assert problem[:5] == ["Error", "requests.csv", "7", "employee_id", "<i>E999</i>"]
    solve = Reading(runs.solves(published, "C")).row("C")
    assert solve == ["Front office", "Right-sized team", "Stopped at the time limit", "2.5%", "3.0"]


def test_every_kind_of_chart_is_valid_vega_lite(published):
    anchor, chosen = published.hotels["A"], selection(published)
    charts = Reading(
        [
            *hotel.review(published, anchor),
            *cover.idle_and_short(chosen.slots()),
            *cover.one_day(chosen, chosen.slots(), SUNDAY),
            *forecast.outlook(published, anchor, "rooms_occupied", 56),
            *runs.savings_over_time(published, None),
        ]
    ).charts
    assert len(charts) == 6
    for chart in charts:
        alt.LayerChart.validate(chart.spec)
