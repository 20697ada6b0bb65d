-- Queries for a WITH. The last has the worked rows of recorded_hours, each at the hotel where it counts.

-- A shift at another hotel counts there, on a day for which that hotel lists who worked and lacks the person.
lent AS (
    SELECT
        own.*, split_part(role, '@', 2) AS host,
        EXISTS (
            FROM store.recorded_hours AS there
            WHERE there.hotel_id = split_part(own.role, '@', 2) AND there.role = split_part(own.role, '@', 1)
                AND there.date = own.date AND there.department = own.department
                AND there.is_worked AND there.source <> 'total'
        ) AND NOT EXISTS (
            FROM store.recorded_hours AS there
            WHERE there.hotel_id = split_part(own.role, '@', 2) AND there.date = own.date
                AND there.employee_id = own.employee_id AND there.is_worked
        ) AS is_moved
    FROM store.recorded_hours AS own
    WHERE is_worked AND contains(role, '@')
),

worked_rows AS (
    FROM store.recorded_hours WHERE is_worked AND NOT contains(coalesce(role, ''), '@')
    UNION ALL BY NAME
    FROM lent WHERE NOT is_moved
    UNION ALL BY NAME
    SELECT * REPLACE (
        host AS hotel_id, split_part(role, '@', 1) AS role, worked_cost AS paid_cost,
        0 AS absence_hours, 0 AS unpaid_absence_hours, 0 AS unworked_hours
    )
    FROM lent WHERE is_moved
    UNION ALL BY NAME
    SELECT * REPLACE (
        NULL AS start, NULL AS "end", 0 AS hours, 0 AS overtime_hours, 0 AS night_hours, 0 AS holiday_hours,
        0 AS worked_cost, paid_cost - worked_cost AS paid_cost
    )
    FROM lent WHERE is_moved
)
