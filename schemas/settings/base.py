"""What every section of the settings shares."""

import re
from datetime import time
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict


class Section(BaseModel):
    """Frozen, and refuses unknown keys. A field's docstring is its entry in the settings reference."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


def _clock_text(value: object) -> str:
    text = value.strftime("%H:%M") if isinstance(value, time) else value
    if not isinstance(text, str) or not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d|24:00", text.strip()):
        raise ValueError('write a time of day as "07:30"')
    return text.strip().zfill(5)


Clock = Annotated[str, BeforeValidator(_clock_text)]


def clock_minutes(clock: str) -> int:
    """Minutes after midnight of a `Clock`."""
    return int(clock[:2]) * 60 + int(clock[3:])
