"""How far tonight's roster may move from what people expect."""

from pydantic import Field

from schemas.settings.base import Section


class ReplanningSettings(Section):
    post_automatically: bool = False
    """Post each night's proposal, for a hotel that follows it unseen."""
    keep_posted: bool = True
    """Start from the last night's plans. If false, every night plans afresh from the roster in force."""
    frozen_days: int = Field(default=3, ge=0, le=366)
    """On this many first days, a change to a posted day is suggested only where a hard rule forces it."""
    roster_is_announced: bool | None = None
    """The roster file's rows for coming days have been given to the staff, so the frozen days hold them. If
    false they are in force all the same, but as open to change as the usual week. Unset, it is true, except
    with `repeating`."""
    change_price_hours: float = Field(default=2, ge=0, le=1000)
    """What changing one person's day must save, in hours of pay at the department's mean rate."""
    unannounced_share: float = Field(default=0.5, ge=0, le=1)
    """The part of that price for a day not yet given out: the hotel's draft, or the usual week."""
