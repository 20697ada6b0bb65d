-- A warehouse of format 3: that of 2.sql, migrated.
-- Every later release must open it, so this file is never edited once the format is released.
CREATE SCHEMA store;
CREATE TABLE store.absences ("result_id" INTEGER, "department" VARCHAR, "employee_id" VARCHAR, "date" DATE,
    "kind" VARCHAR);
CREATE TABLE store.backtest ("run_id" INTEGER, "hotel_id" VARCHAR, "as_of" DATE, "department" VARCHAR,
    "planner" VARCHAR, "paid_hours" DOUBLE, "cost" DECIMAL(18,2), "demand_hours" DOUBLE, "short_hours" DOUBLE,
    "status" VARCHAR);
CREATE TABLE store.backtest_fixed_team ("run_id" INTEGER, "hotel_id" VARCHAR, "as_of" DATE,
    "department" VARCHAR, "planner" VARCHAR, "quantile" DOUBLE, "paid_hours" DOUBLE, "cost" DECIMAL(18,2),
    "demand_hours" DOUBLE, "short_hours" DOUBLE, "changes" INTEGER, "solves_cut_short" INTEGER);
CREATE TABLE store.backtest_forecast ("run_id" INTEGER, "hotel_id" VARCHAR, "as_of" DATE, "date" DATE,
    "series" VARCHAR, "forecast" DOUBLE, "low" DOUBLE, "high" DOUBLE, "actual" DOUBLE);
CREATE TABLE store.breaks ("result_id" INTEGER, "department" VARCHAR, "plan" VARCHAR, "employee_id" VARCHAR,
    "date" DATE, "name" VARCHAR, "starts_at" TIMESTAMP WITH TIME ZONE, "ends_at" TIMESTAMP WITH TIME ZONE,
    "is_paid" BOOLEAN, "starts_local" TIMESTAMP, "ends_local" TIMESTAMP);
CREATE TABLE store.change_groups ("result_id" INTEGER, "department" VARCHAR, "group_number" INTEGER,
    "people" INTEGER, "days_changed" INTEGER, "saving" DECIMAL(18,2), "covered_hours" DOUBLE,
    "breaches_mended" INTEGER, "wishes_gained" INTEGER, "short_hours_so_far" DOUBLE,
    "later_days_changed" INTEGER);
CREATE TABLE store.coverage ("result_id" INTEGER, "department" VARCHAR, "plan" VARCHAR, "role" VARCHAR,
    "starts_at" TIMESTAMP WITH TIME ZONE, "ends_at" TIMESTAMP WITH TIME ZONE, "required" DOUBLE,
    "on_duty" DOUBLE, "short_hours" DOUBLE, "idle_hours" DOUBLE, "starts_local" TIMESTAMP,
    "ends_local" TIMESTAMP);
CREATE TABLE store.data_issues ("result_id" INTEGER NOT NULL, "severity" VARCHAR NOT NULL, "file" VARCHAR,
    "row" INTEGER, "column" VARCHAR, "value" VARCHAR, "problem" VARCHAR NOT NULL, "advice" VARCHAR);
CREATE TABLE store.demand ("result_id" INTEGER, "department" VARCHAR, "role" VARCHAR,
    "starts_at" TIMESTAMP WITH TIME ZONE, "ends_at" TIMESTAMP WITH TIME ZONE, "required" DOUBLE,
    "starts_local" TIMESTAMP, "ends_local" TIMESTAMP);
CREATE TABLE store.demand_drivers ("result_id" INTEGER, "department" VARCHAR, "role" VARCHAR,
    "starts_at" TIMESTAMP WITH TIME ZONE, "ends_at" TIMESTAMP WITH TIME ZONE, "driver" VARCHAR,
    "required" DOUBLE, "explanation" VARCHAR, "starts_local" TIMESTAMP, "ends_local" TIMESTAMP);
CREATE TABLE store.documents ("digest" VARCHAR NOT NULL, "content" VARCHAR NOT NULL);
INSERT INTO store.documents VALUES ('aaf00e66b3da22168a136a4814353f69377b29815636b892506d7942e728360e', '{}');
CREATE TABLE store.exchange_rates ("run_id" INTEGER NOT NULL, "currency" VARCHAR NOT NULL,
    "rate" DECIMAL(24,12) NOT NULL);
