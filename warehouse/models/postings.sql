-- One row per posting and hotel that it touches: who posted what, when and why.
--
-- posting_id: The posting. Later ones have higher ids.
-- posted_at: When it was made.
-- posted_by: Who made it.
-- what: What was posted or refused, in words.
-- reason: The reason that was given.
-- breaches: The hard rules that it was known to break, one on each line.
-- days_posted: The days of one person that it posted.
-- days_refused: Those on which it refused a suggested change.
-- based_on_run: The run whose proposal and figures it was made from.
-- based_on_posting: The latest posting that its maker had seen; 0 for none.

SELECT
    runs.run_id, runs.scenario, hotel_id, posting_id, posted_at, posted_by, what, reason, breaches, days_posted,
    days_refused, based_on_run, based_on_posting
FROM ($recorded) AS runs
JOIN store.postings USING (hotel_id)
