"""Labour standards: the work that rooms and guests bring."""

from schemas.settings.base import Section


class StandardsSettings(Section):
    pass
