"""The columns of the staff list."""

from datetime import date

import polars as pl
from polars import col

from schemas.inputs.declaration import Cell, Column, InputKind
from schemas.inputs.expectation import Expectation, once

WEEKS_A_YEAR = 52
_WEEK_HOURS = 168
_IS_SALARIED = col("annual_salary").is_not_null()
_USUAL_RATE = col("hourly_rate").filter(col("hourly_rate") > 0).median()

# Other kinds of file name people under these headers too.
ID_HEADERS = (
    *("Employee No", "Employee Number", "Employee Code", "Emp ID", "Emp No", "Staff ID", "Staff No"),
    *("Staff Number", "Payroll ID", "Payroll Number", "Personnel Number", "User ID"),
)
NAME_HEADERS = ("Employee Name", "Full Name", "Staff Name", "Employee", "First Name", "Forename")
SURNAME = Column(
    "surname", Cell.TEXT, "The rest of the name.", headers=("Last Name", "Family Name"), in_table=False
)


def _within_a_week(column: str) -> Expectation:
    problem = f"A week has from 0 to {_WEEK_HOURS} hours."
    return Expectation(col(column).is_between(0, _WEEK_HOURS), problem, "Give the hours of one week.")


# Further columns, named after rules, follow as text: they override that rule for the person.
STAFF = InputKind(
    "staff",
    "A row for each person and period of unchanged terms.",
    (
        Column(
            "employee_id",
            Cell.ID,
            "The person's id.",
            headers=ID_HEADERS,
            is_required=True,
            checks=[
                Expectation(
                    once("employee_id")
                    | (col("start_date") > col("end_date").shift().over("employee_id")).fill_null(False),
                    "The id is also in {first_place}, for some of the same days.",
                    "Give each person one row, and list any further roles under other_roles. If their terms "
                    "change, give each row its own valid_from.",
                )
            ],
        ),
        Column("name", Cell.TEXT, "The person's name.", headers=NAME_HEADERS),
        Column(
            "department",
            Cell.TEXT,
            "Their own department.",
            headers=("Dept", "Department Name", "Home Department"),
            is_required=True,
        ),
        Column("role", Cell.TEXT, "Their own role.", headers=("Job Title", "Position"), is_required=True),
        Column(
            "other_roles", Cell.LIST, "Further roles; another department's is as housekeeping.supervisor."
        ),
        Column("other_hotels", Cell.LIST, "The other hotels at which they may work."),
        Column(
            "birth_date",
            Cell.DATE,
            "The date of birth, for rules by age.",
            headers=("Date of Birth", "DOB", "Birthday", "Born"),
            is_private=True,
        ),
        Column(
            "contract",
            Cell.CODE,
            "One of full_time, part_time and casual; empty where the hours decide.",
            words={"full_time": ["FT"], "part_time": ["PT"], "casual": ["zero hours", "zero hour"]},
            # Many a staff list has a column of this name that says something else, such as "Permanent".
            if_unknown="Those contracts are judged by their hours.",
        ),
        Column(
            "start_date",
            Cell.DATE,
            "The period's first day; empty if it is open.",
            headers=(
                *("Hire Date", "Date of Hire", "Date Hired", "Hired", "Employment Start Date"),
                *("Contract Start", "Contract Start Date", "Join Date", "Joining Date", "Date of Joining"),
                *("Date Joined", "First Day"),
            ),
        ),
        Column(
            "end_date",
            Cell.DATE,
            "The period's last day; empty if it is open.",
            headers=(
                *("Termination Date", "Term Date", "Date of Termination", "Leaving Date", "Date of Leaving"),
                *("Leave Date", "Date Left", "Exit Date", "Separation Date", "Employment End Date"),
                *("Contract End", "Contract End Date", "Last Day", "Last Working Day"),
            ),
        ),
        Column(
            "hourly_rate",
            Cell.MONEY,
            "The pay for an hour; for a salary, its worth over the contract hours. Empty if unknown.",
            headers=("Hourly Pay", "Hourly Wage", "Hourly Pay Rate", "Rate per Hour"),
            is_required=True,
            stand_in="annual_salary",
            is_filled=False,
            beside=("contract_hours", "max_hours"),
            refuses_negative=False,  # a negative salary would be told twice
            checks=[
                Expectation(
                    (col("hourly_rate") >= 0) | _IS_SALARIED, "The number is negative.", "Correct it."
                ),
                Expectation(
                    col("hourly_rate") != 0,
                    "This person's hours cost nothing.",
                    "Give the rate, or leave the cell empty if it is unknown.",
                    "warning",
                ),
                Expectation(
                    col("hourly_rate") <= 10 * _USUAL_RATE,
                    "The rate is over ten times the hotel's usual one.",
                    "Check that it is the pay for one hour.",
                    "warning",
                ),
            ],
        ),
        Column(
            "annual_salary",
            Cell.LARGE_MONEY,
            "The pay for a year; empty for someone who is paid by the hour.",
            headers=("Salary", "Annual Pay", "Yearly Salary", "Base Salary", "Annual Base Salary"),
            checks=[
                Expectation(
                    ~_IS_SALARIED | col("hourly_rate").is_between(0, _USUAL_RATE / 4, "none").not_(),
                    "For each hour, this is under a quarter of the hotel's usual rate.",
                    "Check that it is the pay for a year.",
                    "warning",
                )
            ],
        ),
        Column(
            "contract_hours",
            Cell.HOURS,
            "The hours a week that the contract promises.",
            headers=("Contracted Hours", "Weekly Hours", "Standard Hours", "Scheduled Weekly Hours"),
            refuses_negative=False,
            checks=[
                _within_a_week("contract_hours"),
                Expectation(
                    ~col("contract_hours").is_between(72, _WEEK_HOURS, "right"),
                    "This is very long for one week.",
                    "Check that these are not a month's hours.",
                    "warning",
                ),
            ],
        ),
        Column(
            "max_hours",
            Cell.HOURS,
            "The most hours that they may work in a week.",
            refuses_negative=False,
            checks=[
                _within_a_week("max_hours"),
                Expectation(
                    (col("max_hours") >= col("contract_hours")) | (col("max_hours") < 0),
                    "The most hours are fewer than the {contract_hours} contract hours.",
                    "Raise max_hours, or lower contract_hours.",
                ),
            ],
        ),
        Column(
            "valid_from",
            Cell.DATE,
            "The day from which the row's terms hold, until the person's next row.",
            headers=("Effective From", "Effective Date", "Effective Start Date", "Effective"),
            in_table=False,
        ),
        Column(
            "status",
            Cell.CODE,
            "Either active or inactive. An inactive person's period ends with their last day of work.",
            headers=("Employee Status", "Employment Status", "Staff Status", "Position Status"),
            words={
                "active": (
                    *("current", "employed", "working", "hired", "probation", "on notice"),
                    *("aktiv", "activo", "activa", "ativo", "ativa", "actif", "attivo", "actief"),
                    *("yes", "y", "true", "1", "1.0"),
                    # Many a list has the kind of contract under this header.
                    *("full time", "part time", "FT", "PT", "casual", "permanent", "temporary", "seasonal"),
                    *("fixed term", "regular", "hourly", "salaried", "on call", "zero hours"),
                ),
                "inactive": (
                    *("not active", "terminated", "left", "leaver", "former", "ex-employee", "resigned"),
                    *("dismissed", "separated", "retired", "deceased", "laid off", "furloughed", "archived"),
                    *("deactivated", "disabled", "deleted", "no", "n", "false", "0", "0.0"),
                    *("inaktiv", "inactivo", "inactiva", "inativo", "inativa", "inactif", "inattivo"),
                ),
            },
        ),
        Column(
            "active",
            Cell.FLAG,
            "They are active.",
            headers=("Is Active", "Employed", "Currently Employed", "Current", "Enabled"),
            in_table=False,
        ),
        Column(
            "inactive",
            Cell.FLAG,
            "They are inactive.",
            headers=("Is Inactive", "Archived", "Is Archived", "Deactivated", "Is Terminated"),
            in_table=False,
        ),
        SURNAME,
    ),
    key=["employee_id"],
)


def employed_during(staff: pl.DataFrame, first: date, last: date) -> pl.DataFrame:
    """The rows of the staff table that hold on any day from `first` to `last`."""
    return staff.filter(col("start_date").fill_null(last) <= last, col("end_date").fill_null(first) >= first)
