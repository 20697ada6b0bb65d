-- Queries for a WITH. The last has one row per hotel, past day and role.
--
-- date: The local day. A shift belongs to the day on which it starts.
-- worked_hours: Hours worked, less unpaid breaks. Null where the hotel has not said.
-- scheduled_hours: Hours on the roster that was in force the night before. Null if none is known.
-- standard_hours: Hours of work that the day's real business brought, by the standards.
-- forecast_hours: The same for the business that was forecast the night before. Null if no night planned it.
-- overtime_hours: Worked hours that earn an overtime premium.
-- worked_cost: Pay for the worked hours, with premiums and on-costs. Null without a rate.
-- paid_cost: All pay that falls on the day, with leave and unworked contract
--     hours. Null where the hotel gives only totals of hours.
-- schedule_source: Whose roster scheduled_hours is: hotel, innshift (plan optimized) or usual_week.
-- variance_hours: Hours worked beyond the standard; negative if fewer. The three parts add up to it.
-- forecast_variance_hours: forecast_hours − standard_hours. Null if no night planned the day.
-- scheduling_variance_hours: Scheduled hours beyond forecast_hours, or where that is null beyond the standard.
-- off_schedule_hours: Hours worked beyond those scheduled.

last_plans AS (
    SELECT plans.*
    FROM store.recorded_plans AS plans
    JOIN (
        SELECT hotel_id, date, max(as_of) AS as_of FROM store.recorded_plans GROUP BY hotel_id, date
    ) AS latest USING (hotel_id, date, as_of)
),

$worked_rows,

facts AS (
    SELECT
        hotel_id, date, department, role, true AS is_past, true AS is_worked,
        hours AS worked_hours, overtime_hours, worked_cost, paid_cost
    FROM worked_rows
    UNION ALL BY NAME
    SELECT hotel_id, date, department, role, hours AS rota_hours
    FROM store.recorded_hours WHERE NOT is_worked
    UNION ALL BY NAME
    SELECT hotel_id, date, department, role, true AS is_past, standard_hours
    FROM store.recorded_standards
    UNION ALL BY NAME
    SELECT hotel_id, date, department, role, standard_hours AS forecast_hours, scheduled_hours, schedule_source
    FROM last_plans
),

-- A total for a whole department can only be set against all of its roles together.
matched AS (
    SELECT * REPLACE (CASE WHEN is_whole IS NULL THEN role END AS role)
    FROM facts
    LEFT JOIN (
        SELECT DISTINCT hotel_id, date, department, true AS is_whole FROM facts WHERE role IS NULL
    ) AS totals USING (hotel_id, date, department)
),

summed AS (
    SELECT
        hotel_id, date, department, role,
        sum(worked_hours) AS worked_hours,
        CASE WHEN count(overtime_hours) = count(is_worked) THEN sum(overtime_hours) END AS overtime_hours,
        CASE WHEN count(worked_cost) = count(is_worked) THEN sum(worked_cost) END AS worked_cost,
        CASE WHEN count(paid_cost) = count(is_worked) THEN sum(paid_cost) END AS paid_cost,
        sum(standard_hours) AS standard_hours,
        sum(forecast_hours) AS forecast_hours,
        -- The hotel's own rota outranks a proposal, even if it was only exported afterwards.
        CASE
            WHEN min(schedule_source) = 'hotel' THEN sum(scheduled_hours)
            ELSE coalesce(sum(rota_hours), sum(scheduled_hours))
        END AS scheduled_hours,
        CASE WHEN count(rota_hours) > 0 THEN 'hotel' ELSE min(schedule_source) END AS schedule_source
    FROM matched
    GROUP BY hotel_id, date, department, role
    HAVING count(is_past) > 0
),

role_days AS (
    SELECT
        runs.run_id, runs.scenario, hotel_id, department, role, date,
        worked_hours, scheduled_hours, standard_hours, forecast_hours, overtime_hours,
        worked_cost::DECIMAL(18, 2) AS worked_cost,
        paid_cost::DECIMAL(18, 2) AS paid_cost,
        worked_hours - standard_hours AS variance_hours,
        forecast_hours - standard_hours AS forecast_variance_hours,
        CASE WHEN standard_hours IS NOT NULL
            THEN scheduled_hours - coalesce(forecast_hours, standard_hours)
        END AS scheduling_variance_hours,
        CASE WHEN standard_hours IS NOT NULL THEN worked_hours - scheduled_hours END AS off_schedule_hours,
        schedule_source, runs.currency, runs.is_synthetic
    FROM summed
    JOIN ($recorded) AS runs USING (hotel_id)
)
