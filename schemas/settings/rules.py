"""Rostering rules."""

from schemas.settings.base import Section


class RulesSettings(Section):
    pass
