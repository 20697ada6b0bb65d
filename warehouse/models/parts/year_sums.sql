-- Adds up the figures of year_totals. A sum with an unknown part is unknown.

CASE WHEN count(COLUMNS('_(headcount|fte|cost|hours|saving|cover|low|high|allowance)$$')) = count(*)
    THEN sum(COLUMNS('_(headcount|fte|cost|hours|saving|cover|low|high|allowance)$$'))
END
