"""A hand-worked hotel in New York, over the weekend when the clocks go back (Sunday 7 November 2027).

Its people have names that a spreadsheet, a page or a file system might take for something else.
"""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from html.parser import HTMLParser

from dashboards.blocks import Chart
from schemas.results.night import RESULT_TABLES, HotelResult
from schemas.results.studies import STUDY_TABLES
from schemas.settings.portfolio import Settings
from tests.warehouse.builders import totals
from warehouse.store import HotelRun

AS_OF = date(2027, 11, 5)
SATURDAY, SUNDAY, MONDAY = (AS_OF + timedelta(days=day) for day in (1, 2, 3))
MARKUP = "<b>x</b> **y** <img src=http://127.0.0.1:9/z>"
NAMES = {"007": "=1+1", "../x": MARKUP, "E3": "Zoë, O'Neil; Jr"}
DESK = {"department": "front_office", "role": "receptionist"}


def utc(day, hour, minute=0):
    return datetime(2027, 11, day, hour, minute, tzinfo=UTC)


# New York is 4 hours behind UTC until 06:00 UTC on the 7th, then 5.
SHIFTS = [
    ("007", SATURDAY, "night", utc(7, 3), utc(7, 12), 9.0),  # 23:00 to 07:00
    ("../x", SATURDAY, "early", utc(6, 11), utc(6, 19, 30), 8.0),  # 07:00 to 15:30, less 30 minutes
    ("../x", MONDAY, "early", utc(8, 12), utc(8, 20, 30), 8.0),  # the same, on winter time
    ("E3", SATURDAY, "late", utc(6, 22), utc(7, 6, 30), 8.5),  # 18:00 to the second 01:30
]


def settings(*hotel_ids, **portfolio):
    """Each id is a New York hotel. A keyword of its name changes its keys."""
    usual = {"rooms": 100, "timezone": "America/New_York", "currency": "USD", "synthetic": True}
    hotels = {hotel_id: {**usual, **portfolio.pop(hotel_id, {})} for hotel_id in hotel_ids}
    return Settings(hotels=hotels, **{"currency": "USD", **portfolio})


def _plan_rows(plan, shifts, names):
    own = {**DESK, "plan": plan}
    columns = ("employee_id", "date", "shift", "starts_at", "ends_at", "paid_hours")
    roster = [{**own, **dict(zip(columns, shift, strict=True))} for shift in shifts]
    # 73 hours. One person is needed and on duty, but for two short hours and an idle one.
    hours = [utc(6, 4) + timedelta(hours=hour) for hour in range(73)]
    short = [] if plan == "right_sized" else [utc(8, 1), utc(8, 2)]  # Sunday, 20:00 to 22:00
    slots = [{**own, "starts_at": at, "ends_at": at + timedelta(hours=1)} for at in hours]
    return {
        "roster": roster,
        "breaks": [
            {
                **shift,
                "name": "meal",
                "starts_at": shift["starts_at"] + timedelta(hours=4),
                "ends_at": shift["starts_at"] + timedelta(hours=4.5),
            }
            for shift in roster
            if shift["shift"] == "early"
        ],
        "team": [
            {
                **own,
                "employee_id": person,
                "name": name,
                "hourly_rate": Decimal("23.45"),
                "cost": Decimal("567.89"),
                "rostered_hours": sum(shift[5] for shift in shifts if shift[0] == person),
                "overtime_hours": 0.0,
                "nights": int(person == "007"),
                "wishes": 2,
                "wishes_met": 1,
            }
            for person, name in names.items()
        ],
        "coverage": [
            {
                **slot,
                "required": 1.0,
                "on_duty": 1.0 - (slot["starts_at"] in short) + (slot["starts_at"] == utc(6, 15)),
                "short_hours": float(slot["starts_at"] in short),
                "idle_hours": float(slot["starts_at"] == utc(6, 15)),
            }
            for slot in slots
        ],
        "shortages": [
            {**slot, "short_hours": 1.0, "reason": "everyone is at the weekly limit"}
            for slot in slots
            if slot["starts_at"] in short
        ],
        "solves": []
        if plan == "current"
        else [{**own, "status": "time limit", "gap": 0.025, "seconds": 3.0}],
    }


