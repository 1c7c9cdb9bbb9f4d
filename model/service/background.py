"""Studies that go on while their visitors look at other things. Equal studies run once for all who ask."""

import logging
import threading
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from time import monotonic
from typing import Any, Generic, Protocol, TypeVar

from cachetools import LRUCache

from ..case import Case
from ..studies.runner import Runner, StoppedError
from .planner import LONG_SECONDS
from .store.results import Results
from .workers import WorkerPool

_MOST_KEPT = 24
_MOST_SECONDS = 600.0  # for one solve
_log = logging.getLogger(__name__)


class Step(Protocol):
    @property
    def progress(self) -> float: ...


T = TypeVar("T", bound=Step)


@dataclass(frozen=True)
class Request(Generic[T]):
    """`inputs` are all that the study depends on, besides the case. `steps` is also given the result so far, if any."""

    topic: str
    case: Case
    inputs: Hashable
    steps: Callable[[Runner, T | None], Iterator[T]]
    goes_on: bool = False  # from where it stopped, so that an unfinished result is worth keeping

    @property
    def key(self) -> Hashable:
        return self.topic, self.case.fingerprint, self.inputs


class Study(Generic[T]):
    def __init__(self, runner: Runner, latest: T | None = None, is_complete: bool = False) -> None:
        self.latest, self.is_complete = latest, is_complete
        self.is_running = False
        self.ran_out_of_time = False  # then it is shown, but not stored, and can be run again with more
        self.progress = float(is_complete)
        self.watchers: set[Hashable] = set()
        self._runner = runner
        self._started = self._stepped = monotonic()

    def start(self, request: Request[T], keep: Callable[[T, bool], None]) -> None:
        was_complete, self.is_complete, self.is_running, self.progress = self.is_complete, False, True, 0.0
        threading.Thread(target=self._run, args=(request, keep, was_complete), daemon=True).start()

    @property
    def seconds_left(self) -> float | None:
        return (self._stepped - self._started) * (1 / self.progress - 1) if self.progress else None

    @property
    def longer_time(self) -> float:
        """What each solve would get if it went on."""
        return min(_MOST_SECONDS, max(LONG_SECONDS, 2 * self._runner.seconds))

    def leave(self, watcher: Hashable) -> None:
        """It stops when its last watcher leaves."""
        self.watchers.discard(watcher)
        if not self.watchers:
            self._runner.stop.set()

    @property
    def has_failed(self) -> bool:
        return self._runner.has_failed.is_set()

    @property
    def is_alive(self) -> bool:
        return not self._runner.stop.is_set() if self.is_running else self.is_complete and not self.has_failed

    def _run(self, request: Request[T], keep: Callable[[T, bool], None], was_complete: bool) -> None:
        try:
            for step in request.steps(self._runner, self.latest):
                self.latest, self.progress, self._stepped = step, step.progress, monotonic()
                if request.goes_on:
                    keep(step, was_complete)
            self.ran_out_of_time = not request.goes_on and self._runner.ran_out_of_time.is_set()
            # A search with a time limit ends quietly when it is told to stop.
            self.is_complete = not (request.goes_on and self._runner.stop.is_set())
            if self.latest and self.is_complete and not (self.has_failed or self.ran_out_of_time):
                keep(self.latest, True)
        except StoppedError:
            pass
        except Exception:
            _log.exception("A study failed")
        self.is_running = False


class Studies:
    """With a store's `kept` results behind it, a finished study outlasts a restart."""

    def __init__(self, pool: WorkerPool, kept: Results | None = None) -> None:
        self._pool, self._kept = pool, kept
        self._known: LRUCache[Hashable, Study] = LRUCache(_MOST_KEPT)  # type: ignore[type-arg]
        self._running: list[Study[Any]] = []  # also those that have left the cache, which must still be stopped
        self._lock = threading.Lock()

    def is_finished(self, request: Request[T]) -> bool:
        with self._lock:
            study = self._study(request)
            return study.is_complete and study.is_alive and not study.ran_out_of_time

    def join(self, request: Request[T], watcher: Hashable, further: bool = False) -> Study[T]:
        """Starts it unless it is running or finished. With `further`, one that more time could better goes on."""
        with self._lock:
            study = self._study(request)
            wants_time = further and study.ran_out_of_time
            if not study.is_alive or wants_time or (further and request.goes_on and not study.is_running):
                runner = self._runner(study.longer_time if wants_time else None)
                so_far = study.latest if request.goes_on else None
                study = self._known[request.key] = Study(runner, so_far, study.is_complete)
                study.start(request, partial(self._keep, request))
                self._running = [other for other in (*self._running, study) if other.is_running]
            study.watchers.add(watcher)
            return study

    def leave(self, watcher: Hashable) -> None:
        with self._lock:
            for study in {*self._known.values(), *self._running}:
                study.leave(watcher)

    def _study(self, request: Request[T]) -> Study[T]:
        study: Study[T] | None = self._known.get(request.key)
        if study and study.is_alive:
            return study
        if self._kept and (found := self._kept.get(request.case, (request.topic, request.inputs))):
            study = self._known[request.key] = Study(self._runner(), *found)
        return study or Study(self._runner())

    def _runner(self, seconds: float | None = None) -> Runner:
        return Runner(self._pool, self._pool.size, seconds or LONG_SECONDS, workers=self._pool.size)

    def _keep(self, request: Request[T], latest: T, is_complete: bool) -> None:
        if self._kept:
            self._kept.put(request.case, (request.topic, request.inputs), (latest, is_complete))
