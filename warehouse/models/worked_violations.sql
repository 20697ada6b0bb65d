-- One row per breach of a rule on days that were really worked. It is kept for good, unless a later export
-- corrects the days.
--
-- hotel_id: The person's own hotel, wherever they worked.
-- plan: Always worked, so that these rows can stand beside those of violations.
-- employee_id: The employee.
-- date: The local day of the breach. For a week's limit, the week's first day.
-- rule: The rule's name, as in the settings.
-- is_hard: False for a weighted rule.
-- amount: The size of the breach, in the rule's unit.
-- detail: The breach, in words.
-- article: The article of the hotel's law that it breaks, if any.

SELECT
    runs.run_id, runs.scenario, hotel_id, department, 'worked' AS plan, employee_id, date, rule, is_hard, amount,
    detail, article
FROM store.recorded_violations
JOIN ($recorded) AS runs USING (hotel_id)
