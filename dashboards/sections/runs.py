"""The record of the runs: savings over time, how each solve ended, and problems in the data."""

from dashboards import blocks
from dashboards.blocks import Blocks, tag
from dashboards.charts.savings import over_time
from dashboards.published import Published
from dashboards.wording import PLANS, UNKNOWN, count, long_day, number, percent, words

_MOST_OF_ONE, _MOST_OF_ALL = 200, 60  # rows of a table, for one hotel and for all
_STATUSES = {
    "optimal": "Proven best",
    "feasible": "Not proven best",
    "time limit": "Stopped at the time limit",
}
_FOR_HOTEL = "hotel_id = coalesce(?, hotel_id)"


def savings_over_time(published: Published, hotel_id: str | None) -> Blocks:
    """A night's point adds up each hotel's last plan to that date, so that no later run can move it."""
    query = """
        WITH plans AS (
            SELECT DISTINCT ON (hotel_id, kpi.as_of)
                hotel_id, kpi.as_of, saving_after_allowance, optimized_saving,
                CASE WHEN $1 IS NULL THEN exchange_rate ELSE 1 END AS rate
            FROM history.kpi_hotel AS kpi JOIN hotels USING (hotel_id, currency)
            WHERE coalesce(hotel_id = $1, in_portfolio_totals) AND saving_after_allowance IS NOT NULL
            ORDER BY hotel_id, kpi.as_of, kpi.run_id DESC
        ),
        nights AS (
            FROM (SELECT DISTINCT as_of AS night FROM plans), (SELECT DISTINCT hotel_id FROM plans)
        )
        SELECT night, sum(saving_after_allowance * rate), sum(optimized_saving * rate)
        FROM nights ASOF JOIN plans ON nights.hotel_id = plans.hotel_id AND night >= as_of
        GROUP BY night
        HAVING count(rate) = count(*) AND 2 * count(*) FILTER (as_of >= night - 1) >= count(*)
        ORDER BY night
    """
    points = published.frame(query, hotel_id).rows()
    if len(points) > 1:
        currency = published.column(
            "SELECT coalesce((SELECT currency FROM hotels WHERE hotel_id = ?), currency) FROM kpi_portfolio",
            hotel_id,
        )[0]
        caution = "Each point is for that night's planned days. The periods overlap, so do not add them up."
        yield blocks.heading("Savings over time", caution)
        yield over_time(points, currency)
    else:
        yield blocks.heading("Savings over time", "The chart appears once there are two nights to compare.")


def data_problems(published: Published, hotel_id: str | None) -> Blocks:
    query = f"""
        SELECT DISTINCT * EXCLUDE (run_status) FROM data_issues WHERE {_FOR_HOTEL}
        ORDER BY severity, hotel_id, file, "row", problem
    """
    rows, labels = published.rows(query, hotel_id), published.labels
    if not rows:
        yield blocks.heading("Problems in the data", "None was found.")
        return
    found, errors = len(rows), sum(row["severity"] == "error" for row in rows)
    counts = f"{count(errors, 'error') if errors else 'No errors'} and {count(found - errors, 'warning')}."
    yield blocks.heading(
        "Problems in the data", f"{counts} An error stops the hotel's run; a warning does not."
    )
    lines = [
        [
            tag("span", labels[row["hotel_id"]], style="whole"),
            tag("strong", "Error", style="bad") if row["severity"] == "error" else "Warning",
            row["file"] or "",
            str(row["row"] or ""),
            row["column"] or "",
            row["value"] or "",
            tag("span", row["problem"], tag("small", row["advice"] or "")),
        ]
        for row in rows
    ]
    headers = ["Hotel", "Kind", "File", "Row", "Column", "Value", "Problem, and what to do"]
    yield blocks.table(
        headers, lines, text=(0, 1, 2, 4, 5, 6), most=_MOST_OF_ONE if hotel_id else _MOST_OF_ALL
    )


def solves(published: Published, hotel_id: str | None) -> Blocks:
    query = f"""
        SELECT * FROM solves WHERE {_FOR_HOTEL}
        ORDER BY status = 'optimal', gap DESC NULLS FIRST, hotel_id, department, plan
    """
    rows, labels = published.rows(query, hotel_id), published.labels
    if not rows:
        return
    proven = sum(row["status"] == "optimal" for row in rows)
    yield blocks.heading(
        "How good the rosters are",
        f"{proven:,} of {len(rows):,} are proven best. The gap is how far a roster's score may be from the "
        "best. The score counts comfort and changes as well as pay, so the gap is no amount to be saved.",
    )
    lines = [
        [
            tag("span", labels[row["hotel_id"]], style="whole"),
            words(row["department"]),
            PLANS[row["plan"]],
            _STATUSES.get(row["status"], words(row["status"])),
            percent(row["gap"]),
            number(row["seconds"], 1),
        ]
        for row in rows
    ]
    headers = ["Hotel", "Department", "Plan", "Result", "Gap", "Seconds"]
    yield blocks.table(headers, lines, text=range(4), most=_MOST_OF_ONE if hotel_id else _MOST_OF_ALL)


def nights(published: Published, hotel_id: str | None) -> Blocks:
    query = f"""
        SELECT run_id, max(as_of) AS as_of, max(finished_at) AS finished_at,
            count(*) FILTER (status = 'ok') AS planned, count(*) FILTER (status = 'failed') AS failed
        FROM history.runs WHERE {_FOR_HOTEL} GROUP BY run_id ORDER BY run_id DESC LIMIT 14
    """
    lines = [
        [
            str(row["run_id"]),
            f"{long_day(row['finished_at'].date())}, {row['finished_at']:%H:%M} UTC",
            long_day(row["as_of"]) if row["as_of"] else UNKNOWN,
            number(row["planned"]),
            tag("strong", number(row["failed"]), style="bad") if row["failed"] else "0",
        ]
        for row in published.rows(query, hotel_id)
    ]
    yield blocks.heading("Recent runs")
    yield blocks.table(["Run", "Finished", "As of", "Hotels planned", "Hotels failed"], lines, text=range(3))
