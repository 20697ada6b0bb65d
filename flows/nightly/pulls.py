"""A night's pulls. All begin at once, each as a step of its own, and a hotel waits only for its own."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path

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
        self._network, self._runner, self._action = network(), runner, action
        self._retries = settings.operations.retries if retries is None else retries
        self._pulls: list[Future[Pulled]] = []
        self._awaited: dict[str, list[Future[Pulled]]] = {hotel_id: [] for hotel_id in hotel_ids}
        for source in sources_of(folder, settings, hotel_ids):
            self._pulls.append(future := Future[Pulled]())
            for hotel_id in filter(self._awaited.__contains__, source.hotels):
                self._awaited[hotel_id].append(future)
            visit = Visit(source, self._network, most_seconds)
            # A daemon, so that Ctrl-C does not wait for a silent server. Every file is written whole.
            threading.Thread(target=self._conduct, args=(visit, future), name="pull", daemon=True).start()

    def stop(self) -> None:
        self._network.stopping.set()

    def results(self) -> Iterator[Pulled]:
        return (future.result() for future in self._pulls)

    def have_ended(self, hotel_id: str) -> bool:
        return all(future.done() for future in self._awaited.get(hotel_id, ()))

    def faults(self, hotel_id: str) -> tuple[DataIssue, ...]:
        """Of the hotel's pulls that have ended."""
        ended = (future for future in self._awaited.get(hotel_id, ()) if future.done())
        return tuple(filter(None, (future.result().fault for future in ended)))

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
