-- Queries for a WITH. The last has one row per hotel, department and month with worked or planned days.

$department_days,

recorded AS ($recorded),

planned AS (
    SELECT
        hotel_id, department, date,
        sum(scheduled_hours) AS hours,
        CASE WHEN count(scheduled_cost) = count(*) THEN sum(scheduled_cost) END AS cost
    FROM store.recorded_plans
    JOIN recorded USING (hotel_id, as_of)
    GROUP BY hotel_id, department, date
    HAVING count(scheduled_hours) = count(*)
),

-- After a replay of an old date, a day can be both planned and worked. What happened wins.
days AS (
    SELECT
        hotel_id, department, date, worked.hours IS NOT NULL AS is_worked,
        coalesce(worked.hours, planned.hours) AS hours,
        CASE WHEN worked.hours IS NOT NULL THEN worked.cost ELSE planned.cost END AS cost,
        missing_roles, rooms_occupied, room_revenue
    FROM (
        SELECT
            hotel_id, department, date, worked_hours AS hours, coalesce(paid_cost, worked_cost) AS cost,
            missing_roles, rooms_occupied, room_revenue
        FROM department_days
        WHERE worked_hours IS NOT NULL
    ) AS worked
    FULL JOIN planned USING (hotel_id, department, date)
),

months AS (
    SELECT
        hotel_id, department, date_trunc('month', date)::DATE AS month,
        count(*) FILTER (is_worked) AS worked_days,
        count(missing_roles) AS partial_days,
        count(*) FILTER (NOT is_worked) AS planned_days,
        count(*) / day(last_day(min(date))) AS covered_share,
        sum(hours) FILTER (is_worked) AS worked_hours,
        sum(hours) FILTER (NOT is_worked) AS planned_hours,
        sum(hours) AS projected_hours,
        CASE WHEN bool_and(cost IS NOT NULL OR NOT is_worked) THEN sum(cost) FILTER (is_worked) END AS cost_so_far,
        CASE WHEN bool_and(cost IS NOT NULL OR is_worked) THEN sum(cost) FILTER (NOT is_worked) END AS planned_cost,
        CASE WHEN count(cost) = count(*) THEN sum(cost) END AS projected_cost,
        sum(room_revenue) AS room_revenue,
        sum(cost) FILTER (room_revenue IS NOT NULL)
            / nullif(sum(room_revenue) FILTER (cost IS NOT NULL), 0) AS labour_share,
        sum(rooms_occupied) AS occupied_rooms,
        sum(hours) FILTER (rooms_occupied IS NOT NULL) / nullif(sum(rooms_occupied), 0) AS hours_per_occupied_room
    FROM days
    GROUP BY hotel_id, department, month
)
