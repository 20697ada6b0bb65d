"""The schedule, time limits, alerts and retention."""

from schemas.settings.base import Section


class OperationsSettings(Section):
    pass
