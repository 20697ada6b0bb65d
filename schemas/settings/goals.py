"""What a best roster is."""

from schemas.settings.base import Section


class GoalsSettings(Section):
    pass
