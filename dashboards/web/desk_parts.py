"""The parts of the pages in which someone posts or approves, each for those who may."""

from datetime import date, datetime, timedelta
from pathlib import Path

from streamlit.delta_generator import DeltaGenerator

from dashboards.panels.approval import Approval
from dashboards.panels.editor import Editor, weeks_of
from dashboards.panels.office import Office, desk_of
from dashboards.panels.sick_call import SickCall
from dashboards.posting.remit import Remit
from dashboards.published import Published, PublishedHotel
from dashboards.web.filters import choose
from dashboards.web.panels import show_panel
from dashboards.web.services import services
from dashboards.web.visitors import current_visitor
from dashboards.wording import period, short_day
from solvers.model import Place


def office_for(folder: Path, published: Published, hotel: PublishedHotel, department: str) -> Office | str:
    """The department, if the visitor can post its roster; else why not."""
    place = Place(hotel.id, department)
    if not published.rights.may("post", hotel.id, department):
        return "You may read this department's roster, and not post it."
    if (desk := desk_of(folder, place)) is None:
        return "Nothing can be posted here. That takes a staff file, and a run of this release of innshift."
    if desk.first_open_day > desk.horizon.first:
        return (
            "Nothing can be posted, since the latest run was for an earlier date. Run for the latest first."
        )
    return Office.read(folder, published, desk, Remit(current_visitor().name, published.rights, place))


def editor(office: Office, filters: DeltaGenerator) -> None:
    desk = office.desk()
    weeks = {
        str(first): period(*(desk.horizon.date_of(days[end]) for end in (0, -1)))
        for first, days in weeks_of(desk, office.place).items()
    }
    with filters:
        week = date.fromisoformat(choose("week", weeks))
    show_panel("editor", (office.place, week), Editor(office, week, services().fill_gaps))


def choose_day(hotel: PublishedHotel) -> date:
    """One of the planned days: today, if it is among them."""
    days = (hotel.first_date + timedelta(days=day) for day in range(hotel.days))
    today = str(datetime.now(hotel.zone).date())
    return date.fromisoformat(choose("day", {str(day): short_day(day) for day in days}, default=today))


def sick_call(office: Office, day: date) -> None:
    show_panel("sick-call", (office.place, day), SickCall(office, day))


def approval(folder: Path, published: Published) -> None:
    query = """
        SELECT hotel_id, max(run_id) FROM history.year_plans
        WHERE hotel_id IN (SELECT hotel_id FROM year_plans WHERE NOT is_approved) GROUP BY ALL ORDER BY ALL
    """
    if published.rights.is_everything and (plans := dict(published.frame(query).rows())):
        panel = Approval(folder, plans, services().approve, current_visitor())
        show_panel("approval", tuple(plans.items()), panel)
