-- One row per hotel, department and month of the approved plan, with what has happened so far.
--
-- month: The month's first day.
-- approved_headcount: People whom the plan has employed in the middle of the month.
-- headcount: People on the staff list in the latest night that planned from this month. Null before then.
-- headcount_over_plan: headcount − approved_headcount.
-- known_days: The month's days that have been worked, or that have a roster in force.
-- approved_hours: Hours to be worked in the whole month.
-- hours: Hours worked or rostered on known_days.
-- hours_over_plan: hours, less the share of approved_hours that falls on known_days.
-- approved_cost: The plan's cost for the whole month.
-- cost: Pay for known_days.
-- cost_over_plan: cost, less the share of approved_cost that falls on known_days.

WITH $months,

nights AS (
    SELECT hotel_id, date_trunc('month', first_date)::DATE AS month, max(result_id) AS result_id
    FROM store.runs
    WHERE scenario IS NULL AND status = 'ok'
    GROUP BY hotel_id, month
),

teams AS (
    SELECT hotel_id, department, month, sum(headcount)::INTEGER AS headcount
    FROM nights
    JOIN store.plan_totals USING (result_id)
    WHERE plan = 'current'
    GROUP BY hotel_id, department, month
)

SELECT
    run_id, scenario, hotel_id, department, month,
    approved.headcount AS approved_headcount,
    teams.headcount,
    teams.headcount - approved.headcount AS headcount_over_plan,
    coalesce(worked_days + planned_days, 0)::INTEGER AS known_days,
    approved.hours AS approved_hours,
    projected_hours AS hours,
    projected_hours - approved.hours * covered_share AS hours_over_plan,
    approved.cost AS approved_cost,
    projected_cost::DECIMAL(18, 2) AS cost,
    (projected_cost - approved.cost * covered_share)::DECIMAL(18, 2) AS cost_over_plan,
    currency, is_synthetic
FROM ($studies) AS studies
JOIN store.approved_budget AS approved USING (run_id, hotel_id)
LEFT JOIN teams USING (hotel_id, department, month)
LEFT JOIN months USING (hotel_id, department, month)
WHERE table_name = 'approved_budget'
