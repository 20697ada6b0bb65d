-- One row per workforce plan and department. A year from a warehouse of format 2 has one, with no department.
--
-- is_approved: `innshift size --approve` has fixed the plan.
-- is_cut_short: A solve of the plan ended at its time limit, so a better team may exist.
-- note: What qualifies the figures. Null if nothing does.

SELECT
    studies.scenario, studies.currency, studies.is_synthetic, totals.*,
    plans.as_of, plans.is_approved, plans.is_cut_short, plans.note
FROM ($studies) AS studies
JOIN store.year_totals AS totals USING (run_id, hotel_id)
LEFT JOIN store.year_plans AS plans USING (run_id, hotel_id)
WHERE table_name = 'year_sizing'
