"""How far tonight's roster may move from the posted one."""

from pydantic import Field

from schemas.settings.base import Section


class ReplanningSettings(Section):
    keep_posted: bool = True
    """Treat the last `optimized` roster as posted. If false, every night plans afresh."""
    frozen_days: int = Field(default=3, ge=0, le=366)
    """On this many first days, the posted roster changes only where a hard rule forces it."""
    change_price_hours: float = Field(default=2, ge=0, le=1000)
    """What changing one person's day must save, in hours of pay at the department's mean rate."""
