"""Studies that go on while their visitors look at other things. Equal studies run once for all who ask."""

import logging
import threading
from collections.abc import Callable, Hashable, Iterator
from time import monotonic
from typing import Any, Generic, Protocol, TypeVar

from cachetools import LRUCache

from ..studies.runner import Runner, StoppedError
from .planner import LONG_SECONDS
from .workers import WorkerPool

_MOST_KEPT = 24
_log = logging.getLogger(__name__)


class Step(Protocol):
    @property
    def progress(self) -> float: ...


T = TypeVar("T", bound=Step)
Steps = Callable[[Runner], Iterator[T]]


class Study(Generic[T]):
    def __init__(self, steps: Steps[T], runner: Runner) -> None:
        self.latest: T | None = None
        self.is_running = True
        self.is_complete = False
        self.watchers: set[Hashable] = set()
        self._runner = runner
        self._started = self._stepped = monotonic()
        threading.Thread(target=self._run, args=(steps,), daemon=True).start()

    @property
    def progress(self) -> float:
        return self.latest.progress if self.latest else 0.0

    @property
    def seconds_left(self) -> float | None:
        return (self._stepped - self._started) * (1 / self.progress - 1) if self.progress else None

    def leave(self, watcher: Hashable) -> None:
        """It stops when its last watcher leaves."""
        self.watchers.discard(watcher)
        if not self.watchers:
            self._runner.stop.set()

    @property
    def is_alive(self) -> bool:
        return self.is_complete or (self.is_running and not self._runner.stop.is_set())

    def _run(self, steps: Steps[T]) -> None:
        try:
            for step in steps(self._runner):
                self.latest, self._stepped = step, monotonic()
            self.is_complete = True
        except StoppedError:
            pass
        except Exception:
            _log.exception("A study failed")
        self.is_running = False


class Studies:
    def __init__(self, pool: WorkerPool) -> None:
        self._pool = pool
        self._known: LRUCache[Hashable, Study] = LRUCache(_MOST_KEPT)  # type: ignore[type-arg]
        self._running: list[Study[Any]] = []  # also those that have left the cache, which must still be stopped
        self._lock = threading.Lock()

    def join(self, key: Hashable, watcher: Hashable, steps: Steps[T], afresh: bool = False) -> Study[T]:
        with self._lock:
            study: Study[T] | None = self._known.get(key)
            if study is None or not study.is_alive or (afresh and study.is_complete):
                runner = Runner(self._pool, self._pool.size, LONG_SECONDS, workers=self._pool.size)
                study = self._known[key] = Study(steps, runner)
                self._running = [other for other in (*self._running, study) if other.is_running]
            study.watchers.add(watcher)
            return study

    def leave(self, watcher: Hashable) -> None:
        with self._lock:
            for study in {*self._known.values(), *self._running}:
                study.leave(watcher)
