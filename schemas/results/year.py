"""The tables of a hotel's workforce plan. A new plan replaces them all."""

from collections.abc import Mapping

from schemas.results.night import DATE, DEPARTMENT, FLAG, MONEY, NUMBER, ROLE, TEXT, WHOLE, Table

_MONTH = {"month": (DATE, "The month's first day.")}
_SHORT_HOURS = {
    "old_short_hours": (NUMBER, "Hours that today's team leaves uncovered."),
    "new_short_hours": (NUMBER, "Hours that the new team leaves uncovered."),
}
_BUDGET = {
    **_MONTH,
    **DEPARTMENT,
    "hours": (NUMBER, "Hours to be worked, by staff, visitors and agencies."),
    "fte": (NUMBER, "Paid hours, agencies' apart, over a full-timer's hours for the month."),
    "cost": (MONEY, "Pay with on-costs, leave, agencies and hiring. Null without rates."),
    "headcount": (WHOLE, "People employed in the middle of the month, seasonal staff too."),
}

YEAR_TABLES: Mapping[str, Table] = {
    "year_plans": Table(
        "One row per hotel that has a workforce plan.",
        {
            "as_of": (DATE, "The last day known when the plan was made."),
            "is_approved": (FLAG, "`innshift size --approve` has fixed it, so no night makes another."),
            "is_cut_short": (FLAG, "A solve ended at its time limit, so a better team may exist."),
            "note": (TEXT, "What qualifies its figures, such as a department that has no year. Else null."),
            "made_from": (TEXT, "A digest of the team and the settings. When it changes, a new plan is due."),
            "real_made_from": (TEXT, "In a scenario, the made_from of the real plan that it started from."),
            "approved_by": (TEXT, "Who approved it. Null if nobody has."),
            "scenario_changes": (
                TEXT,
                "In a scenario, each of the hotel's settings that it changes, a line each.",
            ),
        },
    ),
    "year_totals": Table(
        "One row per department of the workforce plan. The kpi_year views add these up.",
        {
            **DEPARTMENT,
            "old_headcount": (WHOLE, "Today's staff list. Null without a staff file."),
            "new_headcount": (WHOLE, "The new permanent team, after the known starts and ends."),
            "seasonal_posts": (WHOLE, "Seasonal posts in the month in which the department has most."),
            "old_fte": (NUMBER, "Paid hours with today's team, over a full-timer's. Agencies are none."),
            "new_fte": (NUMBER, "The same with the new team and its seasonal posts."),
            "old_cost": (MONEY, "A year with today's team, rostered well: pay, leave, agencies and hiring."),
            "saving_at_equal_cover": (MONEY, "What a full year with a better team saves, at today's cover."),
            "cover_cost": (MONEY, "What the plan spends on closing today's gaps."),
            "new_cost": (MONEY, "old_cost − saving_at_equal_cover + cover_cost."),
            "proven_saving": (MONEY, "The part of saving_at_equal_cover that the hours worked bear out."),
            "saving_low": (MONEY, "The least saving_at_equal_cover of the low, middle and high year."),
            "saving_high": (MONEY, "The greatest of the three."),
            "first_year_saving": (MONEY, "saving_at_equal_cover in these twelve months, as people leave."),
            **_SHORT_HOURS,
            "unproven_saving": (MONEY, "What is not proven of old_cost − new_cost. Null with no hours."),
            "unproven_saving_after_allowance": (MONEY, "The same: a plan's teams hold their own relief."),
        },
    ),
    "year_sizing": Table(
        "One row per role and month of a full year with the new team.",
        {
            "as_of": (DATE, "The last day known when the year was planned."),
            **DEPARTMENT,
            **ROLE,
            **_MONTH,
            "demand_hours": (NUMBER, "Hours of work needed."),
            "old_headcount": (WHOLE, "Today's staff list."),
            "core_posts": (WHOLE, "The new permanent team."),
            "seasonal_posts": (WHOLE, "Posts added for this month."),
            "allowance_headcount": (WHOLE, "Relief posts beyond those. 0: the team holds its own relief."),
            "old_cost": (MONEY, "What today's team costs in the month."),
            "new_cost": (MONEY, "What the core and seasonal posts cost, with any agency hours."),
            "agency_hours": (NUMBER, "Hours that the new team leaves to agencies."),
            "allowance_cost": (MONEY, "Relief beyond new_cost. 0: both costs hold leave and sickness."),
            "saving": (MONEY, "old_cost − new_cost."),
            "saving_after_allowance": (MONEY, "saving − allowance_cost."),
            **_SHORT_HOURS,
            "unproven_cost": (MONEY, "What the team lacks at the pace shown. Null with no worked hours."),
        },
    ),
    "year_team": Table(
        "One row per kind of post in the new team, and the dates between which it is filled.",
        {
            **DEPARTMENT,
            **ROLE,
            "contract": (TEXT, "full_time, part_time or casual."),
            "contract_hours": (NUMBER, "Contract hours a week."),
            "limits": (TEXT, "The contract's limits on days and hours, as JSON."),
            "other_roles": (TEXT, "Further roles, as JSON: hotel, department and role for each."),
            "is_seasonal": (FLAG, "The plan adds these posts for a season."),
            "first_date": (DATE, "The first day. Null if it is open."),
            "last_date": (DATE, "The last day. Null if it is open."),
            "posts": (WHOLE, "How many there are."),
        },
    ),
    "year_weeks": Table(
        "One row per role and week of the coming year, on the way from today's team to the new one.",
        {
            **DEPARTMENT,
            **ROLE,
            "week_start": (DATE, "The week's first day."),
            "demand_hours": (NUMBER, "Hours of work needed in the middle year."),
            "demand_hours_low": (NUMBER, "The same in the low year."),
            "demand_hours_high": (NUMBER, "The same in the high year."),
            "permanent_posts": (WHOLE, "Permanent staff, those on leave too."),
            "seasonal_posts": (WHOLE, "Seasonal posts."),
            "contract_hours": (NUMBER, "Hours worked within permanent contracts."),
            "seasonal_hours": (NUMBER, "Hours worked within seasonal contracts."),
            "extra_hours": (NUMBER, "Hours beyond contracts at the plain rate, casuals' too."),
            "overtime_hours": (NUMBER, "Hours that earn the overtime premium."),
            "agency_hours": (NUMBER, "Hours from agencies."),
            "borrowed_hours": (NUMBER, "Hours from people of other roles or hotels."),
            "lent_hours": (NUMBER, "Those of the role's own hours that are worked elsewhere."),
            "idle_hours": (NUMBER, "Contract hours that are paid and not needed."),
            "absence_hours": (NUMBER, "Contract hours of leave and sickness."),
            "short_hours": (NUMBER, "Hours of demand left uncovered."),
            "may_be_on_leave": (WHOLE, "People who may be on leave: those planned for, and any to spare."),
            "cost": (MONEY, "The week's cost. Null without a rate."),
        },
    ),
    "workforce_actions": Table(
        "One row per step of the workforce plan. A department's yearly savings add up to old less new cost.",
        {
            **DEPARTMENT,
            "step": (WHOLE, "Its place among the department's steps."),
            **ROLE,
            "date": (DATE, "When it begins, or is expected to."),
            "kind": (
                TEXT,
                "keep, do_not_replace, change_contract, hire, seasonal, train, share, annual_hours, "
                "flexible_hours, leave, or offer: a post that is too dear to be in the plan.",
            ),
            "action": (TEXT, "The step, in words."),
            "posts": (WHOLE, "The posts that it concerns; negative for posts given up."),
            "yearly_saving": (
                MONEY,
                "Its saving in a full year; negative if it costs. Null for an offer.",
            ),
        },
    ),
    "year_budget": Table(
        "One row per department and month on the way to the new team. The budget file takes these rows.",
        _BUDGET,
    ),
}

APPROVED_BUDGET = Table("One row per department and month of the last plan that was approved.", _BUDGET)
