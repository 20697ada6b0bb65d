"""A night's pulls. All begin at once, each as a step of its own, and a hotel waits only for its own."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from pathlib import Path

from flows.nightly.request import Unit
from flows.process.proxies import proxy_for
from flows.workers import PassingFaultError
from flows.workers.steps import Runner, Say, Step
from schemas.errors import DataIssue, InnshiftError
from schemas.settings.portfolio import Settings
from warehouse.sources.pull import consequence, pull
from warehouse.sources.source import Source, sources_of
from warehouse.sources.visit import Network, PassingSourceError, Visit


@dataclass(frozen=True)
class Pulled:
    source: Source
    news: str = ""
    fault: DataIssue | None = None

    @property
    def subject(self) -> str:
        return _subject(self.source)


def _subject(source: Source) -> str:
    return f"{source.hotel_id or 'group'}: {source.label}"


def network() -> Network:
    return Network(proxy_for)


class Pulls:
    """Begins to pull the group's sources, and those of these hotels."""

    def __init__(
        self,
        folder: Path,
        settings: Settings,
        hotel_ids: Sequence[str],
        runner: Runner,
        *,
        action: Callable[[Visit], str] = pull,
        retries: int | None = None,
        most_seconds: float = float("inf"),
    ) -> None:
        self._network, self._hotel_ids, self._runner, self._action = network(), hotel_ids, runner, action
        self._retries = settings.operations.retries if retries is None else retries
        self._pulls: list[tuple[Source, Future[Pulled]]] = []
        for source in sources_of(folder, settings, hotel_ids):
            self._pulls.append((source, future := Future[Pulled]()))
            visit = Visit(source, self._network, most_seconds)
            # A daemon, so that Ctrl-C does not wait for a silent server. Every file is written whole.
            threading.Thread(target=self._conduct, args=(visit, future), name="pull", daemon=True).start()

    def stop(self) -> None:
        self._network.stopping.set()

    def results(self) -> Iterator[Pulled]:
        return (future.result() for _, future in self._pulls)

    def faults(self, hotel_id: str) -> tuple[DataIssue, ...]:
        return tuple(filter(None, (future.result().fault for future in self._awaited_by(hotel_id))))

    def as_ready(self, units: Sequence[Unit]) -> Iterator[Unit]:
        """Each unit, as soon as the pulls of its hotels have ended."""
        waiting = [
            (unit, [each for job in unit.jobs for each in self._awaited_by(job.hotel_id)]) for unit in units
        ]
        while waiting:
            running = {future for _, future in self._pulls if not future.done()}
            yield from (unit for unit, own in waiting if running.isdisjoint(own))
            if waiting := [(unit, own) for unit, own in waiting if not running.isdisjoint(own)]:
                wait(running, return_when=FIRST_COMPLETED)

    def _awaited_by(self, hotel_id: str) -> list[Future[Pulled]]:
        is_pulled = hotel_id in self._hotel_ids
        return [future for source, future in self._pulls if is_pulled and hotel_id in source.hotels]

    def _conduct(self, visit: Visit, future: Future[Pulled]) -> None:
        def attempt(say: Say) -> str:
            try:
                news = self._action(visit)
            except PassingSourceError as fault:
                raise PassingFaultError(str(fault)) from None
            say(news)
            return news

        try:
            news = self._runner(Step("pull", _subject(visit.source), attempt, self._retries))
            future.set_result(Pulled(visit.source, news))
        except (InnshiftError, PassingFaultError, OSError) as error:
            future.set_result(Pulled(visit.source, fault=consequence(visit, str(error))))
        except BaseException as error:
            future.set_exception(error)
