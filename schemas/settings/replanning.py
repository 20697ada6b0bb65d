"""How tonight's roster treats the posted one."""

from schemas.settings.base import Section


class ReplanningSettings(Section):
    pass
