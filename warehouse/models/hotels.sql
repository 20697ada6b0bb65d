-- One row per hotel in the settings, with its latest good run and its last run, good or not.
--
-- name: The hotel's name, if the settings give one.
-- rooms: Rooms that can be sold.
-- timezone: The hotel's time zone.
-- currency: The currency of the hotel's money in the other views.
-- exchange_rate: One unit of that currency in the portfolio's. Null if the settings give no rate.
-- in_portfolio_totals: Whether kpi_portfolio includes the hotel.
-- good_run_id: The latest good run, whose figures the other views show. Null if there is none.
-- finished_at: When that run was stored.
-- settings: JSON: the hotel's settings in that run, defaults included.
-- last_run_id: The last run, good or not. Null if the hotel has never been run.
-- last_as_of: The last run's as-of date.
-- last_status: ok or failed.
-- last_error: Why the last run failed; null if it did not.
-- last_finished_at: When the last run was stored.

SELECT
    standings.run_id, standings.scenario, standings.hotel_id,
    standings.name, standings.rooms, standings.timezone,
    standings.currency, standings.exchange_rate, standings.is_synthetic, standings.in_portfolio_totals,
    standings.good_run_id, good.as_of, good.first_date, good.last_date, good.finished_at,
    settings.content AS settings,
    standings.last_run_id,
    attempt.as_of AS last_as_of,
    attempt.status AS last_status,
    attempt.error AS last_error,
    attempt.finished_at AS last_finished_at
FROM ($standings) AS standings
LEFT JOIN store.runs AS good ON good.run_id = standings.good_run_id AND good.hotel_id = standings.hotel_id
LEFT JOIN store.runs AS attempt
    ON attempt.run_id = standings.last_run_id AND attempt.hotel_id = standings.hotel_id
LEFT JOIN store.documents AS settings ON settings.digest = good.settings_digest
