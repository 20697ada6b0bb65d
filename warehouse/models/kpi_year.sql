-- One row per hotel: old against new for the twelve months of the workforce plan.
--
-- first_month: The first day of the first month.
-- last_month: The first day of the last month.
-- core_posts: Posts kept all year.
-- peak_posts: Core, seasonal and relief posts in the month that has most.
-- seasonal_posts: The sum of each department's seasonal posts in its fullest month.
-- allowance_cost: Relief beyond new_cost. 0: both costs hold leave and sickness.
-- saving: old_cost − new_cost: saving_at_equal_cover, less cover_cost.
-- saving_after_allowance: saving − allowance_cost.
-- unproven_saving: The part of saving that the hours worked do not bear out. Null with no worked hours.
-- unproven_saving_after_allowance: The same part of saving_after_allowance.
-- is_approved: `innshift size --approve` has fixed the plan.
-- is_cut_short: A solve of the plan ended at its time limit, so a better team may exist.
-- note: What qualifies the figures, such as a department that has no year. Null if nothing does.

WITH months AS (
    SELECT
        run_id, scenario, hotel_id, currency, is_synthetic, as_of, month,
        sum(posts) AS posts, sum(core_posts) AS core_posts, $sums
    FROM (
        SELECT
            run_id, scenario, hotel_id, currency, is_synthetic, as_of, month,
            core_posts + seasonal_posts + coalesce(allowance_headcount, 0) AS posts, core_posts,
            old_headcount, old_cost, new_cost, allowance_cost, old_short_hours, new_short_hours
        FROM ($studies) AS studies
        JOIN store.year_sizing USING (run_id, hotel_id)
        WHERE table_name = 'year_sizing'
    ) AS roles
    GROUP BY run_id, scenario, hotel_id, currency, is_synthetic, as_of, month
),

years AS (
    SELECT
        run_id, scenario, hotel_id, currency, is_synthetic, as_of,
        min(month) AS first_month, max(month) AS last_month, max(staff) AS old_headcount,
        max(core_posts) AS core_posts, max(posts) AS peak_posts, $sums
    FROM (SELECT * EXCLUDE (old_headcount), old_headcount AS staff FROM months) AS months
    GROUP BY run_id, scenario, hotel_id, currency, is_synthetic, as_of
),

totals AS (
    SELECT run_id, hotel_id, sum(seasonal_posts) AS seasonal_posts, $year_sums
    FROM (
        SELECT * EXCLUDE (old_headcount, old_cost, new_cost, old_short_hours, new_short_hours)
        FROM store.year_totals
    ) AS departments
    GROUP BY run_id, hotel_id
)

SELECT
    run_id, scenario, hotel_id, $year_kpis,
    seasonal_posts::INTEGER AS seasonal_posts,
    core_posts::INTEGER AS core_posts,
    peak_posts::INTEGER AS peak_posts,
    allowance_cost::DECIMAL(18, 2) AS allowance_cost,
    (old_cost - new_cost)::DECIMAL(18, 2) AS saving,
    (old_cost - new_cost - allowance_cost)::DECIMAL(18, 2) AS saving_after_allowance,
    unproven_saving::DECIMAL(18, 2) AS unproven_saving,
    unproven_saving_after_allowance::DECIMAL(18, 2) AS unproven_saving_after_allowance,
    currency, is_synthetic, years.as_of, first_month, last_month, is_approved, is_cut_short, note
FROM years
LEFT JOIN totals USING (run_id, hotel_id)
LEFT JOIN store.year_plans USING (run_id, hotel_id)