INSERT INTO store.exchange_rates VALUES ('1', 'EUR', '1.000000000000');
CREATE TABLE store.format ("version" INTEGER NOT NULL, "definitions" VARCHAR);
INSERT INTO store.format VALUES ('3', 'released');
CREATE TABLE store.input_budget ("hotel_id" VARCHAR, "month" DATE, "department" VARCHAR, "cost" DOUBLE,
    "hours" DOUBLE, "file" VARCHAR, "row" INTEGER);
CREATE TABLE store.input_demand ("hotel_id" VARCHAR, "date" DATE, "start" INTEGER, "end" INTEGER,
    "department" VARCHAR, "role" VARCHAR, "required" DOUBLE, "shift" VARCHAR, "file" VARCHAR, "row" INTEGER);
CREATE TABLE store.input_hours ("hotel_id" VARCHAR, "date" DATE, "employee_id" VARCHAR, "department" VARCHAR,
    "role" VARCHAR, "hours" DOUBLE, "overtime_hours" DOUBLE, "cost" DOUBLE, "file" VARCHAR, "row" INTEGER);
CREATE TABLE store.input_occupancy ("hotel_id" VARCHAR, "date" DATE, "rooms_occupied" INTEGER,
    "arrivals" INTEGER, "departures" INTEGER, "file" VARCHAR, "row" INTEGER, "room_revenue" DOUBLE);
CREATE TABLE store.input_requests ("hotel_id" VARCHAR, "employee_id" VARCHAR, "date" DATE, "kind" VARCHAR,
    "shift" VARCHAR, "weight" DOUBLE, "file" VARCHAR, "row" INTEGER, "start" INTEGER, "end" INTEGER,
    "hours" DOUBLE);
CREATE TABLE store.input_reservations ("hotel_id" VARCHAR, "reservation_id" VARCHAR, "arrival" DATE,
    "departure" DATE, "rooms" INTEGER, "status" VARCHAR, "booked_on" DATE, "cancelled_on" DATE,
    "segment" VARCHAR, "channel" VARCHAR, "deposit" VARCHAR, "customer_type" VARCHAR, "file" VARCHAR,
    "row" INTEGER, "room_revenue" DOUBLE);
CREATE TABLE store.input_roster ("hotel_id" VARCHAR, "employee_id" VARCHAR, "date" DATE, "start" INTEGER,
    "end" INTEGER, "break_minutes" INTEGER, "role" VARCHAR, "file" VARCHAR, "row" INTEGER,
    "raw_start" INTEGER, "raw_end" INTEGER, "is_open" BOOLEAN);
CREATE TABLE store.input_staff ("hotel_id" VARCHAR, "employee_id" VARCHAR, "name" VARCHAR,
    "department" VARCHAR, "role" VARCHAR, "other_roles" VARCHAR[], "contract" VARCHAR, "hourly_rate" DOUBLE,
    "contract_hours" DOUBLE, "max_hours" DOUBLE, "file" VARCHAR, "row" INTEGER, "rules" VARCHAR,
    "other_hotels" VARCHAR[], "start_date" DATE, "end_date" DATE, "annual_salary" DOUBLE);
CREATE TABLE store.input_work_orders ("hotel_id" VARCHAR, "work_order_id" VARCHAR, "date" DATE,
    "start" INTEGER, "end" INTEGER, "minutes" DOUBLE, "department" VARCHAR, "role" VARCHAR, "created_on" DATE,
    "file" VARCHAR, "row" INTEGER);
CREATE TABLE store.loads ("hotel_id" VARCHAR NOT NULL, "kind" VARCHAR NOT NULL, "digest" VARCHAR NOT NULL);
CREATE TABLE store.members ("run_id" INTEGER NOT NULL, "hotel_id" VARCHAR NOT NULL, "name" VARCHAR,
    "rooms" INTEGER NOT NULL, "timezone" VARCHAR NOT NULL, "currency" VARCHAR NOT NULL,
    "is_synthetic" BOOLEAN NOT NULL, "last_run_id" INTEGER, "good_run_id" INTEGER);
