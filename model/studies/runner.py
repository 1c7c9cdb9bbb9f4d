"""Running many tasks on any executor: local workers or a Dask cluster."""

import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from ..solving.budget import Budget

T = TypeVar("T")
_log = logging.getLogger(__name__)


_is_dropped: Callable[[], bool] = bool  # never, unless a worker says how to tell


def stop_tasks_when(is_dropped: Callable[[], bool]) -> None:
    """For a worker process, which alone knows whether its task is still wanted."""
    global _is_dropped
    _is_dropped = is_dropped


def task_budget(seconds: float) -> Budget:
    return Budget.of(seconds, _is_dropped)


class StoppedError(Exception):
    """The study is no longer wanted."""


@dataclass(frozen=True)
class Runner:
    executor: Executor
    width: int  # tasks in flight at once, so that memory stays level and other studies get their turn
    seconds: float  # for each solve
    stop: threading.Event = field(default_factory=threading.Event)
    workers: int = 1  # tasks that run at once
    has_failed: threading.Event = field(default_factory=threading.Event)  # then the study is not worth keeping
    ran_out_of_time: threading.Event = field(default_factory=threading.Event)  # in some solve, so it is not finished

    def each(
        self, task: Callable[..., T], calls: Iterable[tuple[Any, ...]], within: Budget | None = None
    ) -> Iterator[tuple[int, T | None]]:
        """Each call's position and result as it comes, with None for one that failed. Late ones are dropped."""
        waiting = enumerate(calls)
        running: dict[Future[T], int] = {}
        ended: SimpleQueue[Future[T]] = SimpleQueue()
        try:
            while not self.stop.is_set():
                if within and not within.seconds_left and ended.empty():
                    return
                for at, arguments in islice(waiting, self.width - len(running)):
                    future = self.executor.submit(task, *arguments)
                    running[future] = at
                    future.add_done_callback(ended.put)
                if not running:
                    return
                try:
                    future = ended.get(timeout=0.1)
                except Empty:
                    continue
                yield running.pop(future), self._result(future)
            raise StoppedError
        finally:
            for future in running:
                future.cancel()

    def _result(self, future: "Future[T]") -> T | None:
        try:
            result = future.result()
        except Exception as error:
            _log.warning("A solve failed: %r", error)
            self.has_failed.set()
            return None
        found = result if isinstance(result, list) else [result]
        if any(getattr(one, "status", None) in ("feasible", "unknown") for one in found):
            self.ran_out_of_time.set()
        return result
