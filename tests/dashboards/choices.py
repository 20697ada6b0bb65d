"""The hand-worked hotel, with a proposal that differs from today's roster, a standby list and its quality."""

from dataclasses import replace
from decimal import Decimal

from schemas.results.night import QUALITY_MEASURES, RESULT_TABLES, HotelResult
from tests.dashboards.builders import DESK, MONDAY, SATURDAY, SHIFTS, hotel_run, settings, utc
from warehouse.store import open_draft

# Zoë's Saturday evening is dropped, and she takes the Monday from the colleague with the odd name.
PROPOSED = [*SHIFTS[:2], ("E3", *SHIFTS[2][1:])]
_NO_GAIN = dict.fromkeys(
    ["covered_hours", "breaches_mended", "wishes_gained", "later_days_changed", "loans_changed"], 0
)


def _quality(plan, lone_days_off, rests):
    counts = {f"{name}_{part}": 0 for name in QUALITY_MEASURES for part in ("count", "chances")}
    return {**counts, "plan": plan, "lone_days_off_count": lone_days_off, "lone_days_off_chances": rests}


def run_with_choices(hotel_id, rests=10):
    run = hotel_run(hotel_id, shifts=PROPOSED)
    night = {"date": SATURDAY, "shift": "night", "starts_at": utc(7, 3), "ends_at": utc(7, 12)}
    rows = {
        "change_groups": [
            {**_NO_GAIN, "group_number": 1, "people": 2, "saving": Decimal(-12), "covered_hours": 1.5}
            | {"short_hours_so_far": 0.5},
            {**_NO_GAIN, "group_number": 2, "people": 1, "saving": Decimal(312), "wishes_gained": 1}
            | {"short_hours_so_far": 0.5},
        ],
        "proposed_changes": [
            {"group_number": group, "employee_id": person, "date": day}
            for group, person, day in ((1, "../x", MONDAY), (1, "E3", MONDAY), (2, "E3", SATURDAY))
        ],
        "standby": [
            {**night, "rank": 1, "employee_id": "E3", "extra_cost": Decimal(270), "overtime_hours": 2.0}
        ],
        "roster_quality": [
            _quality(plan, lone, rests)
            for plan, lone in (("current", 1), ("optimized", 1), ("right_sized", 4))
        ],
    }
    tables = {name: RESULT_TABLES[name].frame({**DESK, **row} for row in own) for name, own in rows.items()}
    return replace(run, result=HotelResult({**run.result.tables, **tables}))


def publish_choices(folder):
    with open_draft(folder, settings("A", "B", "C")) as draft:
        for run in (run_with_choices("A"), run_with_choices("B", rests=30), hotel_run("C")):
            draft.add(run)
        draft.publish()
    return folder
