"""Which code a stored board is of. Only that code can judge by it."""

import hashlib
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_FOLDERS = ("schemas", "solvers/model", "solvers/problems", "solvers/posting")


@cache
def release_stamp() -> bytes:
    sources = sorted(path for folder in _FOLDERS for path in (_ROOT / folder).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()
