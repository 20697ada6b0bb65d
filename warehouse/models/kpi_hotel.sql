-- One row per hotel: old against new for the planned days.

SELECT run_id, scenario, hotel_id, $kpis
FROM ($hotel_figures) AS hotels
