-- One row per person and coming shift or day off, as rotas and calendars show it: the posted day, or else the
-- proposal as a draft. A split shift has a row for each part.
--
-- hotel_id: The hotel at which the shift is worked.
-- employee_id: The employee, or the place on an agency's order.
-- date: The local day on which the shift starts.
-- part: Which of the day's shifts or parts it is, from 0.
-- status: posted, draft, or withdrawn for a shift that was shown before and no longer stands.
-- shift: The shift's name. Null for a day off.
-- starts_local: When it starts, on the hotel's clock.
-- ends_local: When it ends, on the hotel's clock.
-- starts_at: When it starts.
-- ends_at: When it ends.
-- paid_hours: Time on site less unpaid breaks.
-- break_names: The names of its breaks.
-- break_starts: When each break starts.
-- break_ends: When each break ends.
-- posted_at: When it was posted through innshift.
-- posted_by: Who posted it.
-- home_hotel_id: The person's own hotel.
-- home_department: Their own department, for a shift away from it; else null.
-- agency: The agency that supplies the shift; null for one's own people.
-- updated_at: When a run or a posting last wrote the rota of the person's hotel.

SELECT
    runs.run_id, runs.scenario, days.hotel_id, department, role, employee_id, date, part,
    CASE WHEN source = 'worked' THEN 'posted' ELSE source END AS status,
    shift, starts_local, ends_local, starts_at, ends_at, paid_hours, break_names, break_starts, break_ends,
    posted_at, posted_by, home_hotel_id, home_department, agency, boards.updated_at
FROM ($recorded) AS runs
JOIN store.boards AS boards ON boards.hotel_id = runs.hotel_id
JOIN store.timeline AS days ON days.home_hotel_id = runs.hotel_id
WHERE source <> 'assumed' AND date >= runs.first_date
