-- Adds up the figures of role_figures. A sum with an unknown part is unknown, not the sum of the rest.

CASE WHEN count(COLUMNS('^(old|optimized|new|allowance|work)_')) = count(*)
    THEN sum(COLUMNS('^(old|optimized|new|allowance|work)_'))
END
