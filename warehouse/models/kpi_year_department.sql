-- One row per hotel and department: old against new for the twelve months of the workforce plan.
--
-- seasonal_posts: Seasonal posts in the month that has most.

SELECT
    run_id, scenario, hotel_id, department, $year_kpis, seasonal_posts,
    currency, is_synthetic, as_of, is_approved, is_cut_short
FROM ($year_departments) AS departments
WHERE department IS NOT NULL
