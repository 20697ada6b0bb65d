-- Format 3 stores the totals of a workforce plan. The writer adds the tables and columns that are only new.

-- A new warehouse has no year_sizing, and one of format 1 has no unproven_cost.
CREATE TABLE IF NOT EXISTS store.year_sizing (
    run_id INTEGER, hotel_id VARCHAR, old_cost DECIMAL(18, 2), new_cost DECIMAL(18, 2),
    allowance_cost DECIMAL(18, 2), saving DECIMAL(18, 2)
);
ALTER TABLE store.year_sizing ADD COLUMN IF NOT EXISTS unproven_cost DECIMAL(18, 2);

-- An earlier year keeps its rows, and the unproven saving that its view worked out for the whole hotel.
CREATE TABLE store.year_totals AS
WITH years AS (
    SELECT
        run_id, hotel_id, count(unproven_cost) > 0 AS has_pace,
        sum(coalesce(unproven_cost, greatest(saving, 0))) AS unproven,
        CASE WHEN count(old_cost - new_cost) = count(*) THEN sum(old_cost - new_cost) END AS gross,
        CASE WHEN count(allowance_cost) = count(*) THEN sum(allowance_cost) END AS allowance
    FROM store.year_sizing
    GROUP BY run_id, hotel_id
)

SELECT
    run_id, hotel_id,
    CASE WHEN has_pace AND gross IS NOT NULL
        THEN least(unproven, greatest(gross, 0))
    END::DECIMAL(18, 2) AS unproven_saving,
    CASE WHEN has_pace AND gross - allowance IS NOT NULL
        THEN least(unproven, greatest(gross - allowance, 0))
    END::DECIMAL(18, 2) AS unproven_saving_after_allowance
FROM years;

-- What earlier releases stored as posted was only ever proposed.
ALTER TABLE IF EXISTS store.posted RENAME TO proposals;

-- The night now works out how far its posts' hours are borne out. Earlier nights keep what they showed.
CREATE TABLE IF NOT EXISTS store.paces (
    result_id INTEGER, department VARCHAR, role VARCHAR, weeks INTEGER, usual_pace DOUBLE, best_pace DOUBLE
);
CREATE TABLE IF NOT EXISTS store.plan_totals (
    result_id INTEGER, department VARCHAR, plan VARCHAR, role VARCHAR, paid_hours DOUBLE, demand_hours DOUBLE
);
ALTER TABLE store.paces ADD COLUMN lacking_share DOUBLE;
UPDATE store.paces SET lacking_share = (
    SELECT
        CASE WHEN paces.best_pace * max(demand_hours) > max(paid_hours)
            THEN paces.best_pace * max(demand_hours) / nullif(max(paid_hours), 0) - 1 ELSE 0
        END
    FROM store.plan_totals AS posts
    WHERE (posts.result_id, posts.department, posts.role) = (paces.result_id, paces.department, paces.role)
        AND plan = 'right_sized'
);
