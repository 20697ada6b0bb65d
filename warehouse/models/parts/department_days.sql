-- Queries for a WITH. The last has one row per hotel, department and past day.
--
-- carried_hours: Worked hours of roles that have no standard. They are no part of the variance.
-- variance_hours: worked_hours − carried_hours − standard_hours. The three parts add up to it.
-- variance_cost: variance_hours at the day's mean cost of a worked hour.
-- missing_roles: Roles whose hours are unknown while others' are known. They are left out of every figure.
-- rooms_occupied: Rooms occupied that night, in the whole hotel.
-- room_revenue: That night's room revenue, for the whole hotel.

$role_days,

-- A join, here and in `matched`, takes half the time of a window.
roles AS (
    SELECT *, worked_hours IS NULL AND is_known IS NOT NULL AS is_missing
    FROM role_days
    LEFT JOIN (
        SELECT DISTINCT hotel_id, date, department, true AS is_known FROM role_days WHERE worked_hours IS NOT NULL
    ) AS known USING (hotel_id, date, department)
),

departments AS (
    SELECT
        run_id, scenario, hotel_id, department, date, currency, is_synthetic,
        sum(worked_hours) AS worked_hours,
        CASE WHEN count(scheduled_hours) = count(*) THEN sum(scheduled_hours) END AS scheduled_hours,
        sum(standard_hours) AS standard_hours,
        CASE WHEN count(forecast_variance_hours) = count(standard_hours)
            THEN sum(standard_hours + forecast_variance_hours)
        END AS forecast_hours,
        sum(CASE WHEN standard_hours IS NULL THEN worked_hours ELSE 0 * worked_hours END) AS carried_hours,
        CASE WHEN count(overtime_hours) = count(*) THEN sum(overtime_hours) END AS overtime_hours,
        CASE WHEN count(worked_cost) = count(*) THEN sum(worked_cost) END AS worked_cost,
        CASE WHEN count(paid_cost) = count(*) THEN sum(paid_cost) END AS paid_cost,
        sum(variance_hours) AS variance_hours,
        CASE WHEN count(scheduling_variance_hours) = count(standard_hours)
            THEN sum(scheduled_hours + 0 * standard_hours)
        END AS compared_schedule,
        min(schedule_source) AS schedule_source
    FROM roles
    WHERE NOT is_missing
    GROUP BY run_id, scenario, hotel_id, department, date, currency, is_synthetic
),

missing AS (
    SELECT hotel_id, department, date, string_agg(role, ', ' ORDER BY role) AS missing_roles
    FROM roles
    WHERE is_missing
    GROUP BY hotel_id, department, date
),

department_days AS (
    SELECT
        run_id, scenario, hotel_id, department, date,
        worked_hours, scheduled_hours, standard_hours, forecast_hours, carried_hours, overtime_hours,
        worked_cost::DECIMAL(18, 2) AS worked_cost,
        paid_cost::DECIMAL(18, 2) AS paid_cost,
        variance_hours,
        forecast_hours - standard_hours AS forecast_variance_hours,
        compared_schedule - coalesce(forecast_hours, standard_hours) AS scheduling_variance_hours,
        worked_hours - carried_hours - compared_schedule AS off_schedule_hours,
        (variance_hours * worked_cost / nullif(worked_hours, 0))::DECIMAL(18, 2) AS variance_cost,
        schedule_source, missing_roles, business.rooms_occupied, business.room_revenue, currency, is_synthetic
    FROM departments
    LEFT JOIN missing USING (hotel_id, department, date)
    LEFT JOIN store.recorded_occupancy AS business USING (hotel_id, date)
)
