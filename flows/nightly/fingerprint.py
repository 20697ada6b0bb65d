"""What a hotel's plan depends on. While it stays the same, the hotel is not solved again."""

import hashlib
import json
from importlib.metadata import version

from flows.nightly.request import HotelJob
from schemas.inputs import HotelInputs


def fingerprint(job: HotelJob, inputs: HotelInputs) -> str:
    """Of contents, never of file dates. The rows read count too: which of two drops wins may go by date."""
    tables = [table for table in vars(inputs).values() if hasattr(table, "hash_rows")]
    parts = {
        "version": version("innshift"),
        "settings": job.hotel.model_dump(),
        "time_limit": float(job.time_limit),
        "files": sorted((file.name, file.sha256) for file in inputs.files),
        "rows": [table.hash_rows().sum() for table in tables],
    }
    return hashlib.sha256(json.dumps(parts, default=_as_text).encode()).hexdigest()


def _as_text(value: object) -> object:
    return sorted(map(str, value)) if isinstance(value, set | frozenset) else str(value)
