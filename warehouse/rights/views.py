"""Who may see each published view and column. What is not listed is only for those with every right.

A column is listed by its name, which means one quantity in every view, or else as `view.column`.
"""


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


# A row is shown to those who see its department. A row with no department is the whole hotel's.
BY_DEPARTMENT = _names("""
    absences agency_orders approved_budget backtest backtest_fixed_team breaks change_groups coverage demand
    demand_drivers kpi_department kpi_month kpi_role kpi_year_department labour_daily labour_daily_role moves
    overtime_risk paces plan_days plan_totals proposal_uptake proposed_changes roster roster_changes
    roster_in_force roster_quality rota saving_parts sharing_advice shortages solves standby team timesheet
    unrelieved_breaks violations worked_violations workforce_actions year_budget year_sizing year_team
    year_totals year_tracking year_weeks
""")
# A shift is also shown to those who see the department that its person comes from.
ALSO_AT_HOME = _names("moves roster roster_in_force rota")
# A row is shown to those who see any part of its hotel.
BY_HOTEL = _names("backtest_forecast forecast_accuracy occupancy postings runs year_plans")
# A row is shown to those who see the whole of either hotel.
BETWEEN_HOTELS = _names("recharges")
# These draw on several departments or hotels, so they are worked out anew from those that the reader sees.
TOTALS = _names("kpi_hotel kpi_portfolio kpi_year kpi_year_portfolio")
WORKED_OUT_ANEW = TOTALS | _names("data_issues hotels")
# The stored tables behind those that belong to no hotel.
SHARED_TABLES = _names("documents exchange_rates publications")

OPEN = _names("""
    absence_hours actual agency agency_hours allowance_fte allowance_headcount approved_headcount
    approved_hours arrivals arrivals_high arrivals_low article as_of based_on_posting based_on_run best_pace
    bias borrowed_hours breaches_mended break_ends break_names break_starts budget_hours carried_hours changed
    changed_chances changed_count changes changes_proposed changes_taken comes_from contract contract_hours
    core_posts could_take covered_hours currency data_issues.column data_issues.file data_issues.row date days
    days_changed days_posted days_refused demand_hours demand_hours_high demand_hours_low department
    departures departures_high departures_low driver employee_id ends_at ends_local error_ratio error_share
    exchange_rate exertion extra_hours finished_at first_date first_month forecast forecast_hours
    forecast_variance_hours forecasts fte gap good_run_id group_number has_detail headcount
    headcount_over_plan high holiday_hours home_department home_hotel_id hotel_id hotels hotels_left_out hours
    hours_over_budget hours_over_plan hours_per_occupied_room idle_hours in_interval in_portfolio_totals
    is_approved is_carried is_cut_short is_draft is_forecast is_hard is_paid is_part_day is_seasonal
    is_synthetic is_unchanged known_days lacking_share last_as_of last_date last_finished_at last_month
    last_run_id last_status later_days_changed lead_days leave_hours lent_hours loans_changed lone_days_off
    lone_days_off_chances lone_days_off_count low may_be_on_leave mean_error method missing_roles month name
    new_agency_hours new_fte new_fte_with_allowance new_headcount new_headcount_with_allowance
    new_hours_per_occupied_room new_idle_hours new_minutes_per_room_cleaned new_overtime_share new_paid_hours
    new_shift new_short_hours night_hours nights occupied_rooms off_schedule_hours old_fte old_headcount
    old_hours_per_occupied_room old_idle_hours old_minutes_per_room_cleaned old_overtime_share old_paid_hours
    old_shift old_short_hours on_duty optimized_agency_hours optimized_fte optimized_hours_per_occupied_room
    optimized_idle_hours optimized_minutes_per_room_cleaned optimized_overtime_share optimized_paid_hours
    optimized_pooling_short_hours optimized_short_hours ordinary_hours overtime_hours owed_to pace_source
    paid_hours part partial_days peak_posts people permanent_posts pickup_mean_error plan planned_days
    planned_hours planner pool pooling_short_hours posted_at posted_by posting_id posts product_version
    projected_hours quantile rank relief_shift required role rooms rooms_cleaned rooms_occupied
    rooms_occupied_high rooms_occupied_low rostered_hours run_id run_status scenario schedule_source
    scheduled_hours scheduling_variance_hours seasonal_hours seasonal_posts second_department second_hotel_id
    second_role seconds series severity shift shift_date shifts short_after_nights short_after_nights_chances
    short_after_nights_count short_hours short_hours_so_far solves_cut_short source standard_hours start_moves
    start_moves_chances start_moves_count started_at starts_at starts_local status step threshold_hours
    time_limit_seconds timezone travel_hours uncovered_days unfamiliar unfamiliar_chances unfamiliar_count
    unrelieved_hours unrostered_hours unworked_hours updated_at uptake used_pace usual_pace variance_hours
    violations.amount week_start weekends weeks wishes wishes_gained wishes_met worked_days worked_hours
    worked_violations.amount workforce_actions.kind year_team.limits approved_by demand_drivers.explanation
    kpi_portfolio.note kpi_year.note kpi_year_portfolio.note paces.reason year_plans.note
""")
PAY = _names("""
    agency_cost allowance_cost approved_cost bound budget_cost budget_cost_for_days charge cost
    cost_above_bound cost_over_budget cost_over_plan cost_so_far cover_cost extra_cost first_year_saving
    hourly_rate labour_share new_cost new_cost_per_occupied_room new_cost_with_allowance objective old_cost
    old_cost_per_occupied_room optimized_cost optimized_cost_per_occupied_room optimized_pooling_saving
    optimized_saving overtime_cost paid_cost planned_cost pooling_saving premium_cost projected_cost
    promised_saving proven_saving realised_saving recharges.amount relief_cost room_revenue saving
    saving_after_allowance saving_at_equal_cover saving_could_grow saving_high saving_low saving_parts.amount
    unproven_cost unproven_saving unproven_saving_after_allowance variance_cost worked_cost yearly_saving
""")
# Whether an absence is paid tells its kind.
ABSENCE = _names("absences.paid_hours team.leave_hours timesheet.unpaid_absence_hours")
# A code that is an absence's kind, or may be one.
ABSENCE_CODES = _names("absences.kind violations.rule worked_violations.rule")
# The one sentence that quotes money: a step of the kind `offer` gives its price.
PRICED = _names("workforce_actions.action")
# Sentences that may say why a person is away.
SENTENCES_ON_PEOPLE = _names("""
    roster_changes.cause shortages.reason standby.drawback violations.detail worked_violations.detail
""")
# Text from a user's files or keyboard, which could hold anything. It takes both rights.
QUOTED = _names("year_plans.scenario_changes")
# So does a fault. One that failed several hotels, as a pool's does, may quote any of them.
FAULTS = _names("data_issues.advice data_issues.problem data_issues.value hotels.last_error runs.error")
# Of the settings, these parts hold no pay.
SETTINGS = _names("hotels.settings runs.settings")
OPEN_SETTINGS = ("forecast", "law", "rules", "standards")
