"""The rows in which people's days travel: into a posting, out of the store, and into the roster in force."""

import polars as pl

from schemas.results.night import DATE, FLAG, INSTANT, MONEY, NUMBER, TEXT, WHOLE, Table

# Where a person's day comes from. The first of these that exists is in force.
WORKED, POSTED, ASSUMED = "worked", "posted", "assumed"
DRAFT = "draft"  # the proposal for a day that is not posted: shown, and never in force
WITHDRAWN = "withdrawn"  # a shift that a calendar once showed, and must now cancel

_WHOSE = {
    "hotel_id": (TEXT, "The hotel at which the shift is worked."),
    "department": (TEXT, "The department in which it is worked."),
    "employee_id": (TEXT, "The employee, or the place on an agency's order."),
    "date": (DATE, "The local day on which the shift starts."),
}
_SHIFT = {
    **_WHOSE,
    "role": (TEXT, "The role worked."),
    "shift": (TEXT, "The shift's name. Null for a day off."),
    "starts_at": (INSTANT, "When it starts."),
    "ends_at": (INSTANT, "When it ends."),
    "paid_hours": (NUMBER, "Time on site less unpaid breaks."),
    "home_hotel_id": (TEXT, "The person's own hotel."),
    "home_department": (TEXT, "Their own department, for a shift away from it; else null."),
    "agency": (TEXT, "The agency that supplies the shift; null for one's own people."),
    "travel_hours": (NUMBER, "Paid travel, there and back, for a shift at another hotel."),
    "charge": (MONEY, "What the department bears for a visitor's or an agency's shift."),
    "break_names": (pl.List(TEXT), "The names of its breaks."),
    "break_starts": (pl.List(INSTANT), "When each break starts."),
    "break_ends": (pl.List(INSTANT), "When each break ends."),
}
_SIGNED = {
    "posted_at": (INSTANT, "When it was posted through innshift. Null for a row of the hotel's own file."),
    "posted_by": (TEXT, "Who posted it."),
}

POSTED_SHIFTS = Table(
    "One row per posting, person and shift or day off. A split shift has a row for each part.",
    {
        **_SHIFT,
        "promised": (TEXT, "The times from which a change at short notice departed: see `times_text`."),
        "absence": (TEXT, "The kind of an absence that was posted with the day."),
        "absent_from": (WHOLE, "Minutes after midnight at which it begins. Null for the whole day."),
        "absent_until": (WHOLE, "Minutes after that midnight at which it ends."),
    },
)
REFUSED_DAYS = Table(
    "One row per refused suggestion, person and day, with what its reason then was.",
    {
        **_WHOSE,
        "group_number": (WHOLE, "The days of one group are suggested again only together."),
        "circumstances": (TEXT, "The person's shifts in force on the day, and their requests for it."),
        "short_hours": (NUMBER, "The hours that the roster in force left uncovered on the day."),
    },
)
POSTINGS = Table(
    "One row per posting and hotel that it touches. The view `postings` describes the columns.",
    {
        name: (kind, "")
        for kind, names in (
            (WHOLE, ("posting_id", "days_posted", "days_refused", "based_on_run", "based_on_posting")),
            (TEXT, ("hotel_id", "posted_by", "what", "reason", "breaches")),
            (INSTANT, ("posted_at",)),
        )
        for name in names
    },
)
TIMELINE = Table(
    "One row per person and shift or day off. A split shift has a row for each part.",
    {
        **_SHIFT,
        "source": (TEXT, "worked, posted, or assumed from the usual week."),
        **_SIGNED,
    },
)
# What a night is told of earlier postings and proposals.
EARLIER_DAYS = pl.Schema(
    {**POSTED_SHIFTS.schema, "posting_id": WHOLE, **TIMELINE.schema, "is_proposal": FLAG, "worked_at": TEXT}
)
