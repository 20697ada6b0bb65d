"""What an hour costs."""

from schemas.settings.base import Section


class PaySettings(Section):
    pass
