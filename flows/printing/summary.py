"""What a run prints: its problems, the workforce plan and the planned days, as the views have them."""

import math
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from operator import itemgetter
from pathlib import Path

from flows.nightly.outcome import HotelOutcome, Outcome
from flows.printing import console
from flows.printing.breaks import break_lines
from flows.printing.console import count, figure, saves_or_costs
from flows.printing.law import breach_line, law_lines
from flows.printing.pace import pace_lines
from flows.printing.sharing import sharing_lines
from flows.printing.views import MOST_HOTELS_IN_DETAIL, Row, print_beside_real, view_rows
from flows.printing.warnings import gathered_warnings, is_assumption, named
from flows.printing.year_plan import print_year_plan
from warehouse.connection import Connection
from warehouse.portfolio import WAREHOUSE_FILE
from warehouse.reading import open_published

_MOST_ERRORS = 100
_MOST_UNREACHED_NAMED = 50
_QUALITY_HEADERS = {
    "start_moves": "Starts\nmoved",
    "lone_days_off": "Lone\ndays off",
    "short_after_nights": "Short rest\nafter nights",
    "unfamiliar": "Unfamiliar\nshifts",
    "changed": "Days\nchanged",
}
_PLANS = {"current": "Old", "optimized": "Optimized", "right_sized": "New"}
_HEADERS = (
    "\nHotel",
    "Headcount\nold",
    "\nnew",
    "Cost\nold",
    "\nnew",
    "\nSaving",
    "Short h\nold",
    "\nnew",
)
_COLUMNS = (
    "old_headcount",
    "new_headcount_with_allowance",
    "old_cost",
    "new_cost_with_allowance",
    "saving_after_allowance",
    "old_short_hours",
    "new_short_hours",
)


def _rows(warehouse: Connection, outcome: Outcome, view: str) -> list[Row]:
    """A view's rows of the hotels that this run planned, in their order."""
    order = {hotel.hotel_id: place for place, hotel in enumerate(outcome.planned)}
    rows = (row for row in view_rows(warehouse, view, outcome.scenario) if row["hotel_id"] in order)
    return sorted(rows, key=lambda row: order[row["hotel_id"]])


def savings_records(folder: Path, outcome: Outcome) -> list[Row]:
    """One plain record a hotel, for Prefect's artifact."""
    names = (
        "hotel_id",
        "currency",
        "new_headcount",
        "new_cost",
        "saving",
        "optimized_saving",
        "unproven_saving_after_allowance",
        "is_synthetic",
    )
    order = ("hotel_id", "currency", *_COLUMNS, *names[2:])
    with open_published(folder) as warehouse:
        hotels = _rows(warehouse, outcome, "kpi_hotel")
    records = [{name: _plain(row[name]) for name in order} for row in hotels]
    return records + [{"hotel_id": hotel.hotel_id, "error": hotel.error} for hotel in outcome.failed]


def _plain(value: object) -> object:
    return round(float(value), 2) if isinstance(value, Decimal | float) else value


def print_summary(folder: Path, outcome: Outcome) -> None:
    for hotel in outcome.hotels:
        _print_errors(hotel)
    for warning in gathered_warnings(outcome.hotels):
        console.warn(warning)
    with open_published(folder) as warehouse:
        has_year = print_year_plan(warehouse, [hotel.hotel_id for hotel in outcome.planned], outcome.scenario)
        _print_figures(warehouse, outcome, has_year)
    for line in _closing_lines(outcome):
        console.paragraph(line)
    console.say(f"Run {outcome.run_id} is stored in {folder / WAREHOUSE_FILE}")


def _print_figures(warehouse: Connection, outcome: Outcome, has_year: bool) -> None:
    if hotels := _rows(warehouse, outcome, "kpi_hotel"):
        totals = next(iter(view_rows(warehouse, "kpi_portfolio", outcome.scenario)), None)
        _print_savings(outcome, hotels, _rows(warehouse, outcome, "kpi_department"), totals, has_year)
        for line in law_lines(_rows(warehouse, outcome, "hotels")):
            console.paragraph(line)
        if not outcome.scenario:
            console.paragraph(breach_line(warehouse, [hotel["hotel_id"] for hotel in hotels]))
        for line in sharing_lines(hotels, _rows(warehouse, outcome, "plan_totals")):
            console.paragraph(line)
        for line in break_lines(hotels, _rows(warehouse, outcome, "unrelieved_breaks")):
            console.paragraph(line)
        for line in pace_lines(_rows(warehouse, outcome, "paces")):
            console.paragraph(line)
        _print_quality(_rows(warehouse, outcome, "roster_quality"))
        if outcome.scenario:
            _print_against_real_plan(hotels, view_rows(warehouse, "kpi_hotel", None))
        console.say()


