-- One row per person, department and past day with work, absence or pay. Hours that the hotel gives only as a
-- total have a row with no person. The hours and costs add up to those of labour_daily.
--
-- hotel_id: The hotel at which the hours count. In a pool that is the host.
-- employee_id: The employee. Null in a total.
-- name: Their name, while the staff file has it.
-- date: The local day. A shift belongs to the day on which it starts.
-- role: The role, or the day's roles. Null in a total for the whole department.
-- source: roster (or time clock), hours (the person's row of that file), total, or off for a day not worked.
-- starts_local: When the day's work began, on the hotel's clock. Null where only its hours are known.
-- ends_local: When it ended.
-- worked_hours: Hours worked, less unpaid breaks.
-- ordinary_hours: Those that are no overtime.
-- overtime_hours: Those that earn an overtime premium: a week's last hours, or a day's.
-- night_hours: Those within pay.night_hours. Null where nothing says at what times they fell.
-- holiday_hours: Those on a public holiday.
-- absence_hours: Hours of leave and sickness, paid or not.
-- unpaid_absence_hours: The part of them that is not paid.
-- unworked_hours: Contract hours that are paid, though neither worked nor taken off.
-- worked_cost: Pay for the worked hours, with premiums and on-costs. Null without a rate.
-- cost: All pay that falls on the day, with leave and unworked hours. For a total it is worked_cost.

WITH $worked_rows,

-- recorded_hours has one row for all of a role who were off. It remains for any pay that is in nobody's name.
entries AS (
    SELECT
        hotel_id, department, role, employee_id, date, source, start, "end", hours, overtime_hours, night_hours,
        holiday_hours, absence_hours, unpaid_absence_hours, unworked_hours, worked_cost,
        CASE WHEN source = 'total' THEN worked_cost ELSE coalesce(paid_cost, worked_cost) END AS cost
    FROM worked_rows
    WHERE employee_id IS NOT NULL OR source = 'total'
    UNION ALL BY NAME
    SELECT
        * EXCLUDE (paid_cost), 'off' AS source, 0 AS hours, 0 AS overtime_hours, 0 AS night_hours,
        0 AS holiday_hours, 0 AS worked_cost, paid_cost AS cost
    FROM store.recorded_days_off
    UNION ALL BY NAME
    SELECT
        hotel_id, department, role, date, 'off' AS source, 0 AS hours, 0 AS overtime_hours, 0 AS night_hours,
        0 AS holiday_hours, 0 AS worked_cost, paid_cost - coalesce(named_cost, 0) AS cost
    FROM worked_rows
    LEFT JOIN (
        SELECT hotel_id, department, role, date, sum(paid_cost) AS named_cost
        FROM store.recorded_days_off GROUP BY hotel_id, department, role, date
    ) USING (hotel_id, department, role, date)
    WHERE employee_id IS NULL AND source <> 'total' AND paid_cost <> coalesce(named_cost, 0)
),

days AS (
    SELECT
        hotel_id, department, employee_id, date,
        string_agg(DISTINCT role, ', ' ORDER BY role) AS roles,
        coalesce(min(source) FILTER (source <> 'off'), 'off') AS source,
        date + to_minutes(min(start)) AS starts_local,
        date + to_minutes(max("end")) AS ends_local,
        sum(hours) AS worked_hours,
        sum(hours - overtime_hours) AS ordinary_hours,
        sum(overtime_hours) AS overtime_hours,
        sum(night_hours) AS night_hours,
        sum(holiday_hours) AS holiday_hours,
        sum(absence_hours) AS absence_hours,
        sum(unpaid_absence_hours) AS unpaid_absence_hours,
        sum(unworked_hours) AS unworked_hours,
        sum(worked_cost)::DECIMAL(18, 2) AS worked_cost,
        sum(cost)::DECIMAL(18, 2) AS cost
    FROM entries
    GROUP BY hotel_id, department, employee_id, date, CASE WHEN employee_id IS NULL THEN role END
),

names AS (
    SELECT hotel_id, employee_id, max(name) AS name FROM store.input_staff GROUP BY hotel_id, employee_id
)

SELECT
    runs.run_id, runs.scenario, hotel_id, department, roles AS role, employee_id, names.name, date, source,
    starts_local, ends_local, worked_hours, ordinary_hours, overtime_hours, night_hours, holiday_hours,
    absence_hours, unpaid_absence_hours, unworked_hours, worked_cost, cost, runs.currency, runs.is_synthetic
FROM days
JOIN ($recorded) AS runs USING (hotel_id)
LEFT JOIN names USING (hotel_id, employee_id)
WHERE source = 'total' OR worked_hours > 0 OR absence_hours > 0 OR unworked_hours > 0 OR cost <> 0
