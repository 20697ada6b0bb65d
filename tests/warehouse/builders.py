"""Small hand-worked results, and short ways to publish and query them."""

from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

from schemas.results.night import RESULT_TABLES, HotelResult
from schemas.settings.portfolio import Settings
from warehouse.reading import open_published
from warehouse.store import HotelRun, open_draft

AS_OF = date(2025, 6, 1)


def settings_for(*hotel_ids, currencies=None, **portfolio):
    hotels = {
        hotel_id: {"rooms": 100, "timezone": "UTC", "currency": (currencies or {}).get(hotel_id, "EUR")}
        for hotel_id in hotel_ids
    }
    return Settings(hotels=hotels, **portfolio)


def totals(plan, headcount, cost, department="front_office", role="receptionist", **figures):
    """A row of plan_totals, in which each person is paid for 80 hours."""
    zeros = dict.fromkeys(["leave_hours", "overtime_hours", "short_hours", "idle_hours"], 0.0)
    allowance = {"allowance_headcount": 0, "allowance_fte": 0.0, "allowance_cost": Decimal(0)}
    return {
        "department": department,
        "role": role,
        "plan": plan,
        "headcount": headcount,
        "fte": float(headcount),
        "paid_hours": 80.0 * headcount,
        "demand_hours": 300.0,
        "cost": None if cost is None else Decimal(cost),
        **zeros,
        **(allowance if plan == "right_sized" else {}),
        **figures,
    }


def three_plans(old="1000.10", optimized="950.05", new="800.01", **keys):
    """Five people today and four posts."""
    return [
        totals("current", 5, old, **keys),
        totals("optimized", 5, optimized, **keys),
        totals("right_sized", 4, new, **keys),
    ]


def good_run(hotel_id, as_of=AS_OF, plan_totals=None, shift="early", days=3, **fields):
    """A works `shift` on every planned day, and B is always off. Fifty rooms are occupied each night."""
    dates = [as_of + timedelta(days=day + 1) for day in range(days)]
    desk = {"department": "front_office", "plan": "optimized", "role": "receptionist"}
    rows = {
        "plan_totals": three_plans() if plan_totals is None else plan_totals,
        "occupancy": [{"date": day, "rooms_occupied": 50.0} for day in [as_of, *dates]],
        "team": [{**desk, "employee_id": person} for person in "AB"],
        "roster": [
            {
                **desk,
                "employee_id": "A",
                "date": day,
                "shift": shift,
                "starts_at": datetime.combine(day, time(7), UTC),
                "ends_at": datetime.combine(day, time(15), UTC),
                "paid_hours": 8.0,
            }
            for day in dates
        ],
    }
    result = HotelResult({name: RESULT_TABLES[name].frame(table) for name, table in rows.items()})
    return HotelRun(hotel_id, as_of, days, result=result, **fields)


def publish(folder, *runs, settings=None):
    with open_draft(folder, settings or settings_for(*(run.hotel_id for run in runs))) as draft:
        for run in runs:
            draft.add(run)
        return draft.publish()


def query(folder, sql):
    with open_published(folder) as connection:
        return connection.execute(sql).fetchall()
