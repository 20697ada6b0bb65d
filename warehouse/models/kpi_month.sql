-- One row per hotel, department and month: the days worked so far and the planned ones, against the budget.
--
-- month: The month's first day.
-- worked_days: Days whose worked hours are known.
-- partial_days: Those of them on which some role's hours are missing, so that the figures are low.
-- planned_days: Days that the latest night planned and has a roster for.
-- uncovered_days: The month's other days: past ones with no hours, and those beyond the plan.
-- worked_hours: Hours worked on worked_days.
-- planned_hours: Hours on the roster in force for planned_days.
-- projected_hours: worked_hours + planned_hours.
-- cost_so_far: Pay for worked_days: labour_daily's paid_cost, or where that is null its worked_cost.
-- planned_cost: What the roster in force costs on planned_days.
-- projected_cost: cost_so_far + planned_cost. It leaves out uncovered_days.
-- budget_cost: The budget for the whole month. Null without one.
-- budget_hours: The hours budgeted for the whole month.
-- budget_cost_for_days: The share of budget_cost that falls on worked_days and planned_days, spread evenly.
-- cost_over_budget: projected_cost − budget_cost_for_days; negative if under.
-- hours_over_budget: The same for hours.
-- room_revenue: The hotel's room revenue on those worked_days that have it.
-- labour_share: Pay over room revenue, from 0 to 1, on the days that have both.
-- occupied_rooms: The hotel's room nights on worked_days.
-- hours_per_occupied_room: Worked hours over occupied rooms, on the days that have both.

WITH $months,

-- A budget with nothing to set against it yet still has its row.
budgeted AS (
    SELECT
        hotel_id, department, month,
        coalesce(worked_days, 0) AS worked_days,
        coalesce(partial_days, 0) AS partial_days,
        coalesce(planned_days, 0) AS planned_days,
        worked_hours, planned_hours, projected_hours, cost_so_far, planned_cost, projected_cost,
        budgets.cost AS budget_cost,
        budgets.hours AS budget_hours,
        (budgets.cost * covered_share)::DECIMAL(18, 2) AS budget_cost_for_days,
        projected_hours - budgets.hours * covered_share AS hours_over_budget,
        room_revenue, labour_share, occupied_rooms, hours_per_occupied_room
    FROM months
    FULL JOIN store.recorded_budgets AS budgets USING (hotel_id, department, month)
)

SELECT
    run_id, scenario, hotel_id, department, month,
    worked_days::INTEGER AS worked_days,
    partial_days::INTEGER AS partial_days,
    planned_days::INTEGER AS planned_days,
    (day(last_day(month)) - worked_days - planned_days)::INTEGER AS uncovered_days,
    worked_hours, planned_hours, projected_hours,
    cost_so_far::DECIMAL(18, 2) AS cost_so_far,
    planned_cost::DECIMAL(18, 2) AS planned_cost,
    projected_cost::DECIMAL(18, 2) AS projected_cost,
    budget_cost, budget_hours, budget_cost_for_days,
    (projected_cost - budget_cost_for_days)::DECIMAL(18, 2) AS cost_over_budget,
    hours_over_budget,
    budgeted.room_revenue::DECIMAL(18, 2) AS room_revenue,
    labour_share::DOUBLE AS labour_share,
    budgeted.occupied_rooms, hours_per_occupied_room, currency, is_synthetic, as_of
FROM budgeted
JOIN recorded USING (hotel_id)
