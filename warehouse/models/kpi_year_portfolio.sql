-- One row for the portfolio, in its currency: old against new in the workforce plans, over the same hotels.
--
-- hotels: Hotels in these totals.
-- hotels_left_out: Hotels in the settings that are not in these totals.
-- seasonal_posts: The sum of each department's seasonal posts in its fullest month.
-- as_of: The latest as-of date among the hotels' plans.
-- is_approved: Every plan in the totals is approved.
-- is_cut_short: A solve of some plan ended at its time limit, so a better team may exist.
-- note: Who is left out, and anything else that qualifies the totals. Null if nothing does.

WITH plans AS (
    SELECT
        run_id AS plan_run_id, scenario, hotel_id, currency, is_synthetic, as_of, is_approved, is_cut_short,
        note, sum(seasonal_posts) AS seasonal_posts, $year_sums
    FROM ($year_departments) AS departments
    WHERE department IS NOT NULL
    GROUP BY run_id, scenario, hotel_id, currency, is_synthetic, as_of, is_approved, is_cut_short, note
),

-- Each hotel with the plan that stood for it. Its money is converted to the cent, so that the totals agree.
hotels AS (
    SELECT
        members.run_id, members.scenario, members.hotel_id, portfolio_currency,
        plans.* EXCLUDE (scenario, hotel_id) REPLACE (
            round(old_cost::DECIMAL(18, 2) * rate, 2) AS old_cost,
            round(saving_at_equal_cover::DECIMAL(18, 2) * rate, 2) AS saving_at_equal_cover,
            round(cover_cost::DECIMAL(18, 2) * rate, 2) AS cover_cost,
            coalesce(
                round(old_cost::DECIMAL(18, 2) * rate, 2) + round(cover_cost::DECIMAL(18, 2) * rate, 2)
                    - round(saving_at_equal_cover::DECIMAL(18, 2) * rate, 2),
                round(new_cost::DECIMAL(18, 2) * rate, 2)
            ) AS new_cost,
            round(proven_saving::DECIMAL(18, 2) * rate, 2) AS proven_saving,
            round(saving_low::DECIMAL(18, 2) * rate, 2) AS saving_low,
            round(saving_high::DECIMAL(18, 2) * rate, 2) AS saving_high,
            round(first_year_saving::DECIMAL(18, 2) * rate, 2) AS first_year_saving
        ),
        rate,
        CASE
            WHEN plans.saving_at_equal_cover IS NOT NULL THEN 4
            WHEN old_headcount IS NOT NULL THEN 3
            WHEN plans.new_cost IS NOT NULL THEN 2
            WHEN plan_run_id IS NOT NULL THEN 1
        END AS completeness
    FROM ($members) AS members
    LEFT JOIN plans
        ON plans.hotel_id = members.hotel_id AND plans.scenario IS NOT DISTINCT FROM members.scenario
        AND plan_run_id <= members.run_id
    LEFT JOIN store.exchange_rates AS rates ON rates.run_id = members.run_id AND rates.currency = plans.currency
    QUALIFY rank() OVER (PARTITION BY members.run_id, members.hotel_id ORDER BY plan_run_id DESC) = 1
),

groups AS (
    SELECT
        run_id, scenario, is_counted, portfolio_currency AS currency, $year_sums,
        sum(seasonal_posts) AS seasonal_posts, count(*) AS hotels,
        bool_or(is_synthetic) AS is_synthetic, max(as_of) AS as_of,
        bool_and(is_approved) AS is_approved, bool_or(is_cut_short) AS is_cut_short,
        date_trunc('month', min(as_of)) < date_trunc('month', max(as_of)) AS months_differ,
        array_to_string(
            list_sort(list_distinct(list(CASE WHEN rate IS NULL THEN ranked.currency END))), ', '
        ) AS unrated_currencies,
        -- The assumed turnover is the same everywhere, and is said once.
        nullif(array_to_string(list_sort(list_distinct(list(
            CASE WHEN note LIKE 'A turnover of%' THEN note ELSE hotel_id || ': ' || note END
        ))), ' '), '') AS notes,
        string_agg(
            hotel_id || CASE
                WHEN completeness IS NULL THEN ' (no plan for a year)'
                WHEN completeness = 3 THEN ' (a pay rate is missing)'
                ELSE ' (no staff file)'
            END,
            ', ' ORDER BY hotel_id
        ) AS reasons
    FROM (
        SELECT
            *,
            completeness IS NOT NULL
                AND rank() OVER (PARTITION BY run_id ORDER BY completeness DESC NULLS LAST) = 1 AS is_counted
        FROM hotels
    ) AS ranked
    GROUP BY run_id, scenario, is_counted, portfolio_currency
),

totals AS (
    SELECT
        *,
        sum(hotels) OVER (PARTITION BY run_id) - hotels AS others,
        max(CASE WHEN NOT is_counted THEN reasons END) OVER (PARTITION BY run_id) AS left_out
    FROM groups
)

SELECT
    run_id, scenario, hotels::INTEGER AS hotels, others::INTEGER AS hotels_left_out, $year_kpis,
    seasonal_posts::INTEGER AS seasonal_posts, currency, is_synthetic, as_of, is_approved, is_cut_short,
    nullif(concat_ws(
        ' ',
        'Left out of the totals: ' || left_out || '.',
        'Money is not added up: exchange_rates in the settings has no rate for '
            || nullif(unrated_currencies, '') || '.',
        CASE WHEN months_differ THEN 'The hotels'' plans begin in different months.' END,
        notes
    ), '') AS note
FROM totals
WHERE is_counted
