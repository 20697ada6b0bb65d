-- role_figures, with the part of each role's saving that its worked hours do not bear out.

-- A role that has shown no pace has proved none of its saving.
SELECT
    * EXCLUDE (best_pace, growth, gross, net),
    (best_pace IS NOT NULL)::INTEGER AS work_paced_roles,
    CASE WHEN new_cost * growth < gross
        THEN (new_cost * growth)::DECIMAL(18, 2) ELSE gross
    END AS work_unproven,
    CASE WHEN (new_cost + allowance_cost) * growth < net
        THEN ((new_cost + allowance_cost) * growth)::DECIMAL(18, 2) ELSE net
    END AS work_unproven_after_allowance
FROM (
    SELECT
        figures.*, best_pace, lacking_share AS growth,
        CASE WHEN old_cost < new_cost THEN 0 ELSE old_cost - new_cost END AS gross,
        CASE WHEN old_cost < new_cost + allowance_cost THEN 0 ELSE old_cost - new_cost - allowance_cost END AS net
    FROM ($role_figures) AS figures
    JOIN (SELECT run_id, hotel_id, result_id FROM store.runs) AS runs USING (run_id, hotel_id)
    LEFT JOIN store.paces USING (result_id, department, role)
) AS roles
