"""The posts from which a right-sized team is built."""

from schemas.settings.base import Section


class SizingSettings(Section):
    pass
