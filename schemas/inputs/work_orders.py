"""The columns of a file of jobs."""

from polars import col

from schemas.inputs.declaration import Cell, Column, InputKind
from schemas.inputs.expectation import Expectation, once

WORK_ORDERS = InputKind(
    "work_orders",
    "A row for each job, which is to be done within a window.",
    (
        Column(
            "work_order_id",
            Cell.ID,
            "The job's number.",
            checks=[
                Expectation(
                    once("work_order_id"),
                    "The number is also in {first_place}. Both rows count.",
                    "Remove one if it is a repeat.",
                    "warning",
                )
            ],
        ),
        Column("date", Cell.DATE, "The day on which the window opens.", is_required=True),
        Column("start", Cell.TIME, "When it opens, in minutes after that day's midnight."),
        Column(
            "end",
            Cell.TIME,
            "When it closes, in minutes after the same midnight, which may be days later.",
            checks=[
                Expectation(
                    col("end") > col("start"),
                    "The job's window ends before it begins.",
                    "Correct end or end_date.",
                )
            ],
        ),
        Column("minutes", Cell.MINUTES, "The work that the job takes.", is_required=True),
        Column("department", Cell.TEXT, "The department that does it; engineering unless given."),
        Column("role", Cell.TEXT, "The role that does it; the department's main one unless given."),
        Column("created_on", Cell.DATE, "The day on which the job was raised."),
        Column(
            "status",
            Cell.CODE,
            "One of open, done and cancelled.",
            headers=("Work Order Status", "Job Status"),
            in_table=False,
            words={
                "open": ("new", "pending", "planned", "scheduled", "assigned", "in progress", "on hold"),
                "done": ("complete", "completed", "closed", "finished", "resolved"),
                "cancelled": ("canceled", "rejected", "declined", "void", "deleted", "duplicate"),
            },
            if_unknown="Those jobs count as open.",
        ),
        Column("end_date", Cell.DATE, "The day on which the window closes.", in_table=False),
    ),
    key=["work_order_id"],
)