def hotel_run(hotel_id, *, new_cost=8000, staff=True, shifts=SHIFTS, as_of=AS_OF, names=NAMES, **fields):
    """Today costs 10,000, a new roster 9,700, and the allowance 900."""
    allowance = {"allowance_headcount": 1, "allowance_fte": 0.25, "allowance_cost": Decimal(900)}
    posts = {person: f"receptionist-{place}" for place, person in enumerate(NAMES, 1)}
    plans = {"right_sized": ([(posts[each[0]], *each[1:]) for each in SHIFTS], dict.fromkeys(posts.values()))}
    tables = {"plan_totals": [totals("right_sized", 3, new_cost, demand_hours=73.0, **allowance)]}
    if staff:
        plans |= {"current": (SHIFTS, NAMES), "optimized": (shifts, names)}
        for plan, cost in (("current", 10000), ("optimized", 9700)):
            tables["plan_totals"].append(totals(plan, 5, cost, demand_hours=73.0, short_hours=2.0))
        parts = {"overtime": 300, "team_size": 10000 - new_cost - 200, "cover_added": -100}
        tables["saving_parts"] = [{**DESK, "part": part, "amount": Decimal(parts[part])} for part in parts]
        tables["absences"] = [
            {**DESK, "employee_id": "007", "date": MONDAY, "kind": "leave"},
            {**DESK, "employee_id": "E3", "date": MONDAY, "kind": "unavailable"},
        ]
        tables["roster_changes"] = [
            {
                **DESK,
                "employee_id": "../x",
                "date": MONDAY,
                "new_shift": "early",
                "cause": "a colleague's leave",
            }
        ]
    for plan, (worked, people) in plans.items():
        for name, rows in _plan_rows(plan, worked, people).items():
            tables.setdefault(name, []).extend(rows)
    tables["occupancy"] = [
        {"date": as_of + timedelta(days=day), "is_forecast": day > 0, "method": "weekday history"}
        | {"rooms_occupied": 60.0 + 5 * day, "arrivals": 20.0, "departures": 15.0}
        | ({"rooms_occupied_low": 55.0, "rooms_occupied_high": 85.0} if day > 0 else {})
        for day in range(-9, 4)
    ]
    result = HotelResult({name: RESULT_TABLES[name].frame(rows) for name, rows in tables.items()})
    return HotelRun(hotel_id, as_of, 3, result=result, **fields)


def studies():
    """A year in which each month saves 1,000 like for like, and a week replayed with misses of +4 and −2."""
    money = {
        "old_cost": 9000,
        "new_cost": 7500,
        "allowance_cost": 500,
        "saving": 1500,
        "saving_after_allowance": 1000,
    }
    year = [
        {
            **DESK,
            "as_of": AS_OF,
            "month": date(2028, month, 1),
            "old_short_hours": 5.0,
            "new_short_hours": 0.0,
        }
        | {
            "old_headcount": 5,
            "core_posts": 3,
            "seasonal_posts": 2 * (month in (7, 8)),
            "allowance_headcount": 1,
        }
        | {name: Decimal(amount) for name, amount in money.items()}
        for month in range(1, 13)
    ]
    known = date(2027, 10, 3)
    forecasts = [
        {"as_of": known, "date": date(2027, 10, day), "series": "rooms_occupied", "actual": 50.0}
        | {"forecast": forecast, "low": forecast - 3, "high": forecast + 3}
        for day, forecast in ((4, 54.0), (5, 48.0))
    ]
    planners = [
        {**DESK, "as_of": known, "planner": planner, "cost": Decimal(cost), "short_hours": short}
        | {"paid_hours": 200.0, "demand_hours": 160.0}
        for planner, cost, short in (("fixed", 4400, 0.0), ("innshift", 4000, 4.0))
    ]
    rows = {"year_sizing": year, "backtest_forecast": forecasts, "backtest": planners}
    return {name: STUDY_TABLES[name].frame(table) for name, table in rows.items()}


class Reading(HTMLParser):
    """What a reader of some blocks sees: the text, each table row's cells, and the charts."""

    def __init__(self, blocks):
        super().__init__()
        self.text, self.rows, self.tags, self.charts, self._in_cell = "", [], [], [], False
        for block in blocks:
            self.charts.append(block) if isinstance(block, Chart) else self.feed(str(block))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self._in_cell = True
        if tag not in ("strong", "span", "a", "code"):
            self.text += " "
        if tag == "small":
            self.handle_data(" ")

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        data = data.replace("\N{NO-BREAK SPACE}", " ")
        self.text += data
        if self._in_cell:
            self.rows[-1][-1] += data

    def row(self, start):
        return next(row[1:] for row in self.rows if row[0].startswith(start))
