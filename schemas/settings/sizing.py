"""The team that `right_sized` may choose."""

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
    """The largest share of a role's rostered hours that part-time posts may work. Unset, it is today's
    share, or no limit where `contracts` offers part time."""
    max_casual_share: float | None = Field(default=None, ge=0, le=1)
    """The same for casual posts."""
    allowance: bool = True
    """Add relief for leave and sickness to `right_sized`, shown apart from the rostered posts."""
    leave_weeks: float = Field(default=5, ge=0, le=20)
    """Weeks of paid leave a year, public holidays included."""
    sickness_weeks: float = Field(default=1, ge=0, le=20)
    """Weeks of paid sickness a year."""
