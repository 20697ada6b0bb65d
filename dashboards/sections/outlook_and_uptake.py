"""Where the week and the month are heading, and what came of past proposals and forecasts.

Each function shows one hotel, or with None the whole group.
"""

from dashboards import blocks
from dashboards.blocks import Blocks, tag
from dashboards.published import Published, Row
from dashboards.sections.yesterday import place
from dashboards.wording import UNKNOWN, count, listing, money, number, percent, period, short_day, words

_MOST_TAKERS = 3
_LEADS = (1, 3, 7, 14, 28)
_TIMES = """
    SELECT
        hotel_id, employee_id, shifts.date,
        strftime(min(starts_local), '%H:%M-') || strftime(max(ends_local), '%H:%M')
    FROM roster AS shifts JOIN overtime_risk USING (hotel_id, employee_id)
    WHERE plan = 'current' AND shifts.date = shift_date AND hotel_id = coalesce(?, hotel_id)
    GROUP BY ALL
"""


def overtime_risk(published: Published, hotel_id: str | None, most: int | None = None) -> Blocks:
    query = """
        SELECT * FROM overtime_risk WHERE hotel_id = coalesce(?, hotel_id)
        ORDER BY overtime_hours DESC, hotel_id, employee_id
    """
    rows = published.rows(query, hotel_id)
    if not rows:
        yield blocks.heading(
            "Heading for overtime this week",
            "Nobody, as far as is known. It takes this week's hours by person, or punches.",
        )
        return
    query = "SELECT DISTINCT hotel_id, employee_id, name FROM team WHERE hotel_id = coalesce(?, hotel_id)"
    names = {(row["hotel_id"], row["employee_id"]): row["name"] for row in published.rows(query, hotel_id)}
    times = {tuple(row[:-1]): row[-1] for row in published.frame(_TIMES, hotel_id).rows()}

    def way_out(row: Row) -> str:
        if row["shift_date"] is None:
            return "Nobody can take a shift without overtime" if row["scheduled_hours"] else "Already worked"
        takers = [names.get((row["hotel_id"], each)) or each for each in row["could_take"].split("; ")]
        shift = times.get((row["hotel_id"], row["employee_id"], row["shift_date"])) or words(row["shift"])
        return f"{short_day(row['shift_date'])}, {shift}: {listing(takers, _MOST_TAKERS)}"

    yield blocks.heading(
        "Heading for overtime this week", "Hours worked so far, and those still on the roster."
    )
    figures = ("worked_hours", "scheduled_hours", "threshold_hours", "overtime_hours")
    lines = [
        [
            row["name"] or row["employee_id"],
            place(published, row),
            *(number(row[name], 1) for name in figures),
            way_out(row),
        ]
        for row in rows
    ]
    headers = ["Person", "Department", "Worked", "To come", "Threshold", "Overtime", "Who could take a shift"]
    yield blocks.table(headers, lines, text=(0, 1, 6), most=most)


def month(published: Published, hotel_id: str | None, most: int | None = None) -> Blocks:
    query = """
        SELECT * FROM kpi_month
        WHERE hotel_id = coalesce(?, hotel_id) AND month = date_trunc('month', as_of) AND worked_days > 0
        ORDER BY cost_over_budget / nullif(budget_cost_for_days, 0) DESC NULLS LAST, hotel_id, department
    """
    rows = published.rows(query, hotel_id)
    if not rows:
        yield blocks.heading("The month so far, and the plan", "No hours worked are known for this month.")
        return
    yield blocks.heading(
        "The month so far, and the plan",
        "Pay for the days worked and the days planned, against those days' share of the month's budget.",
    )
    has_budget, has_revenue = (
        any(row[name] is not None for row in rows) for name in ("budget_cost", "labour_share")
    )
    lines = []
    for row in rows:
        days = f"{row['month']:%B}: {count(row['worked_days'], 'day')} worked, {row['planned_days']} planned"
        over, currency = row["cost_over_budget"], row["currency"]
        lines.append(
            [
                place(published, row, days, *(["some hours missing"] if row["partial_days"] else [])),
                *(money(row[name], currency) for name in ("cost_so_far", "planned_cost")),
                money(row["budget_cost_for_days"], currency) if has_budget else "",
                tag(
                    "strong",
                    money(over, currency, signed=True),
                    style="bad" if over and over > 0 else "plain",
                )
                if has_budget
                else "",
                percent(row["labour_share"]) if has_revenue else "",
                number(row["hours_per_occupied_room"], 2),
            ]
        )
    headers = ["Department", "So far", "Planned", "Budget for\nthese days", "Over budget"]
    yield blocks.table([*headers, "Share of room\nrevenue", "Hours per\noccupied room"], lines, most=most)


def uptake(published: Published, hotel_id: str | None, most: int | None = None) -> Blocks:
    """For each department, the latest of the proposals that have most days behind them."""
    query = """
        SELECT * FROM proposal_uptake WHERE hotel_id = coalesce(?, hotel_id)
        QUALIFY rank() OVER (PARTITION BY hotel_id, department ORDER BY least(days, 7) DESC, as_of DESC) = 1
        ORDER BY hotel_id, department
    """
    rows = published.rows(query, hotel_id)
    if not rows:
        yield blocks.heading(
            "What came of the proposed roster", "No day that was proposed has its hours worked yet."
        )
        return
    yield blocks.heading(
        "What came of the proposed roster",
        "The latest proposal with a week of worked days behind it, or else the one with most. "
        "Both savings are against today's roster as it then stood. Totals of hours show neither who worked "
        "nor what was paid.",
    )
    lines = [
        [
            place(published, row, f"proposed on {period(row['as_of'], row['as_of'])}"),
            number(row["days"]),
            UNKNOWN if row["uptake"] is None else f"{row['changes_taken']:,} of {row['changes_proposed']:,}",
            money(row["promised_saving"], row["currency"]),
            blocks.saving(row["realised_saving"], row["currency"]),
        ]
        for row in rows
    ]
    yield blocks.table(
        ["Department", "Days", "Changes taken up", "Saving promised", "Saving made"], lines, most=most
    )


def forecast_record(published: Published, hotel_id: str, series: str) -> Blocks:
    query = f"""
        SELECT * FROM forecast_accuracy WHERE hotel_id = ? AND series = ? AND lead_days IN {_LEADS}
        ORDER BY lead_days
    """
    rows = published.rows(query, hotel_id, series)
    if not rows:
        yield blocks.heading(
            "How past nights' forecasts did", "No day that a night forecast has gone by yet."
        )
        return
    yield blocks.heading(
        "How past nights' forecasts did",
        "Mean error in rooms. Pickup is the usual method: the books, plus what lately came after them.",
    )
    lines = [
        [
            count(row["lead_days"], "day"),
            number(row["forecasts"]),
            number(row["mean_error"], 1),
            number(row["pickup_mean_error"], 1),
            number(row["bias"], 1, signed=True),
            percent(row["in_interval"], 0),
        ]
        for row in rows
    ]
    yield blocks.table(
        ["Ahead", "Forecasts", "Error", "Pickup's error", "Bias", "Within the 80% interval"], lines
    )
