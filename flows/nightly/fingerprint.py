"""What a hotel's plan depends on. While it stays the same, the hotel is not solved again."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from importlib.metadata import version

from flows.nightly.request import HotelJob
from schemas.errors import DataIssue
from schemas.inputs import HotelInputs
from schemas.results.night import HotelResult
from schemas.settings.pools import PoolSettings
from solvers.posting.release import release_stamp


def fingerprint(job: HotelJob, inputs: HotelInputs, source_faults: Sequence[DataIssue] = ()) -> str:
    """A digest of all that a hotel's plan depends on.

    Of contents, never of file dates. The rows read count too: which of two drops wins may go by date.
    """
    tables = [table for table in vars(inputs).values() if hasattr(table, "hash_rows")]
    parts = {
        "version": version("innshift"),
        "boards": release_stamp().hex(),
        "time_zone_rules": version("tzdata"),
        "settings": job.hotel.model_dump(),
        # A standard that is set to its default outranks the hotel's own pace.
        "standards_set": [
            each.standards.model_dump(exclude_unset=True)
            for each in (job.hotel, job.hotel.with_real_standards())
        ],
        "time_limit": float(job.time_limit),
        "files": sorted((file.name, file.sha256) for file in inputs.files),
        "source_faults": source_faults,  # they are stored with the plan
        "rows": [table.hash_rows().sum() for table in tables],
    }
    return hashlib.sha256(json.dumps(parts, default=_as_text).encode()).hexdigest()


def pool_fingerprint(name: str, pool: PoolSettings, fingerprints: Mapping[str, str | None]) -> str:
    """Each hotel of a pool depends on all that could be read, whose own fingerprints these are."""
    return hashlib.sha256(json.dumps([name, pool.model_dump(), fingerprints]).encode()).hexdigest()


def was_starved(result: HotelResult, time_limit: float, seconds_left: float) -> bool:
    """Whether the deadline may have made the plan worse. Such a plan must not stand for a later run.

    With enough time left over for every solve to take its whole limit, the deadline shortened none.
    """
    statuses = list(result.tables["solves"]["status"]) if "solves" in result.tables else []
    is_proven = all(status == "optimal" for status in statuses)
    return seconds_left <= 0 or (seconds_left < len(statuses) * time_limit and not is_proven)


def _as_text(value: object) -> object:
    return sorted(map(str, value)) if isinstance(value, set | frozenset) else str(value)
