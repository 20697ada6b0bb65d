"""The workforce plan as it is printed: old against new for the year, and the steps."""

import textwrap
from collections.abc import Iterator, Sequence

from flows.printing import console
from flows.printing.console import count, figure
from flows.printing.views import MOST_HOTELS_IN_DETAIL, Row, print_beside_real, view_rows
from warehouse.connection import Connection

_BESIDE_REAL = {"New people": "new_headcount", "New cost": "new_cost", "Saving": "saving_at_equal_cover"}
_HEADERS = (
    "\nHotel",
    "People\nold",
    "\nnew",
    "\nseason",
    "Cost\nold",
    "\nSaving",
    "\nCover",
    "Short h\nold",
    "\nnew",
)
_COLUMNS = (
    "old_headcount",
    "new_headcount",
    "seasonal_posts",
    "old_cost",
    "saving_at_equal_cover",
    "cover_cost",
    "old_short_hours",
    "new_short_hours",
)


def print_year_plan(
    warehouse: Connection, hotel_ids: Sequence[str], scenario: str | None, *, with_steps: bool = False
) -> bool:
    """False, with nothing printed, if none of these hotels has a plan."""

    def rows(view: str, order: str = "ALL") -> list[Row]:
        return view_rows(warehouse, view, scenario, order)

    if not warehouse.execute("SELECT 1 FROM store.year_plans LIMIT 1").fetchall():
        return False
    planned = {row["hotel_id"]: row for row in rows("kpi_year") if row["new_headcount"] is not None}
    if not (hotels := [planned[each] for each in hotel_ids if each in planned]):
        return False
    # The portfolio's total may also hold hotels that are not in this table.
    totals = rows("kpi_year_portfolio") if len(hotels) == len(planned) > 1 else []
    whole = hotels[0] if len(hotels) == 1 else next(iter(totals), None)
    _print_table(hotels, rows("kpi_year_department"), next(iter(totals), None), scenario)
    for line in _notes(hotels, whole):
        console.paragraph(line)
    if scenario:
        real = {row["hotel_id"]: row for row in view_rows(warehouse, "kpi_year", None)}
        pairs = ((real[each["hotel_id"]], each) for each in hotels if each["hotel_id"] in real)
        print_beside_real(pairs, _BESIDE_REAL, figure)
    elif any(hotel["is_approved"] for hotel in hotels):
        _print_tracking([row for row in rows("year_tracking") if row["hotel_id"] in hotel_ids])
    if with_steps:
        steps = rows("workforce_actions", "department, step")
        for hotel in hotels:
            _print_steps(hotel, [step for step in steps if step["hotel_id"] == hotel["hotel_id"]])
        console.paragraph(
            "The view year_budget has each month's hours, FTE and cost, and year_weeks each week's leave."
        )
    else:
        console.paragraph("The steps to the new team are in workforce_actions.")
    return True


def _print_table(hotels: list[Row], departments: list[Row], totals: Row | None, scenario: str | None) -> None:
    def line(label: str, row: Row) -> list[str]:
        return [label + " *" * bool(row["is_cut_short"]), *(figure(row[column]) for column in _COLUMNS)]

    currencies, lines = {hotel["currency"] for hotel in hotels}, list[list[str] | None]()
    for hotel in hotels:
        lines.append(line(hotel["hotel_id"] + f" ({hotel['currency']})" * (len(currencies) > 1), hotel))
        own = [row for row in departments if row["hotel_id"] == hotel["hotel_id"]]
        lines += [
            line(f"  {row['department'].replace('_', ' ')}", row)
            for row in own
            if len(hotels) <= MOST_HOTELS_IN_DETAIL
        ]
    if totals:
        label = f"{totals['hotels']} of the hotels" if totals["hotels_left_out"] else "All hotels"
        lines += [
            None,
            line(label + f" ({totals['currency']})" * (currencies != {totals["currency"]}), totals),
        ]
    spans = {f"{hotel['first_month']:%B %Y} to {hotel['last_month']:%B %Y}" for hotel in hotels}
    title = f"Workforce plan{f' of scenario {scenario}' if scenario else ''}, "
    title += spans.pop() if len(spans) == 1 else "each hotel's twelve months"
    console.say()
    console.print_table(_HEADERS, lines, title + (f", in {currencies.pop()}" if len(currencies) == 1 else ""))
    console.say()


def _notes(hotels: list[Row], whole: Row | None) -> Iterator[str]:
    yield (
        "Old is today's team. New is the permanent team to move to; season is its further posts at the peak. "
        "Saving is for a full year at today's cover. Cover is what the plan spends on today's gaps."
    )
    if whole and whole["saving_at_equal_cover"]:
        low, high, first, proven = (
            figure(whole[name])
            for name in ("saving_low", "saving_high", "first_year_saving", "proven_saving")
        )
        has_hours = any(hotel["unproven_saving"] is not None for hotel in hotels)
        proof = (
            f"The hours worked bear out {proven} of the saving."
            if has_hours
            else "With no worked hours, none of the saving is proven."
        )
        yield (
            f"{proof} With a low or a high year it is {low} to {high} {whole['currency']}. "
            f"Nobody is dismissed, so these twelve months bring {first}."
        )
    if any(hotel["is_cut_short"] for hotel in hotels):
        yield "* A solve was cut short, so a better team may exist. Allow more with --time-limit."
    if whole and "hotels" in whole:
        yield from filter(None, [whole["note"]])
    else:
        yield from (f"{hotel['hotel_id']}: {hotel['note']}" for hotel in hotels if hotel["note"])
    made = sorted({hotel["as_of"] for hotel in hotels})
    approved = sum(hotel["is_approved"] for hotel in hotels)
    state = (
        ""
        if not approved
        else ", and approved"
        if approved == len(hotels)
        else f", and approved for {count(approved, 'hotel')}"
    )
    label = console.synthetic_label(any(hotel["is_synthetic"] for hotel in hotels))
    yield f"Made as of {made[0]}{f' to {made[-1]}' * (len(made) > 1)}{state}{label}."


def _print_steps(hotel: Row, steps: list[Row]) -> None:
    console.say()
    console.say(f"Steps at {hotel['hotel_id']}, with each one's yearly saving in {hotel['currency']}", "bold")
    for step in steps:
        amount = figure(step["yearly_saving"]) if step["yearly_saving"] else ""
        console.say(
            textwrap.fill(
                step["action"],
                console.PROSE_WIDTH,
                initial_indent=f"{amount:>10}  ",
                subsequent_indent=" " * 12,
            )
        )
    console.say()


def _print_tracking(rows: list[Row]) -> None:
    """Each hotel's months so far, against its approved plan."""
    lines = []
    for hotel_id in dict.fromkeys(row["hotel_id"] for row in rows):
        own = [row for row in rows if row["hotel_id"] == hotel_id]
        latest = max((row["month"] for row in own if row["headcount"] is not None), default=None)
        now, own = [row for row in own if row["month"] == latest], [row for row in own if row["known_days"]]
        if not (now or own):
            continue
        sums = [
            (now, "approved_headcount"),
            (now, "headcount"),
            (own, "hours_over_plan"),
            (own, "cost_over_plan"),
        ]
        values = ([row[name] for row in chosen] for chosen, name in sums)
        lines.append(
            [hotel_id, *(figure(sum(each) if each and None not in each else None) for each in values)]
        )
    if lines:
        console.say()
        headers = ["\nHotel", "People\napproved", "\nnow", "Over the plan\nhours", "\ncost"]
        console.print_table(
            headers, lines, "Against the approved plan, for the days worked or rostered so far"
        )
        console.say()
