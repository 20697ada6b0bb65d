"""The pages: their filters, their downloads, and the order of their sections."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from urllib.parse import urlencode

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboards import blocks
from dashboards.exports.calendars import calendars
from dashboards.exports.changes import changes_workbook
from dashboards.exports.folder import REPORT_NAME, changes_name, hotel_stems, rota_name, zipped
from dashboards.exports.orders import agency_orders
from dashboards.exports.report import savings_report, to_print
from dashboards.exports.tables import table_files
from dashboards.exports.workbook import rota_workbook
from dashboards.panels.office import Office
from dashboards.proposal import read_proposal
from dashboards.published import Published, PublishedHotel, read_published
from dashboards.rota import AS_POSTED, plans_with_rosters, read_rota
from dashboards.sections import (
    assumptions,
    change_groups,
    cover,
    failed_or_stale,
    forecast,
    hotel,
    morning_sheet,
    outlook_and_uptake,
    portfolio,
    roster,
    roster_quality,
    runs,
    sharing,
    standby,
    workforce,
    yesterday,
)
from dashboards.web import desk_parts
from dashboards.web.filters import ALL, choose
from dashboards.web.widgets import offer, show
from dashboards.wording import PLANS, hours, period, short_day, words

_AGAINST = {"today": "Today's roster", "posted": "What is posted"}
_HISTORY = {"56": "8 weeks", "182": "6 months", "365": "A year"}
_MOST_ROWS = 40  # of a table of all hotels


@dataclass(frozen=True)
class Visit:
    folder: Path
    published: Published  # as far as the visitor's rights show it

    def later(self, make: Callable[[Published], bytes]) -> Callable[[], bytes]:
        """Defers making a download, with a connection of its own.

        A download is made after the page's own connection has closed.
        """

        def content() -> bytes:
            with read_published(self.folder, self.published.rights) as published:
                return make(published)

        return content


def _bar() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom")


def _begin(published: Published, title: str = "") -> tuple[PublishedHotel | None, DeltaGenerator]:
    """The title, then the bar of filters with the hotel in it. The hotel is None if it has no results."""
    top, filters = st.container(), _bar()
    options = published.labels
    with filters:
        hotel_id = choose("hotel", options, default=next(iter(published.hotels), None), width=300)
    chosen = published.hotels.get(hotel_id)
    with top:
        show(hotel.title(chosen, title) if chosen else blocks.title(title or options[hotel_id]))
    show(failed_or_stale.hotel_warnings(published, hotel_id))
    if chosen is None:
        show(runs.data_problems(published, hotel_id))
    return chosen, filters


def _choose_plan(
    published: Published, chosen: PublishedHotel, rota: str = "", *, is_default: bool = False
) -> str:
    """`rota` is the label under which the rota itself is offered beside the plans."""
    plans = plans_with_rosters(published, chosen) or ["right_sized"]
    names = {plan: name for plan, name in PLANS.items() if plan in plans}
    names |= {AS_POSTED: rota} if rota and "optimized" in plans else {}
    return choose("plan", names, default=AS_POSTED if is_default else plans[0])


def _named(codes: list[str]) -> dict[str, str]:
    return {code: words(code) for code in sorted(codes)}


def _choose_department(published: Published, chosen: PublishedHotel, view: str) -> str:
    departments = published.column(f"SELECT DISTINCT department FROM {view} WHERE hotel_id = ?", chosen.id)
    return choose("department", _named(departments) or {ALL: "None"}, default="housekeeping")


def portfolio_page(visit: Visit) -> None:
    published = visit.published
    for block in portfolio.overview(
        published, "Portfolio", lambda each: f"hotel?{urlencode({'hotel': each.id})}"
    ):
        if block is workforce.DECISION:
            desk_parts.approval(visit.folder, published)
        else:
            show(block)
    if published.hotels:
        show(assumptions.definitions_folded())
        with _bar():
            offer("Savings report", REPORT_NAME, visit.later(savings_report))
            offer(
                "Tables as CSV and Parquet", "tables.zip", visit.later(lambda now: zipped(table_files(now)))
            )


def yesterday_page(visit: Visit) -> None:
    published = visit.published
    show(blocks.title("Yesterday", synthetic=any(each.synthetic for each in published.hotels.values())))
    with _bar():
        choice = choose("hotel", {ALL: "All hotels", **published.labels}, width=300)
        days = int(choose("period", yesterday.PERIODS))
    hotel_id, most = (None, _MOST_ROWS) if choice == ALL else (choice, None)
    show(yesterday.report(published, hotel_id, days, most))
    for section in (outlook_and_uptake.overtime_risk, outlook_and_uptake.month, outlook_and_uptake.uptake):
        show(section(published, hotel_id, most))


def hotel_page(visit: Visit) -> None:
    published = visit.published
    chosen, _ = _begin(published)
    if chosen:
        show(failed_or_stale.posted_since(published, chosen.id), hotel.review(published, chosen))
        show(assumptions.for_hotel(chosen), assumptions.definitions_folded())


def cover_page(visit: Visit) -> None:
    published = visit.published
    chosen, filters = _begin(published, "Cover")
    if not chosen:
        return
    with filters:
        department = _choose_department(published, chosen, "coverage")
        query = "SELECT DISTINCT role FROM coverage WHERE hotel_id = ? AND department = ?"
        roles = _named(published.column(query, chosen.id, department))
        role = choose("role", {ALL: "All roles", **roles})
        plan = _choose_plan(published, chosen)
    show(failed_or_stale.posted_since(published, chosen.id))
    selection = cover.Selection(published, chosen, department, plan, None if role == ALL else role)
    slots = selection.slots()
    if not slots:
        show(blocks.notice("There is no work to cover here, or this plan has no roster for it."))
        return
    show(cover.summary(selection, slots), cover.idle_and_short(slots))
    show(blocks.heading("Demand against people on duty", "People on a break are not counted as on duty."))
    short = cover.short_hours_by_day(slots)
    days = {
        str(day): short_day(day) + (f", {hours(gap)} short" if gap > 0.001 else "")
        for day, gap in short.items()
    }
    day = choose("day", days, default=str(max(short, key=lambda each: round(short[each], 3))))
    show(cover.one_day(selection, slots, date.fromisoformat(day)), cover.shortages(selection))
    show(cover.unrelieved_breaks(selection))


def today_page(visit: Visit) -> None:
    published = visit.published
    chosen, filters = _begin(published, "Today")
    if not chosen:
        return
    with filters:
        department, day = _choose_department(published, chosen, "plan_totals"), desk_parts.choose_day(chosen)
    office = desk_parts.office_for(visit.folder, published, chosen, department)
    if isinstance(office, Office):
        desk_parts.sick_call(office, day)
    else:
        show(blocks.heading("Who is sick?", office))
    if department == morning_sheet.DEPARTMENT:
        show(morning_sheet.morning_sheet(published, chosen, day))
        sheet = visit.later(lambda now: to_print(chosen.name, morning_sheet.morning_sheet(now, chosen, day)))
        offer("Morning sheet to print", f"morning-{hotel_stems(published)[chosen.id]}-{day}.html", sheet)


def _offer_rota(visit: Visit, chosen: PublishedHotel, *, has_people: bool) -> None:
    stem = hotel_stems(visit.published)[chosen.id]
    offer("Rota to print", rota_name(stem), visit.later(lambda now: rota_workbook(read_rota(now, chosen))))
    if has_people:
        files = visit.later(lambda now: zipped(calendars(read_rota(now, chosen))))
        offer("Staff calendars", f"calendars-{stem}.zip", files)


def roster_page(visit: Visit) -> None:
    published = visit.published
    chosen, filters = _begin(published, "Roster")
    if not chosen:
        return
    with filters:
        department = _choose_department(published, chosen, "plan_totals")
        office = desk_parts.office_for(visit.folder, published, chosen, department)
        may_edit = isinstance(office, Office)
        plan = _choose_plan(
            published, chosen, "Edit and post" if may_edit else "As posted", is_default=may_edit
        )
    if isinstance(office, Office) and plan == AS_POSTED:
        desk_parts.editor(office, filters)
        with _bar():
            _offer_rota(visit, chosen, has_people=True)
        return
    with filters:
        rota = read_rota(published, chosen, plan)
        weeks = {str(rota.days[at]): rota.days[at : at + 7] for at in range(0, chosen.days, 7)}
        week = choose("week", {first: period(days[0], days[-1]) for first, days in weeks.items()})
    if department not in rota.departments:
        show(blocks.notice("This plan has nobody in the department."))
        return
    if rota.plan == "right_sized":
        show(
            blocks.notice(
                "These are posts, not people.",
                "innshift says how many posts the work needs. It does not choose who fills them.",
            )
        )
    show(failed_or_stale.posted_since(published, chosen.id), roster.summary(rota, department))
    stem = hotel_stems(published)[chosen.id]
    to_post = plans_with_rosters(published, chosen)[:1]
    proposal, against = read_proposal(published, rota), None
    if rota.plan in (*to_post, AS_POSTED):
        with _bar():
            against = choose("against", _AGAINST) if proposal else None
            _offer_rota(visit, chosen, has_people=rota.plan != "right_sized")
            if proposal:
                offer("Changes to today's roster", changes_name(stem), partial(changes_workbook, proposal))
    show(roster.grid(rota, department, weeks[week], proposal if against == "today" else None))
    show(
        change_groups.change_groups(proposal, department) if proposal else (),
        roster.changes(published, rota, department),
    )
    show(standby.whom_to_call(published, chosen, department) if rota.plan in ("optimized", AS_POSTED) else ())
    show(roster_quality.of_department(published, chosen, department))
    show(roster.fairness(rota, department), roster.breaches(published, rota, department))


def sharing_page(visit: Visit) -> None:
    published = visit.published
    show(blocks.title("Sharing", synthetic=any(each.synthetic for each in published.hotels.values())))
    show(sharing.orders(published))
    if agency_orders(published):
        offer("Agency orders", "agency-orders.zip", visit.later(lambda now: zipped(agency_orders(now))))
    show(failed_or_stale.posted_since(published, None), sharing.gains(published))
    plan = choose("plan", PLANS, default="optimized")
    show(sharing.recharges(published, plan), sharing.moves(published, plan), sharing.advice(published))


def forecast_page(visit: Visit) -> None:
    published = visit.published
    chosen, filters = _begin(published, "Forecast")
    if chosen:
        with filters:
            series, history = choose("series", forecast.SERIES), choose("history", _HISTORY)
        show(
            forecast.outlook(published, chosen, series, int(history)),
            outlook_and_uptake.forecast_record(published, chosen.id, series),
            forecast.backtest(published, chosen, series),
        )


def runs_page(visit: Visit) -> None:
    published = visit.published
    show(blocks.title("Runs and data", synthetic=any(each.synthetic for each in published.hotels.values())))
    options = {ALL: "All hotels", **published.labels}
    choice = choose("hotel", options, width=300)
    hotel_id = None if choice == ALL else choice
    troubles = [each for key, each in failed_or_stale.troubles(published).items() if hotel_id in (None, key)]
    show(failed_or_stale.warnings(troubles))
    for section in (runs.savings_over_time, runs.data_problems, runs.solves, runs.nights):
        show(section(published, hotel_id))
