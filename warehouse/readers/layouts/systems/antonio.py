"""The hotel booking data of Antonio, de Almeida and Nunes (2019). Equal rows are separate rooms."""

import polars as pl

from warehouse.readers.layouts.declaration import Layout

_DATE_PARTS = pl.col("arrival_year", "arrival_month", "arrival_day").str.strip_suffix(".0")

LAYOUT = Layout(
    "Antonio et al. bookings",
    "reservations",
    required={
        "is_cancelled": "IsCanceled",
        "lead_days": "LeadTime",
        "arrival_year": "ArrivalDateYear",
        "arrival_month": "ArrivalDateMonth",
        "arrival_day": "ArrivalDateDayOfMonth",
        "nights": "StaysInWeekNights",
        "weekend_nights": "StaysInWeekendNights",
        "status": "ReservationStatus",
        "cancelled_on": "ReservationStatusDate",
    },
    optional={
        "segment": "MarketSegment",
        "channel": "DistributionChannel",
        "deposit": "DepositType",
        "customer_type": "CustomerType",
        "nightly_rate": "ADR",
    },
    derived={"arrival": pl.concat_str(_DATE_PARTS, separator=" ")},
)
