"""The occupancy behind the plan, and how such forecasts and plans fared in past weeks."""

from datetime import timedelta

from dashboards import blocks
from dashboards.blocks import Blocks
from dashboards.charts.forecast import forecast_lines
from dashboards.published import Published, PublishedHotel
from dashboards.wording import (
    brief,
    count,
    hours,
    listing,
    money,
    number,
    percent,
    period,
    ratio,
    short_day,
    words,
)

SERIES = {"rooms_occupied": "Rooms occupied", "arrivals": "Arrivals", "departures": "Departures"}
_METHODS = {
    "learned": "the bookings held, and what earlier bookings went on to do",
    "books and pickup": "the bookings held, plus the usual late bookings",
    "books alone": "the bookings held",
    "weekday history": "recent days of the same weekday",
    "hotel forecast": "the hotel's own figures",
    "closed": "a closed season",
}


def outlook(published: Published, hotel: PublishedHotel, series: str, history_days: int) -> Blocks:
    query = "SELECT * FROM occupancy WHERE hotel_id = ? AND date BETWEEN ? AND ? ORDER BY date"
    days = published.rows(query, hotel.id, hotel.first_date - timedelta(days=history_days), hotel.last_date)
    ahead = [day for day in days if day["is_forecast"] and day[series] is not None]
    if not ahead:
        yield blocks.notice(
            "This hotel has no forecast.", "Its demand file says how many people each hour needs."
        )
        return
    mean = sum(day[series] for day in ahead) / len(ahead)
    busiest = max(ahead, key=lambda day: day[series])
    share = f" ({percent(mean / hotel.rooms, 0)} of {hotel.rooms:,})" if series == "rooms_occupied" else ""
    yield blocks.answer(
        "Expect ",
        blocks.tag("strong", f"{number(mean)} {SERIES[series].lower()}"),
        f" a day{share}. The busiest day is {short_day(busiest['date'])}, with {number(busiest[series])}.",
    )
    rows = [
        {
            "date": day["date"],
            "actual": None if day["is_forecast"] else day[series],
            "forecast": day[series] if day["is_forecast"] else None,
            "low": day[f"{series}_low"],
            "high": day[f"{series}_high"],
        }
        for day in days
    ]
    yield forecast_lines(rows, SERIES[series], f"{SERIES[series]}: history and forecast")
    used = dict.fromkeys(day["method"] for day in ahead if day["method"])
    methods = listing([_METHODS.get(method, method) for method in used])
    has_interval = any(day[f"{series}_low"] is not None for day in ahead)
    interval = " The real figure should fall within the interval on 8 days in 10." if has_interval else ""
    yield blocks.aside(f"Forecast from {methods or 'its data'}.{interval}")

    def with_interval(value: float | None, low: float | None, high: float | None) -> str:
        return number(value) + ("" if low is None else f" ({number(low)} to {number(high)})")

    lines = [
        [
            short_day(day["date"]),
            *(with_interval(day[name], day[f"{name}_low"], day[f"{name}_high"]) for name in SERIES),
        ]
        for day in ahead
    ]
    yield blocks.folded("The forecast, day by day", blocks.table(["Day", *SERIES.values()], lines))


_ACCURACY = """
    SELECT series, count(*) AS days, avg(actual) AS actual, avg(abs(forecast - actual)) AS error,
        avg(forecast - actual) AS bias, avg((actual BETWEEN low AND high)::INTEGER) AS within
    FROM backtest_forecast WHERE hotel_id = ? GROUP BY ALL
"""
# Where replays overlap, a day is shown with the last forecast made for it.
_REPLAYED_DAYS = """
    SELECT DISTINCT ON (date) date, actual, forecast, low, high
    FROM backtest_forecast WHERE hotel_id = ? AND series = ? ORDER BY date, as_of DESC
"""
_PLANNERS = """
    SELECT planner, count(DISTINCT as_of) AS weeks, sum(paid_hours) AS paid_hours,
        CASE WHEN count(cost) = count(*) THEN sum(cost) END AS cost,
        sum(demand_hours) AS demand_hours, sum(short_hours) AS short_hours
    FROM backtest WHERE hotel_id = ? GROUP BY planner ORDER BY planner <> 'innshift', planner
"""


def backtest(published: Published, hotel: PublishedHotel, series: str) -> Blocks:
    days = published.rows(_REPLAYED_DAYS, hotel.id, series)
    planners = published.rows(_PLANNERS, hotel.id)
    title = "How past weeks would have gone"
    if not days and not planners:
        yield blocks.heading(title)
        replay = blocks.command("innshift backtest DIR --from DATE --to DATE")
        yield blocks.aside(
            "No past weeks have been replayed for this hotel. To see them here, run ", replay, "."
        )
        return
    replayed = f"{period(days[0]['date'], days[-1]['date'])}. " if days else ""
    yield blocks.heading(
        title, f"{replayed}Each week was planned with what was known, then scored against what happened."
    )
    if days:
        yield forecast_lines(days, SERIES[series], f"{SERIES[series]}: past forecasts against what happened")
        scores = {row["series"]: row for row in published.rows(_ACCURACY, hotel.id)}
        lines = [
            [
                label,
                brief(row["actual"]),
                brief(row["error"]),
                number(row["bias"], 1, signed=True),
                percent(row["within"], 0),
            ]
            for name, label in SERIES.items()
            if (row := scores.get(name))
        ]
        headers = [
            "Rooms a day",
            "Actual",
            "Average miss",
            "Too high (+) or low (−)",
            "Days within the 80% interval",
        ]
        yield blocks.table(headers, lines)
    if planners:
        lines = [
            [
                "innshift"
                if row["planner"] == "innshift"
                else f"{words(row['planner'])} (synthetic manager)",
                money(row["cost"], hotel.currency),
                hours(row["paid_hours"]),
                hours(row["short_hours"]),
                percent(ratio(row["short_hours"], row["demand_hours"])),
            ]
            for row in planners
        ]
        first = f"Planner, over {count(planners[0]['weeks'], 'week')}"
        yield blocks.table([first, "Cost", "Paid hours", "Shortage hours", "Share of work uncovered"], lines)
        yield blocks.aside(
            "Read cost and shortage together. A planner who flexes fills posts anew each week, "
            "so a lead over the fixed roster is not a saving."
        )
