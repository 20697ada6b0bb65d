-- One row per person and shift, past and coming: what was worked, else what is posted, else the usual week.
-- A split shift has a row for each part.
--
-- hotel_id: The hotel at which the shift is worked.
-- employee_id: The employee, or the place on an agency's order.
-- date: The local day on which the shift starts.
-- shift: The shift's name.
-- starts_local: When it starts, on the hotel's clock. For a day known only by its hours, a likely time.
-- ends_local: When it ends, on the hotel's clock.
-- starts_at: When it starts.
-- ends_at: When it ends.
-- paid_hours: Time on site less unpaid breaks.
-- source: worked, posted or assumed.
-- posted_at: When it was posted through innshift. Null for anything else, such as a row of the hotel's own.
-- posted_by: Who posted it.
-- home_hotel_id: The person's own hotel.
-- home_department: Their own department, for a shift away from it; else null.
-- agency: The agency that supplies the shift; null for one's own people.

SELECT
    runs.run_id, runs.scenario, days.hotel_id, department, role, employee_id, date, shift, starts_local,
    ends_local, starts_at, ends_at, paid_hours, source, posted_at, posted_by, home_hotel_id, home_department,
    agency
FROM ($recorded) AS runs
JOIN store.timeline AS days ON days.home_hotel_id = runs.hotel_id
WHERE source IN ('worked', 'posted', 'assumed') AND shift IS NOT NULL
