"""The columns of the labour budget."""

from schemas.inputs.declaration import Cell, Column, InputKind
from schemas.inputs.expectation import Expectation, once

_KEY = ("month", "department")

BUDGET = InputKind(
    "budget",
    "A row for each department and month.",
    (
        Column(
            "month",
            Cell.DATE,
            "The month's first day.",
            is_required=True,
            checks=[
                Expectation(
                    once(*_KEY),
                    "The month has another budget in {first_place}.",
                    "Keep one row a month for each department.",
                )
            ],
        ),
        Column("department", Cell.TEXT, "Whose budget it is.", is_required=True),
        Column("cost", Cell.LARGE_MONEY, "The labour cost that is budgeted.", is_required=True),
        Column("hours", Cell.TOTAL_HOURS, "The hours that are budgeted."),
    ),
    key=_KEY,
    ignores=("fte", "headcount"),
)
