"""The daily labour report: hours worked against the schedule and the standard, the worst variances first.

Each function shows one hotel, or with None the whole group.
"""

from markupsafe import Markup

from dashboards import blocks
from dashboards.blocks import Blocks, Tone, tag
from dashboards.charts.labour import worked_against_standard
from dashboards.published import Published, Row
from dashboards.wording import (
    Number,
    count,
    hours,
    listing,
    money,
    number,
    percent,
    period,
    ratio,
    short_day,
    total,
    words,
)

PERIODS = {"1": "The last day", "7": "The last 7 days", "28": "The last 28 days"}
_TREND_DAYS = 28
_NOTICEABLE_HOURS = 0.05
_PARTS = {
    "forecast_variance_hours": "Forecast\nerror",
    "scheduling_variance_hours": "Scheduling",
    "off_schedule_hours": "Off the\nschedule",
}
_SUMMED = (
    *("worked_hours", "scheduled_hours", "standard_hours", "carried_hours", "overtime_hours"),
    *("worked_cost", "variance_hours", "variance_cost", "scheduling_variance_hours", "off_schedule_hours"),
)
# A period ends with the last day for which the hotel has given hours.
_WORKED_DAYS = """
    SELECT labour_daily.*, exchange_rate, as_of, max(date) OVER (PARTITION BY hotel_id) AS last_day
    FROM labour_daily JOIN hotels USING (hotel_id)
    WHERE hotel_id = coalesce(?, hotel_id) AND date <= as_of AND worked_hours IS NOT NULL
"""


def report(published: Published, hotel_id: str | None, days: int, most: int | None = None) -> Blocks:
    published.hold("labour_daily")
    sums = ", ".join(f"CASE WHEN count({name}) = count(*) THEN sum({name}) END AS {name}" for name in _SUMMED)
    query = f"""
        SELECT
            hotel_id, department, currency, exchange_rate, as_of, last_day, min(date) AS first_day,
            count(*) AS days, max(missing_roles) AS missing_roles, {sums},
            sum(forecast_variance_hours) AS forecast_variance_hours
        FROM ({_WORKED_DAYS}) WHERE date > last_day - ?::INTEGER
        GROUP BY ALL
    """
    rows = published.rows(query, hotel_id, days)
    if not rows:
        yield blocks.notice(
            "No worked hours are known yet.",
            Markup(
                "Add past days to the roster file, or a file of daily totals named {}, and run again."
            ).format(blocks.command("hours.csv")),
        )
        return
    rows.sort(key=lambda row: (-abs(row["variance_hours"] or 0), row["hotel_id"], row["department"]))
    yield from _totals(published, rows)
    yield from _gaps(published, hotel_id, rows)
    yield blocks.heading(
        "Variances, the largest first",
        "Hours over the standard for the business that really came. They split into the forecast's error, a "
        "schedule beyond the forecast, and hours worked off that schedule. Where no night planned a day, "
        "scheduling includes the forecast's error.",
    )
    headers = [
        "Department",
        "Worked",
        "Scheduled",
        "Standard",
        "Variance",
        *_PARTS.values(),
        "Its cost",
        "Overtime",
    ]
    yield blocks.table(headers, [_line(published, row, days) for row in rows], most=most)
    yield from _trend(published, hotel_id)


