"""Contract hours where the staff file gives none, and the hourly worth of a salary."""

import polars as pl
from polars import col

from schemas.errors import DataIssue
from schemas.inputs import WEEKS_A_YEAR
from schemas.settings.pay import PaySettings
from schemas.wording import listed


def with_assumed_hours(
    staff: pl.DataFrame, roster: pl.DataFrame | None, pay: PaySettings, issues: list[DataIssue]
) -> pl.DataFrame:
    """A promise of hours that was never made would show as a saving, so none is assumed without a reason.

    With no roster, though, contract hours are all that says what today's team costs.
    """
    is_salaried, contract = col("annual_salary").is_not_null(), col("contract")
    by_default = pl.lit(pay.default_contract_hours)
    if pay.default_contract_hours is None:
        share = 0 if roster is not None else pl.when(contract == "part_time").then(0.5).otherwise(1)
        by_default = pl.lit(pay.full_time_hours) * share
    assumed = (
        pl.when(is_salaried | (contract == "full_time"))
        .then(pay.full_time_hours)
        .when(contract == "casual")
        .then(0)
        .otherwise(by_default)
        .cast(pl.Float64)
        .clip(upper_bound=pl.when(col("max_hours") > 0).then("max_hours").otherwise(float("inf")))
    )
    if pay.default_contract_hours is None:
        lacking = staff.filter("lacks_hours", contract.ne_missing("casual")).with_columns(assumed=assumed)
        for (hours,), rows in lacking.group_by("assumed", maintain_order=True):
            people = listed(rows["employee_id"].unique(maintain_order=True), 8)
            taken = f"have {hours:g} hours a week" if hours else "be paid only for the hours that they work"
            issues.append(
                DataIssue(
                    "warning",
                    f"There are no contract hours for {people}. They are taken to {taken}.",
                    "If that is wrong, give contract_hours, or set pay.default_contract_hours.",
                    rows["file"][0],
                    rows["row"][0],
                )
            )
    staff = staff.with_columns(
        contract_hours=pl.when("lacks_hours").then(assumed).otherwise("contract_hours")
    )
    salary_rate = col("annual_salary") / WEEKS_A_YEAR / col("contract_hours")
    return staff.with_columns(hourly_rate=pl.when(is_salaried).then(salary_rate).otherwise("hourly_rate"))
