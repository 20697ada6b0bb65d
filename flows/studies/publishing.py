"""Publishing a backtest or a year's sizing."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from flows.printing import console
from flows.process.interrupts import last_chance_to_stop
from flows.workers.steps import Step, current_runner
from schemas.settings.portfolio import Settings
from warehouse.store import open_draft


def publish_studies(
    folder: Path, settings: Settings, studies: Mapping[str, Mapping[str, pl.DataFrame]]
) -> None:
    """Publishes `STUDY_TABLES` by hotel and name. A study is slow to redo, so it waits out a night's run."""
    with open_draft(folder, settings, wait_seconds=60 * settings.operations.deadline_minutes) as draft:
        for hotel_id, tables in studies.items():
            draft.add_studies(hotel_id, tables)
        last_chance_to_stop()
        for warning in current_runner.get()(Step("publish", "warehouse", lambda say: draft.publish())):
            console.warn(warning)
