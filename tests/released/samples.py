"""A synthetic file of each kind, with every column that a release has read."""

import csv

CELLS = {
    "reservations": {
        "reservation_id": "R1",
        "arrival": "2027-01-05",
        "departure": "2027-01-08",
        "nights": "3",
        "rooms": "1",
        "status": "cancelled",
        "booked_on": "2026-12-01",
        "cancelled_on": "2026-12-20",
        "segment": "leisure",
        "channel": "direct",
        "deposit": "none",
        "customer_type": "transient",
        "is_cancelled": "yes",
        "room_revenue": "300",
    },
    "occupancy": {
        "date": "2027-01-06",
        "rooms_occupied": "10",
        "arrivals": "4",
        "departures": "4",
        "day_use": "1",
        "mean_stay": "2",
        "room_revenue": "900",
    },
    "staff": {
        "employee_id": "E1",
        "name": "Receptionist 1",
        "department": "front_office",
        "role": "receptionist",
        "other_roles": "porter",
        "contract": "full_time",
        "hourly_rate": "20",
        "contract_hours": "40",
        "max_hours": "48",
        "annual_salary": "",  # in place of the rate
        "other_hotels": "",  # needs a pool
        "start_date": "2026-01-01",
        "end_date": "2027-12-31",
        "valid_from": "2026-01-01",
        "birth_date": "1990-05-17",
    },
    "roster": {
        "employee_id": "E1",
        "name": "Receptionist 1",
        "date": "2027-01-05",
        "start": "07:00",
        "end": "15:00",
        "end_date": "2027-01-05",
        "break_minutes": "30",
        "role": "receptionist",
    },
    "requests": {
        "employee_id": "E1",
        "date": "2027-01-08",
        "kind": "shift",
        "shift": "early",
        "weight": "2",
        "name": "Receptionist 1",
        "end_date": "2027-01-15",
        "weekdays": "Fri",
        "status": "approved",
        "start": "",
        "end": "",
        "hours": "",
    },
    "demand": {
        "date": "2027-01-07",
        "start": "07:00",
        "end": "15:00",
        "department": "front_office",
        "role": "receptionist",
        "required": "1",
        "shift": "early",
    },
    "work_orders": {
        "work_order_id": "W1",
        "date": "2027-01-07",
        "start": "08:00",
        "end": "16:00",
        "end_date": "2027-01-08",
        "minutes": "90",
        "department": "engineering",
        "role": "technician",
        "created_on": "2027-01-05",
    },
    "hours": {
        "date": "2027-01-05",
        "employee_id": "E1",
        "name": "Receptionist 1",
        "department": "front_office",
        "role": "receptionist",
        "hours": "9",
        "overtime_hours": "1",
        "cost": "190",
    },
    "budget": {"month": "2027-01", "department": "front_office", "cost": "3500", "hours": "170"},
}


def write_samples(folder, cells_by_kind):
    """One row of each kind in `folder`, which is a hotel's."""
    folder.mkdir(parents=True, exist_ok=True)
    for kind, cells in cells_by_kind.items():
        with (folder / f"{kind}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([cells, cells.values()])
