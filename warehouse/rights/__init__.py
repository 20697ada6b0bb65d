"""What a reader may see and do, and the published views cut down to that."""

from warehouse.rights.cutting import ABSENT
from warehouse.rights.grants import EVERYTHING, NotAllowedError, Rights

__all__ = ["ABSENT", "EVERYTHING", "NotAllowedError", "Rights"]
