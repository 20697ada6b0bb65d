"""How to read files whose layout is not recognised."""

from schemas.settings.base import Section


class FilesSettings(Section):
    pass
