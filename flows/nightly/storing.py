"""Stores the night's hotels in the draft, many at a time."""

from collections.abc import Callable, Sequence

import polars as pl

from flows.nightly.outcome import HotelOutcome
from flows.nightly.unit_night import Planned, failed
from flows.printing import console
from flows.process.memory import return_freed_memory
from flows.workers.steps import Step, current_runner
from warehouse.store import Draft, Entry, WarehouseError

# A batch is stored once it has this many hotels with rows, or this many bytes of them.
_MOST_HOTELS, _MOST_BYTES = 10, 15_000_000


class Batches:
    """Keeps of each stored hotel only its outcome, and the proposed days that it has written over."""

    def __init__(
        self, draft: Draft, bar: console.Progress, on_stored: Callable[[HotelOutcome], None] | None
    ) -> None:
        self._draft, self._bar, self._on_stored = draft, bar, on_stored
        self._batch: list[Planned] = []
        self._sizes: list[int] = []
        self.outcomes: dict[str, HotelOutcome] = {}
        self.overruled: dict[str, pl.DataFrame] = {}

    def add(self, planned: Planned) -> None:
        run = planned.entry.run
        self._bar.advance(f"{run.hotel_id}: {'failed' if run.error else 'planned'}")
        self._batch.append(planned)
        self._sizes += filter(None, [planned.entry.changes.size_bytes])
        if len(self._sizes) >= _MOST_HOTELS or sum(self._sizes) >= _MOST_BYTES:
            self.store()
        if planned.entry.changes.added:
            return_freed_memory()

    def store(self) -> None:
        if self._batch:
            subject = console.count(len(self._batch), "hotel")
            current_runner.get()(Step("store", subject, lambda say: self._store(self._batch)))
            self._batch, self._sizes = [], []

    def _store(self, batch: Sequence[Planned]) -> None:
        """A batch that fails is halved, until the hotel at fault fails alone."""
        try:
            self._draft.store([each.entry for each in batch])
        except WarehouseError:
            raise
        except Exception as error:
            if len(batch) > 1:
                self._store(batch[: len(batch) // 2])
                return self._store(batch[len(batch) // 2 :])
            batch = [Planned(Entry(failed(batch[0].entry.run, error)))]
            self._draft.store([batch[0].entry])
        for each in batch:
            run = each.entry.run
            outcome = HotelOutcome(
                run.hotel_id, run.as_of, run.error, run.issues, each.entry.is_unchanged, each.was_cut_short
            )
            self.outcomes[run.hotel_id] = outcome
            if run.error is None and each.overruled is not None and each.overruled.height:
                self.overruled[run.hotel_id] = each.overruled
            if self._on_stored:
                self._on_stored(outcome)
        return None
