"""What to order from each agency. It names no employee, and no other agency's price."""

import polars as pl

from dashboards.exports.names import file_stems
from dashboards.exports.tables import as_csv
from dashboards.published import Published

_ORDERS = """
    SELECT agency, coalesce(hotels.name, hotel_id) AS hotel, date, department, role, shift,
        strftime(starts_local, '%H:%M') AS start, strftime(ends_local, '%H:%M') AS "end",
        people, paid_hours, cost, orders.currency, CASE WHEN is_draft THEN 'draft' ELSE 'posted' END AS status
    FROM agency_orders AS orders JOIN hotels USING (hotel_id)
    ORDER BY starts_local, hotel, department, role
"""


def agency_orders(published: Published) -> dict[str, bytes]:
    """Contents by file name. An agency from which nothing is wanted has an order with no rows."""
    orders = published.frame(_ORDERS)
    named = (
        each["name"] for hotel in published.hotels.values() for each in hotel.settings.get("agencies", ())
    )
    return {
        f"order-{stem}.csv": as_csv(orders.filter(pl.col("agency") == name))
        for name, stem in sorted(file_stems([*named, *orders["agency"]]).items())
    }
