"""The team that the workforce plan may choose."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.settings.base import Section

ContractKind = Literal["full_time", "part_time", "casual"]


class ContractSettings(Section):
    kind: ContractKind = "full_time"
    """The kind of contract."""
    hours: float = Field(ge=0, le=168)
    """Hours a week that are paid whether needed or not."""
    max_hours: float | None = Field(default=None, gt=0, le=168)
    """The most hours a week. Unset, the rules decide."""
    roles: tuple[str, ...] | None = Field(default=None, min_length=1)
    """The roles that may have the contract. Unset, all may."""

    @model_validator(mode="after")
    def _limit_allows_the_contract(self) -> Self:
        if self.max_hours is not None and self.max_hours < self.hours:
            raise ValueError("max_hours is below the contract's hours")
        return self


class SizingSettings(Section):
    contracts: tuple[ContractSettings, ...] = ()
    """The contracts that posts may have. A role with none here has those it has today, or else full time."""
    max_part_time_share: float | None = Field(default=None, ge=0, le=1)
    """The largest share of a role's hours that part-time posts may have. Unset, there is no more part time
    than today, or no limit where `contracts` offers it."""
    max_casual_share: float | None = Field(default=None, ge=0, le=1)
    """The same for casual posts."""
    allowance: bool = True
    """Plan for leave and sickness. False leaves both out of the workforce plan and of `right_sized`."""
    leave_weeks: float = Field(default=5, ge=0, le=20)
    """Weeks of paid leave a year, public holidays included."""
    sickness_weeks: float = Field(default=1, ge=0, le=20)
    """Weeks of paid sickness a year."""
    turnover: float | None = Field(default=None, ge=0, le=5)
    """The share of a team that leaves in a year. Unset, it is that of the staff file's leavers, or else
    0.3 is assumed. With 0, no post is ever given up."""
    hiring_cost_hours: float = Field(default=120, ge=0, le=2000)
    """Recruiting, training and a slow start, in hours of the role's pay. Teaching a second role costs a
    third of it. The default is an assumption."""
    annual_hours_band: float = Field(default=0, ge=0, le=40)
    """How many hours a week of the new team may be from its contract, with the same total for the year."""
    most_per_covered_hour: float = Field(default=3, ge=0, le=100)
    """In hours of pay. A post that closes a gap at a higher price is offered, and not put in the plan."""
    teachable_roles: tuple[str, ...] | None = None
    """The second roles that the plan may have anyone at the hotel learn. Unset, a role's people may learn
    one that some of them hold already, or a smaller and no better paid one of their department."""