INSERT INTO store.members VALUES ('1', 'A', NULL, '100', 'UTC', 'EUR', 'false', '1', '1');
INSERT INTO store.members VALUES ('1', 'B', NULL, '100', 'UTC', 'EUR', 'false', '1', NULL);
CREATE TABLE store.occupancy ("result_id" INTEGER, "date" DATE, "rooms_occupied" DOUBLE, "arrivals" DOUBLE,
    "departures" DOUBLE, "is_forecast" BOOLEAN, "method" VARCHAR, "rooms_occupied_low" DOUBLE,
    "rooms_occupied_high" DOUBLE, "arrivals_low" DOUBLE, "arrivals_high" DOUBLE, "departures_low" DOUBLE,
    "departures_high" DOUBLE);
INSERT INTO store.occupancy VALUES ('1', '2025-06-01', '50.0', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL,
    NULL, NULL);
INSERT INTO store.occupancy VALUES ('1', '2025-06-02', '50.0', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL,
    NULL, NULL);
CREATE TABLE store.overtime_risk ("result_id" INTEGER, "department" VARCHAR, "employee_id" VARCHAR,
    "name" VARCHAR, "week_start" DATE, "worked_hours" DOUBLE, "scheduled_hours" DOUBLE,
    "threshold_hours" DOUBLE, "overtime_hours" DOUBLE, "shift_date" DATE, "shift" VARCHAR,
    "could_take" VARCHAR);
CREATE TABLE store.paces ("result_id" INTEGER, "department" VARCHAR, "role" VARCHAR, "weeks" INTEGER,
    "usual_pace" DOUBLE, "best_pace" DOUBLE, "lacking_share" DOUBLE);
CREATE TABLE store.plan_days ("result_id" INTEGER, "department" VARCHAR, "plan" VARCHAR, "role" VARCHAR,
    "date" DATE, "rostered_hours" DOUBLE, "cost" DECIMAL(18,2));
CREATE TABLE store.plan_totals ("result_id" INTEGER, "department" VARCHAR, "plan" VARCHAR, "role" VARCHAR,
    "headcount" INTEGER, "fte" DOUBLE, "rostered_hours" DOUBLE, "leave_hours" DOUBLE,
    "unrostered_hours" DOUBLE, "paid_hours" DOUBLE, "overtime_hours" DOUBLE, "overtime_cost" DECIMAL(18,2),
    "premium_cost" DECIMAL(18,2), "cost" DECIMAL(18,2), "demand_hours" DOUBLE, "short_hours" DOUBLE,
    "idle_hours" DOUBLE, "rooms_cleaned" DOUBLE, "allowance_fte" DOUBLE, "allowance_headcount" INTEGER,
    "allowance_cost" DECIMAL(18,2), "agency_hours" DOUBLE, "agency_cost" DECIMAL(18,2),
    "pooling_saving" DECIMAL(18,2), "pooling_short_hours" DOUBLE);
INSERT INTO store.plan_totals VALUES ('1', 'front_office', 'current', 'receptionist', '5', '5.0', NULL, '0.0',
    NULL, '400.0', '0.0', NULL, NULL, '1000.10', '300.0', '0.0', '0.0', NULL, NULL, NULL, NULL, NULL, NULL,
    NULL, NULL);
INSERT INTO store.plan_totals VALUES ('1', 'front_office', 'optimized', 'receptionist', '5', '5.0', NULL,
    '0.0', NULL, '400.0', '0.0', NULL, NULL, '950.05', '300.0', '0.0', '0.0', NULL, NULL, NULL, NULL, NULL,
    NULL, NULL, NULL);
INSERT INTO store.plan_totals VALUES ('1', 'front_office', 'right_sized', 'receptionist', '4', '4.0', NULL,
    '0.0', NULL, '320.0', '0.0', NULL, NULL, '800.01', '300.0', '0.0', '0.0', NULL, '0.0', '0', '0.00', NULL,
    NULL, NULL, NULL);
