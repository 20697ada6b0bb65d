"""Each person's posted shifts, at a secret address that a calendar subscribes to."""

from starlette.requests import Request
from starlette.responses import Response

from dashboards.access.answers import plain_page
from dashboards.access.links import Feed, read_links
from dashboards.exports.calendars import posted_calendar
from dashboards.published import Published, read_published
from schemas.errors import InnshiftError

FEED_PATH = "/calendar/{secret}.ics"
_STAFF = """
    SELECT DISTINCT ON (hotel_id, employee_id) hotel_id, employee_id, name, department FROM team
    WHERE plan = 'optimized' ORDER BY hotel_id, employee_id, first_date DESC NULLS LAST
"""


def staff_feeds(published: Published) -> dict[Feed, tuple[str | None, str]]:
    """The feed of everyone on the staff, with their name and department."""
    return {
        Feed(hotel_id=hotel_id, employee_id=employee_id): (name, department)
        for hotel_id, employee_id, name, department in published.frame(_STAFF).rows()
    }


def calendar_feed(request: Request) -> Response:
    try:
        if feed := read_links(request.state.folder).feeds.get(request.path_params["secret"]):
            with read_published(request.state.folder) as published:
                if hotel := published.hotels.get(feed.hotel_id):
                    content = posted_calendar(published, hotel, feed.employee_id)
                    return Response(content, media_type="text/calendar")
    except InnshiftError:
        # A calendar keeps what it has after this, and would drop every shift after an empty feed.
        return plain_page(503, "The rota cannot be read just now")
    return plain_page(404, "There is no such calendar", "Ask your manager for a new address.")
