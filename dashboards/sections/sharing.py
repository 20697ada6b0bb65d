"""The moves between departments and hotels, what they gain, who owes whom, and the agencies' orders."""

from itertools import groupby

from dashboards import blocks
from dashboards.blocks import Blocks, Line
from dashboards.published import Published, Row
from dashboards.wording import count, hours, money, number, short_day, total, words

_GAINS = """
    SELECT pool, kpis.* FROM kpi_hotel AS kpis
    JOIN (SELECT DISTINCT hotel_id, pool FROM plan_totals WHERE pool IS NOT NULL) USING (hotel_id)
    ORDER BY pool, hotel_id
"""
_MOVES = """
    SELECT moves.*, team.name FROM moves
    LEFT JOIN team ON team.hotel_id = moves.home_hotel_id AND team.plan = moves.plan
        AND team.department = moves.home_department AND team.employee_id = moves.employee_id
    WHERE moves.plan = ? ORDER BY starts_local, moves.hotel_id, moves.employee_id
"""
_ADVICE = """
    SELECT advice.*, currency FROM sharing_advice AS advice JOIN hotels USING (hotel_id)
    ORDER BY rank, hotel_id
"""
_GAIN_COLUMNS = ("optimized_pooling_saving", "optimized_pooling_short_hours", "pooling_saving")
_MOST_ROWS = 500


def _name(published: Published, hotel_id: str) -> str:
    return published.hotels[hotel_id].name if hotel_id in published.hotels else hotel_id


def _when(row: Row) -> list[str]:
    times = f"{row['starts_local']:%H:%M}-{row['ends_local']:%H:%M}"
    return [blocks.tag("span", each, style="whole") for each in (short_day(row["date"]), times)]


def gains(published: Published, *, says_why: bool = True) -> Blocks:
    if not (rows := published.rows(_GAINS)):
        if says_why:
            why = "No hotels share people. [pools.NAME] in the settings joins some."
            yield blocks.heading("What a pool gains", why)
        return

    def line(name: str, hotels: list[Row], style: str) -> Line:
        today, covered, posts = (total([row[column] for row in hotels]) for column in _GAIN_COLUMNS)
        currency = hotels[0]["currency"]
        return Line(
            [name, blocks.saving(today, currency), hours(covered), blocks.saving(posts, currency)], style
        )

    lines = []
    for pool, group in groupby(rows, key=lambda row: row["pool"]):
        own = list(group)
        name = f"The pool {pool}" if published.rights.sees() else f"Your part of the pool {pool}"
        lines += [
            line(name, own, "total"),
            *(line(_name(published, e["hotel_id"]), [e], "minor") for e in own),
        ]
    yield blocks.heading(
        "What a pool gains", "Over planning each of its hotels alone, after paying for any cover added."
    )
    headers = ["", "Saving with\ntoday's people", "Shortage\nremoved", "Saving with\nright-sized teams"]
    yield blocks.table(headers, lines)


def moves(published: Published, plan: str) -> Blocks:
    rows = published.rows(_MOVES, plan)
    if not rows:
        yield blocks.notice(
            "Nobody works away from their own department in this plan.",
            "People move where the staff file gives them another department's role in other_roles, or a "
            "hotel of their pool in other_hotels, and the move pays.",
        )
        return
    people = len({(row["home_hotel_id"], row["employee_id"]) for row in rows})
    shown = f" The first {_MOST_ROWS} are shown." * (len(rows) > _MOST_ROWS)
    yield blocks.heading(
        "Moves", f"{count(len(rows), 'shift')} by {count(people, 'person', 'people')}.{shown}"
    )
    lines = [
        [
            *_when(row),
            row["name"] or row["employee_id"],
            f"{_name(published, row['home_hotel_id'])}, {words(row['home_department'])}",
            f"{_name(published, row['hotel_id'])}, {words(row['department'])}",
            words(row["role"]),
            money(row["charge"], row["currency"]),
        ]
        for row in rows[:_MOST_ROWS]
    ]
    yield blocks.table(["Day", "Shift", "Who", "From", "To", "As", "The host bears"], lines, text=range(6))


def recharges(published: Published, plan: str) -> Blocks:
    lines = [
        [
            _name(published, row["hotel_id"]),
            _name(published, row["owed_to"]),
            number(row["shifts"]),
            hours(row["hours"]),
            money(row["amount"], row["currency"]),
        ]
        for row in published.rows("SELECT * FROM recharges WHERE plan = ? ORDER BY ALL", plan)
    ]
    if lines:
        yield blocks.heading(
            "Who owes whom", "Pay, travel and transfer costs. Each hotel's cost already holds it."
        )
        yield blocks.table(["Hotel", "Owes", "Shifts", "Hours", "Amount"], lines, text=(0, 1))
    elif any(published.rights.sees(each) for each in published.hotels):  # others are shown no recharges
        yield blocks.heading("Who owes whom", "Nobody: in this plan no hotel uses another's people.")


def orders(published: Published) -> Blocks:
    lines = [
        [
            words(row["agency"]),
            _name(published, row["hotel_id"]),
            *_when(row),
            number(row["people"]),
            words(row["role"]),
            money(row["cost"], row["currency"]),
        ]
        for row in published.rows("SELECT * FROM agency_orders ORDER BY agency, starts_local, hotel_id, role")
    ]
    if lines:
        yield blocks.heading("To order from agencies", "For the rota: its posted days, and its drafts.")
        yield blocks.table(
            ["Agency", "Hotel", "Day", "Shift", "People", "Role", "Cost"], lines, text=(0, 1, 2, 3, 5)
        )
    else:
        why = "Nothing: the rota gives no shift to an agency. Agencies are listed in the settings."
        yield blocks.heading("To order from agencies", why)


def advice(published: Published) -> Blocks:
    lines = [
        [
            _name(published, row["hotel_id"]),
            row["name"] or row["employee_id"],
            f"{words(row['second_role'])} at {_name(published, row['second_hotel_id'])}",
            number(row["shifts"]),
            blocks.saving(row["saving"], row["currency"]),
            hours(row["covered_hours"]),
        ]
        for row in published.rows(_ADVICE)
    ]
    if lines:
        yield blocks.heading(
            "Who would gain most from a second role or hotel",
            "From innshift advise. Each line's gain comes on top of those before it in its pool or hotel.",
        )
        yield blocks.table(
            ["Hotel", "Who", "Would also be", "Shifts", "Saving", "Shortage removed"], lines, text=range(3)
        )
    else:
        why = "Nobody is listed. innshift advise works it out."
        yield blocks.heading("Who would gain most from a second role or hotel", why)