def _print_errors(hotel: HotelOutcome) -> None:
    if hotel.error is not None and not hotel.is_unreached:
        lines = hotel.error.splitlines()
        console.error(f"{hotel.hotel_id} was not planned.")
        for line in lines[:_MOST_ERRORS]:
            console.note(f"  {line}")
        if len(lines) > _MOST_ERRORS:
            console.note(f"  ... and {len(lines) - _MOST_ERRORS:,} more, in the data_issues view.")


def _line(label: str, row: Row) -> list[str]:
    return [label, *(_whole(row[column]) for column in _COLUMNS)]


def _whole(value: float | Decimal | None) -> str:
    """A figure rounded for the table. A shortage of twenty minutes must not read as none."""
    return figure(value, 1 if value is not None and 0.05 <= abs(float(value)) < 1 else 0)


def _print_savings(
    outcome: Outcome, hotels: list[Row], departments: list[Row], totals: Row | None, has_year: bool
) -> None:
    currencies = {hotel["currency"] for hotel in hotels}
    is_detailed = len(hotels) <= MOST_HOTELS_IN_DETAIL
    lines: list[list[str] | None] = []
    for hotel in hotels:
        unit = f" ({hotel['currency']})" if len(currencies) > 1 else ""
        lines.append(_line(f"{hotel['hotel_id']}{unit}", hotel))
        own = [row for row in departments if is_detailed and row["hotel_id"] == hotel["hotel_id"]]
        lines.extend(_line(f"  {row['department'].replace('_', ' ')}", row) for row in own)
    whole: Row | None = hotels[0]
    if len(hotels) > 1:
        # The portfolio's total also holds hotels that this run did not plan, so it may not be this table's.
        whole = totals if totals and totals["hotels"] + totals["hotels_left_out"] == len(hotels) else None
        if whole and totals and not totals["hotels_left_out"]:
            unit = "" if currencies == {totals["currency"]} else f" ({totals['currency']})"
            lines += [None, _line(f"All hotels{unit}", totals)]
        elif whole and totals:
            lines += [None, _line(f"{totals['hotels']} of the hotels", totals)]
    console.say()
    console.print_table(_HEADERS, lines, _title(outcome, hotels, currencies))
    console.say()
    for line in _notes(hotels, whole, has_year):
        console.paragraph(line)


def _title(outcome: Outcome, hotels: list[Row], currencies: set[str]) -> str:
    spans = {(hotel["first_date"], hotel["last_date"]) for hotel in hotels}
    title = f"Scenario {outcome.scenario}" if outcome.scenario else "Old against new"
    days = "{} to {}".format(*next(iter(spans))) if len(spans) == 1 else "each hotel's planned days"
    return f"{title}, {days}" + (f", in {next(iter(currencies))}" if len(currencies) == 1 else "")


def _notes(hotels: list[Row], whole: Row | None, has_year: bool) -> Iterator[str]:
    if has_year:
        yield "Old is today's roster; new is the plan's team on these days, which follow the season."
    else:
        yield "Old is today's team; new is the right-sized team. Short h: hours uncovered."
    if whole:
        unit = whole["currency"]
        if whole["allowance_headcount"] or whole["allowance_cost"]:
            cost = "" if whole["allowance_cost"] is None else f" and {figure(whole['allowance_cost'])} {unit}"
            hours = f"{figure(whole['allowance_fte'], 1)} FTE"
            before = (
                "" if whole["saving"] is None else f"; without it the saving is {figure(whole['saving'])}"
            )
            yield f"New includes an allowance for leave and sickness of {hours}{cost}{before}."
        if whole["saving"] is not None and whole["saving_could_grow"] is not None and not has_year:
            more = figure(math.ceil(whole["saving_could_grow"]))
            yield f"The best possible team with this cover would save at most {more} {unit} more."
        if whole["optimized_saving"] is not None:
            effect = saves_or_costs(whole["optimized_saving"], unit)
            short = _whole(whole["optimized_short_hours"])
            yield f"With no change of team, the optimized roster {effect} and is {short} h short."
        if whole.get("note"):
            yield whole["note"]
    elif any(hotel["allowance_headcount"] or hotel["allowance_cost"] for hotel in hotels):
        yield "New includes an allowance for leave and sickness, which kpi_hotel shows apart."
    if not has_year:
        yield from _proof(hotels, whole)
    if any(hotel[column] is None for hotel in hotels for column in _COLUMNS):
        yield "A dash is unknown: old figures need a staff file and a roster, and costs need pay rates."
    if any(hotel["is_synthetic"] for hotel in hotels):
        yield "The data is synthetic, so the savings are illustrative."


