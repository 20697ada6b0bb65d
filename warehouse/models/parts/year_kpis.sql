-- The columns of every kpi_year view.
--
-- old_headcount: Today's staff list. Null without a staff file.
-- new_headcount: The new permanent team, after the known starts and ends.
-- old_fte: Paid hours with today's team, over a full-timer's. Agencies are none.
-- new_fte: The same with the new team and its seasonal posts.
-- old_cost: A year with today's team, rostered well: pay, leave, agencies and hiring.
-- saving_at_equal_cover: What a full year with a better team saves, at today's cover. Never negative.
-- cover_cost: What the plan spends on closing today's gaps. Never negative.
-- new_cost: old_cost − saving_at_equal_cover + cover_cost.
-- proven_saving: The part of saving_at_equal_cover that the hours worked bear out.
-- saving_low: The least saving_at_equal_cover of the low, middle and high year, by department.
-- saving_high: The greatest of the three, by department.
-- first_year_saving: saving_at_equal_cover in these twelve months, as people leave.
-- old_short_hours: Hours that today's team leaves uncovered.
-- new_short_hours: Hours that the new team leaves uncovered.

old_headcount::INTEGER AS old_headcount,
new_headcount::INTEGER AS new_headcount,
old_fte,
new_fte,
old_cost::DECIMAL(18, 2) AS old_cost,
saving_at_equal_cover::DECIMAL(18, 2) AS saving_at_equal_cover,
cover_cost::DECIMAL(18, 2) AS cover_cost,
new_cost::DECIMAL(18, 2) AS new_cost,
proven_saving::DECIMAL(18, 2) AS proven_saving,
saving_low::DECIMAL(18, 2) AS saving_low,
saving_high::DECIMAL(18, 2) AS saving_high,
first_year_saving::DECIMAL(18, 2) AS first_year_saving,
old_short_hours,
new_short_hours