def _totals(published: Published, rows: list[Row]) -> Blocks:
    when = period(min(row["first_day"] for row in rows), max(row["last_day"] for row in rows))
    worked, scheduled, overtime = (
        total([row[name] for row in rows]) for name in ("worked_hours", "scheduled_hours", "overtime_hours")
    )
    compared = [row for row in rows if row["variance_hours"] is not None]
    standard, variance = (
        total([row[name] for row in compared]) for name in ("standard_hours", "variance_hours")
    )
    if variance is None or worked is None or standard is None:
        yield blocks.answer(f"{when}: {hours(worked)} were worked. No standard is known for them.")
        apart = ""
    else:
        side = f"{hours(abs(variance))} {'over' if variance > 0 else 'under'}"
        share = percent(ratio(abs(variance), standard))
        amount = tag("strong", side, style=_tone(variance))
        yield blocks.answer(f"{when}: the hours worked were ", amount, f" the standard, or {share}.")
        others = worked - standard - variance
        apart = f"{hours(others)} of them have no standard" if others > _NOTICEABLE_HOURS else ""
    currency, costs = rows[0]["currency"], [row["worked_cost"] for row in rows]
    if any(row["currency"] != currency for row in rows):
        currency = next(iter(published.column("SELECT currency FROM kpi_portfolio")), currency)
        rates = [row["exchange_rate"] for row in rows]
        costs = [None if None in pair else pair[0] * pair[1] for pair in zip(costs, rates, strict=True)]
    yield blocks.cards(
        blocks.card("Worked hours", hours(worked), apart),
        blocks.card("Scheduled hours", hours(scheduled), "the roster in force the night before"),
        blocks.card("Standard hours", hours(standard), "for the business that came"),
        blocks.card("Cost of the hours", money(total(costs), currency), f"overtime: {hours(overtime)}"),
    )


def _gaps(published: Published, hotel_id: str | None, rows: list[Row]) -> Blocks:
    last_days = {row["hotel_id"]: row["last_day"] for row in rows}
    hotels = [hotel for hotel in published.hotels.values() if hotel_id in (None, hotel.id)]
    silent = [hotel.label for hotel in hotels if hotel.id not in last_days]
    late = [
        f"{hotel.label} ({short_day(last_days[hotel.id])})"
        for hotel in hotels
        if last_days.get(hotel.id, hotel.as_of) < hotel.as_of
    ]
    lines = [f"No worked hours are known for {listing(silent)}."] if silent else []
    lines += [f"The hours end before the as-of date at {listing(late)}."] if late else []
    if lines:
        yield blocks.notice("Some hours are missing, and are not counted as none.", *lines, tone="warning")


def _tone(variance: Number) -> Tone:
    return "bad" if variance is not None and variance > _NOTICEABLE_HOURS else "plain"


def place(published: Published, row: Row, *notes: str) -> Markup:
    """A row's department, over its hotel and any notes."""
    return tag(
        "span",
        words(row["department"]),
        tag("small", " · ".join([published.labels[row["hotel_id"]], *notes])),
    )


def _line(published: Published, row: Row, days: int) -> list[str]:
    notes = [f"{count(row['days'], 'day')} known"] if row["days"] < days else []
    if row["standard_hours"] is not None and row["carried_hours"]:
        notes.append(f"{hours(row['carried_hours'])} with no standard")
    if row["missing_roles"]:
        notes.append(f"no hours for {row['missing_roles'].replace('_', ' ')}")
    return [
        place(published, row, *notes),
        *(number(row[name], 1) for name in ("worked_hours", "scheduled_hours", "standard_hours")),
        tag("strong", number(row["variance_hours"], 1, signed=True), style=_tone(row["variance_hours"])),
        *(number(row[name], 1, signed=True) for name in _PARTS),
        money(row["variance_cost"], row["currency"], signed=True),
        number(row["overtime_hours"], 1),
    ]


def _trend(published: Published, hotel_id: str | None) -> Blocks:
    """Hours worked against the standard, day by day.

    Only the days that every department has, so that a missing one does not read as a quiet day.
    """
    query = f"""
        WITH compared AS (
            FROM ({_WORKED_DAYS}) WHERE date > last_day - {_TREND_DAYS} AND variance_hours IS NOT NULL
        )
        SELECT
            date,
            CASE WHEN count(*) = max(count(*)) OVER () THEN sum(standard_hours) END AS standard,
            standard + sum(variance_hours) AS worked
        FROM compared GROUP BY date ORDER BY date
    """
    if len(days := published.rows(query, hotel_id)) > 1:
        yield blocks.heading(
            "The last four weeks", "The roles that have a standard, on the days known for all."
        )
        yield worked_against_standard(days)