CREATE TABLE store.proposals ("hotel_id" VARCHAR, "as_of" DATE, "result_id" INTEGER, "department" VARCHAR,
    "plan" VARCHAR, "employee_id" VARCHAR, "role" VARCHAR, "date" DATE, "shift" VARCHAR,
    "starts_at" TIMESTAMP WITH TIME ZONE, "ends_at" TIMESTAMP WITH TIME ZONE, "paid_hours" DOUBLE,
    "home_hotel_id" VARCHAR, "home_department" VARCHAR, "agency" VARCHAR, "travel_hours" DOUBLE,
    "charge" DECIMAL(18,2));
INSERT INTO store.proposals VALUES ('A', '2025-06-01', '1', 'front_office', 'optimized', 'A', 'receptionist',
    '2025-06-02', 'early', '2025-06-02 07:00:00+00', '2025-06-02 15:00:00+00', '8.0', NULL, NULL, NULL, NULL,
    NULL);
INSERT INTO store.proposals VALUES ('A', '2025-06-01', '1', 'front_office', 'optimized', 'B', 'receptionist',
    '2025-06-02', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
CREATE TABLE store.proposed_changes ("result_id" INTEGER, "department" VARCHAR, "group_number" INTEGER,
    "employee_id" VARCHAR, "date" DATE, "old_shift" VARCHAR, "new_shift" VARCHAR);
CREATE TABLE store.publications ("run_id" INTEGER NOT NULL, "scenario" VARCHAR,
    "published_at" TIMESTAMP WITH TIME ZONE NOT NULL, "currency" VARCHAR NOT NULL);
INSERT INTO store.publications VALUES ('1', NULL, '2025-06-02 03:00:00+00', 'EUR');
CREATE TABLE store.recorded_budgets ("hotel_id" VARCHAR, "month" DATE, "department" VARCHAR,
    "cost" DECIMAL(18,2), "hours" DOUBLE);
CREATE TABLE store.recorded_forecasts ("hotel_id" VARCHAR, "as_of" DATE, "date" DATE, "series" VARCHAR,
    "forecast" DOUBLE, "low" DOUBLE, "high" DOUBLE, "pickup" DOUBLE);
CREATE TABLE store.recorded_hours ("hotel_id" VARCHAR, "date" DATE, "department" VARCHAR, "role" VARCHAR,
    "employee_id" VARCHAR, "source" VARCHAR, "is_worked" BOOLEAN, "start" INTEGER, "end" INTEGER,
    "hours" DOUBLE, "stated_overtime_hours" DOUBLE, "stated_cost" DOUBLE, "overtime_hours" DOUBLE,
    "worked_cost" DECIMAL(18,2), "paid_cost" DECIMAL(18,2));
INSERT INTO store.recorded_hours VALUES ('A', '2025-06-01', 'front_office', 'receptionist', NULL, 'total',
    'true', NULL, NULL, '24.0', NULL, NULL, NULL, '480.00', NULL);
CREATE TABLE store.recorded_occupancy ("hotel_id" VARCHAR, "date" DATE, "rooms_occupied" DOUBLE,
    "arrivals" DOUBLE, "departures" DOUBLE, "room_revenue" DECIMAL(18,2));
CREATE TABLE store.recorded_plans ("hotel_id" VARCHAR, "as_of" DATE, "date" DATE, "department" VARCHAR,
    "role" VARCHAR, "standard_hours" DOUBLE, "schedule_source" VARCHAR, "scheduled_hours" DOUBLE,
    "scheduled_cost" DECIMAL(18,2), "current_cost" DECIMAL(18,2), "optimized_cost" DECIMAL(18,2));
CREATE TABLE store.recorded_proposals ("hotel_id" VARCHAR, "as_of" DATE, "date" DATE, "department" VARCHAR,
    "employee_id" VARCHAR, "old_start" INTEGER, "old_end" INTEGER, "old_hours" DOUBLE, "new_start" INTEGER,
    "new_end" INTEGER, "new_hours" DOUBLE);
CREATE TABLE store.recorded_standards ("hotel_id" VARCHAR, "date" DATE, "department" VARCHAR, "role" VARCHAR,
    "standard_hours" DOUBLE);
CREATE TABLE store.roster ("result_id" INTEGER, "department" VARCHAR, "plan" VARCHAR, "employee_id" VARCHAR,
    "role" VARCHAR, "date" DATE, "shift" VARCHAR, "starts_at" TIMESTAMP WITH TIME ZONE,
    "ends_at" TIMESTAMP WITH TIME ZONE, "paid_hours" DOUBLE, "home_hotel_id" VARCHAR,
    "home_department" VARCHAR, "agency" VARCHAR, "travel_hours" DOUBLE, "charge" DECIMAL(18,2),
    "starts_local" TIMESTAMP, "ends_local" TIMESTAMP);
INSERT INTO store.roster VALUES ('1', 'front_office', 'optimized', 'A', 'receptionist', '2025-06-02', 'early',
    '2025-06-02 07:00:00+00', '2025-06-02 15:00:00+00', '8.0', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
CREATE TABLE store.roster_changes ("result_id" INTEGER, "department" VARCHAR, "employee_id" VARCHAR,
    "date" DATE, "old_shift" VARCHAR, "new_shift" VARCHAR, "cause" VARCHAR);
CREATE TABLE store.roster_quality ("result_id" INTEGER, "department" VARCHAR, "plan" VARCHAR,
    "start_moves" DOUBLE, "lone_days_off" DOUBLE, "short_after_nights" DOUBLE, "unfamiliar" DOUBLE,
    "changed" DOUBLE, "start_moves_count" INTEGER, "start_moves_chances" INTEGER,
    "lone_days_off_count" INTEGER, "lone_days_off_chances" INTEGER, "short_after_nights_count" INTEGER,
    "short_after_nights_chances" INTEGER, "unfamiliar_count" INTEGER, "unfamiliar_chances" INTEGER,
    "changed_count" INTEGER, "changed_chances" INTEGER);
CREATE TABLE store.runs ("run_id" INTEGER NOT NULL, "hotel_id" VARCHAR NOT NULL, "scenario" VARCHAR,
    "result_id" INTEGER NOT NULL, "status" VARCHAR NOT NULL, "error" VARCHAR, "is_unchanged" BOOLEAN NOT NULL,
    "has_detail" BOOLEAN NOT NULL, "as_of" DATE NOT NULL, "first_date" DATE NOT NULL,
    "last_date" DATE NOT NULL, "started_at" TIMESTAMP WITH TIME ZONE NOT NULL,
    "finished_at" TIMESTAMP WITH TIME ZONE NOT NULL, "currency" VARCHAR NOT NULL,
    "is_synthetic" BOOLEAN NOT NULL, "occupied_rooms" DOUBLE, "product_version" VARCHAR NOT NULL,
    "fingerprint" VARCHAR, "time_limit_seconds" DOUBLE, "settings_digest" VARCHAR NOT NULL,
    "input_hashes_digest" VARCHAR);
INSERT INTO store.runs VALUES ('1', 'A', NULL, '1', 'ok', NULL, 'false', 'true', '2025-06-01', '2025-06-02',
    '2025-06-02', '2025-06-02 03:00:00+00', '2025-06-02 03:00:00+00', 'EUR', 'false', '50.0', '0.1.0', 'f1',
    NULL, 'aaf00e66b3da22168a136a4814353f69377b29815636b892506d7942e728360e', NULL);
INSERT INTO store.runs VALUES ('1', 'B', NULL, '2', 'failed', 'bad', 'false', 'true', '2025-06-01',
    '2025-06-02', '2025-06-02', '2025-06-02 03:00:00+00', '2025-06-02 03:00:00+00', 'EUR', 'false', NULL,
    '0.1.0', NULL, NULL, 'aaf00e66b3da22168a136a4814353f69377b29815636b892506d7942e728360e', NULL);
CREATE TABLE store.saving_parts ("result_id" INTEGER, "department" VARCHAR, "part" VARCHAR,
    "amount" DECIMAL(18,2));
CREATE TABLE store.shortages ("result_id" INTEGER, "department" VARCHAR, "plan" VARCHAR, "role" VARCHAR,
    "starts_at" TIMESTAMP WITH TIME ZONE, "ends_at" TIMESTAMP WITH TIME ZONE, "short_hours" DOUBLE,
    "reason" VARCHAR, "starts_local" TIMESTAMP, "ends_local" TIMESTAMP);
CREATE TABLE store.solves ("result_id" INTEGER, "department" VARCHAR, "plan" VARCHAR, "status" VARCHAR,
    "objective" DOUBLE, "bound" DOUBLE, "gap" DOUBLE, "method" VARCHAR, "seconds" DOUBLE);
CREATE TABLE store.standby ("result_id" INTEGER, "department" VARCHAR, "role" VARCHAR, "date" DATE,
    "shift" VARCHAR, "starts_at" TIMESTAMP WITH TIME ZONE, "ends_at" TIMESTAMP WITH TIME ZONE, "rank" INTEGER,
    "employee_id" VARCHAR, "home_hotel_id" VARCHAR, "home_department" VARCHAR, "extra_cost" DECIMAL(18,2),
    "overtime_hours" DOUBLE, "drawback" VARCHAR, "starts_local" TIMESTAMP, "ends_local" TIMESTAMP);
CREATE TABLE store.studies ("run_id" INTEGER NOT NULL, "hotel_id" VARCHAR NOT NULL, "scenario" VARCHAR,
    "table_name" VARCHAR NOT NULL, "currency" VARCHAR NOT NULL, "is_synthetic" BOOLEAN NOT NULL);
CREATE TABLE store.team ("result_id" INTEGER, "department" VARCHAR, "plan" VARCHAR, "employee_id" VARCHAR,
    "name" VARCHAR, "role" VARCHAR, "contract" VARCHAR, "contract_hours" DOUBLE, "hourly_rate" DECIMAL(18,4),
    "is_carried" BOOLEAN, "shifts" INTEGER, "nights" INTEGER, "weekends" INTEGER, "exertion" DOUBLE,
    "wishes" INTEGER, "wishes_met" INTEGER, "rostered_hours" DOUBLE, "leave_hours" DOUBLE,
    "unrostered_hours" DOUBLE, "paid_hours" DOUBLE, "overtime_hours" DOUBLE, "overtime_cost" DECIMAL(18,2),
    "premium_cost" DECIMAL(18,2), "cost" DECIMAL(18,2));
INSERT INTO store.team VALUES ('1', 'front_office', 'optimized', 'A', NULL, 'receptionist', NULL, NULL, NULL,
    NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO store.team VALUES ('1', 'front_office', 'optimized', 'B', NULL, 'receptionist', NULL, NULL, NULL,
    NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
CREATE TABLE store.violations ("result_id" INTEGER, "department" VARCHAR, "plan" VARCHAR,
    "employee_id" VARCHAR, "date" DATE, "rule" VARCHAR, "is_hard" BOOLEAN, "amount" DOUBLE, "detail" VARCHAR);
CREATE TABLE store.year_sizing ("run_id" INTEGER, "hotel_id" VARCHAR, "as_of" DATE, "department" VARCHAR,
    "role" VARCHAR, "month" DATE, "demand_hours" DOUBLE, "old_headcount" INTEGER, "core_posts" INTEGER,
    "seasonal_posts" INTEGER, "allowance_headcount" INTEGER, "old_cost" DECIMAL(18,2),
    "new_cost" DECIMAL(18,2), "allowance_cost" DECIMAL(18,2), "saving" DECIMAL(18,2),
    "saving_after_allowance" DECIMAL(18,2), "old_short_hours" DOUBLE, "new_short_hours" DOUBLE,
    "unproven_cost" DECIMAL(18,2));
CREATE TABLE store.year_totals ("run_id" INTEGER, "hotel_id" VARCHAR, "unproven_saving" DECIMAL(18,2),
    "unproven_saving_after_allowance" DECIMAL(18,2));