def _proof(hotels: list[Row], whole: Row | None) -> Iterator[str]:
    """How far the worked hours bear out the pace that the saving needs."""
    column = "unproven_saving_after_allowance"
    priced = [hotel for hotel in hotels if hotel["saving_after_allowance"] is not None]
    totals = [whole] if whole and whole[column] is not None else [row for row in priced if row[column]]
    amounts = [
        f"{figure(row[column])} {row['currency']}" + ("" if row is whole else f" at {row['hotel_id']}")
        for row in totals
        if row[column]
    ]
    if amounts:
        yield (
            f"Of the saving, {', '.join(amounts)} is unproven: it needs a faster pace than the hours worked "
            "have shown. See innshift calibrate."
        )
    elif any(hotel[column] is not None for hotel in priced):
        yield "Where worked hours are known, no saving is unproven."
    if untested := [hotel["hotel_id"] for hotel in priced if hotel[column] is None]:
        where = (
            ", ".join(untested) if len(untested) <= MOST_HOTELS_IN_DETAIL else count(len(untested), "hotel")
        )
        yield f"With no worked hours, the standards at {where} are untested defaults or settings."


def _print_quality(rows: list[Row]) -> None:
    """Over the hotels with a staff file, where there are any, so that the plans can be compared."""
    staffed = {row["hotel_id"] for row in rows if row["plan"] == "current"}
    lines = []
    for plan, label in _PLANS.items():
        own = [row for row in rows if row["plan"] == plan and (row["hotel_id"] in staffed or not staffed)]
        shares = []
        for measure in _QUALITY_HEADERS:
            times, chances = (sum(row[f"{measure}_{part}"] for row in own) for part in ("count", "chances"))
            shares.append(figure(100 * times / chances if chances else None))
        lines += [[label, *shares]] if own else []
    if lines:
        console.say()
        title = "What the rosters are like to work, in % (lower is better)"
        console.print_table(["\nRoster", *_QUALITY_HEADERS.values()], lines, title)


def _print_against_real_plan(hotels: list[Row], real_hotels: list[Row]) -> None:
    same_days = itemgetter("hotel_id", "currency", "first_date", "last_date")
    real = {same_days(row): row for row in real_hotels}
    columns = {
        "New staff": "new_headcount_with_allowance",
        "New cost": "new_cost_with_allowance",
        "Saving": "saving_after_allowance",
    }
    pairs = ((real[same_days(hotel)], hotel) for hotel in hotels if same_days(hotel) in real)
    print_beside_real(pairs, columns, _whole)


def _closing_lines(outcome: Outcome) -> Iterator[str]:
    kinds = Counter(
        "assumption" if is_assumption(issue) else "warning"
        for hotel in outcome.hotels
        for issue in hotel.issues
        if issue.severity == "warning"
    )
    if listed := [count(kinds[kind], kind) for kind in ("warning", "assumption") if kinds[kind]]:
        yield f"The data_issues view lists {' and '.join(listed)}."
    if hurried := sum(hotel.was_cut_short for hotel in outcome.hotels):
        yield f"The deadline cut solves short at {count(hurried, 'hotel')}. The solves view has their gaps."
    unchanged = sum(hotel.is_unchanged for hotel in outcome.hotels)
    reused = f", {unchanged:,} unchanged and not solved again" if unchanged else ""
    yield f"Planned {len(outcome.planned):,} of {count(len(outcome.hotels), 'hotel')}{reused}."
    if names := ", ".join(hotel.hotel_id for hotel in outcome.failed if not hotel.is_unreached):
        yield f"Failed: {names}. Any earlier results stay as they were."
    if late := [hotel.hotel_id for hotel in outcome.unreached]:
        yield (
            f"Not reached by the deadline: {named(late, _MOST_UNREACHED_NAMED)}. Each keeps its last good "
            "plan and goes first in the next run. The hotels view lists them. To reach all, allow more time."
        )
    if outcome.scenario:
        yield "The scenario is in the views of schema scenarios. The real plan is untouched."
