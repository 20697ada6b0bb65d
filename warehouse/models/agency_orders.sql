-- One row per agency, role and shift that is ordered: what is posted, and a draft for other days.
--
-- agency: The agency's name.
-- date: The local day on which the shift starts.
-- shift: The shift's name.
-- starts_local: When it starts, on the hotel's clock.
-- ends_local: When it ends, on the hotel's clock.
-- people: How many are wanted.
-- paid_hours: Their time on site less unpaid breaks, together.
-- cost: What they cost, together.
-- is_draft: True where the shift is only proposed. So are all those of a scenario or of an earlier run.

SELECT
    run_id, scenario, hotel_id, agency, date, department, role, shift, starts_local, ends_local,
    count(*)::INTEGER AS people,
    sum(paid_hours) AS paid_hours,
    sum(charge)::DECIMAL(18, 2) AS cost,
    currency, is_draft
FROM (
    SELECT
        runs.run_id, runs.scenario, runs.hotel_id, agency, date, department, role, shift, starts_local, ends_local,
        paid_hours, charge, runs.currency, source = 'draft' AS is_draft
    FROM ($good_runs) AS runs
    JOIN store.boards AS boards USING (result_id)
    JOIN store.timeline AS days ON days.home_hotel_id = runs.hotel_id
    WHERE agency IS NOT NULL AND shift IS NOT NULL AND source IN ('posted', 'draft') AND date >= runs.first_date
    UNION ALL
    SELECT
        runs.run_id, runs.scenario, runs.hotel_id, agency, date, department, role, shift, starts_local, ends_local,
        paid_hours, charge, runs.currency, true
    FROM ($good_runs) AS runs
    JOIN store.roster USING (result_id)
    WHERE runs.has_detail AND agency IS NOT NULL AND plan = 'optimized'
        AND result_id NOT IN (SELECT result_id FROM store.boards)
) AS orders
GROUP BY
    run_id, scenario, hotel_id, agency, date, department, role, shift, starts_local, ends_local, currency, is_draft
