"""Worker processes that take turns among their users, can be told to stop, and are replaced if they die."""

import gc
import os
import signal
import threading
from collections import OrderedDict, deque
from collections.abc import Callable, Hashable
from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from typing import Any

import psutil
from loky.backend import get_context

from ..solving.solve import import_pyomo
from ..studies.runner import stop_tasks_when

_ATTEMPTS = 3
_IDLE_SECONDS = 120
_IDLE_FROM = 10  # the niceness from which Windows runs a worker only when nothing else wants the core
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

_parent: Connection | None = None  # set in a worker


class WorkerDiedError(RuntimeError):
    pass


def is_dropped() -> bool:
    """In a worker: whether the running task is no longer wanted. A parent that has gone wants nothing."""
    try:
        return _parent is not None and _parent.poll()
    except OSError:
        return True


class _Pyomo:
    """Unpickling it imports Pyomo before the worker starts. Otherwise a killed worker leaks Pyomo's locks."""

    def __reduce__(self) -> tuple[Callable[[], None], tuple[()]]:
        return import_pyomo, ()


def lower_priority(niceness: int) -> None:
    """Windows has only two classes below the usual one."""
    if hasattr(os, "nice"):
        os.nice(niceness)
    elif niceness:
        name = "IDLE_PRIORITY_CLASS" if niceness >= _IDLE_FROM else "BELOW_NORMAL_PRIORITY_CLASS"
        with suppress(psutil.Error):
            psutil.Process().nice(getattr(psutil, name))


def _serve(parent: Connection, niceness: int, _pyomo: None) -> None:
    global _parent
    _parent = parent
    gc.freeze()  # what is imported stays, so the collector need not go through it during solves
    stop_tasks_when(is_dropped)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    lower_priority(niceness)
    with suppress(EOFError, OSError):
        while True:
            if (call := parent.recv()) is None:  # the request to stop, already obeyed
                continue
            function, args, kwargs = call
            reply: tuple[Any, Exception | None]
            try:
                reply = (function(*args, **kwargs), None)
            except Exception as error:
                reply = (None, error)
            parent.send(reply)
            del call, args, kwargs, reply
            gc.collect()  # arrays are few objects and much memory, so the collector would wait too long by itself


@dataclass
class _Task:
    call: tuple[Callable[..., Any], tuple[Any, ...], dict[str, Any]]
    future: "Future[Any]" = field(default_factory=Future)


class _Worker:
    def __init__(self, niceness: int) -> None:
        # loky starts a clean interpreter on every system, without running the main script again.
        context = get_context("loky")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, niceness, _Pyomo()), daemon=True, env=_ONE_THREAD)
        self.process.start()
        theirs.close()

    def run(self, task: _Task) -> tuple[Any, Exception | None]:
        self.pipe.send(task.call)
        while not self.pipe.poll(0.02):
            if task.future.cancelled():
                self.pipe.send(None)
                break
        value, error = self.pipe.recv()
        return value, error

    def close(self) -> None:
        self.process.terminate()
        self.process.join()
        self.pipe.close()


class WorkerPool(Executor):
    """Cancelling a future stops its task even while it runs. Workers start when needed and leave when idle."""

    def __init__(self, workers: int, *, niceness: int = 0, stay: bool = False) -> None:
        self.size = workers
        self._niceness = niceness
        self._idle_seconds = None if stay else _IDLE_SECONDS
        self._queues: OrderedDict[Hashable, deque[_Task]] = OrderedDict()
        self._running: list[_Task] = []
        self._changed = threading.Condition()
        self._is_closed = False
        self._threads = [threading.Thread(target=self._tend, daemon=True) for _ in range(workers)]
        for thread in self._threads:
            thread.start()

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> "Future[Any]":
        return self.submit_for(None, function, *args, **kwargs)

    def submit_for(self, user: Hashable, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> "Future[Any]":
        task = _Task((function, args, kwargs))
        with self._changed:
            if self._is_closed:
                raise RuntimeError("The pool is shut down")
            self._queues.setdefault(user, deque()).append(task)
            self._changed.notify()
        return task.future

    def hurry(self, user: Hashable) -> None:
        """This user's turn comes next."""
        with self._changed, suppress(KeyError):
            self._queues.move_to_end(user, last=False)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._changed:
            self._is_closed = True
            tasks = [*self._running, *(task for queue in self._queues.values() for task in queue)]
            self._changed.notify_all()
        for task in tasks if cancel_futures else []:
            task.future.cancel()
        for thread in self._threads if wait else []:
            thread.join()

    def _next_task(self) -> _Task | None:
        """The oldest task of the user who has waited longest for a turn."""
        with self._changed:
            self._changed.wait_for(lambda: self._queues or self._is_closed, self._idle_seconds)
            if not self._queues:
                return None
            user, queue = self._queues.popitem(last=False)
            self._running.append(queue.popleft())
            if queue:
                self._queues[user] = queue
            return self._running[-1]

    def _tend(self) -> None:
        worker: _Worker | None = None
        while (task := self._next_task()) or not self._is_closed:
            if task:
                worker = self._complete(task, worker)
                with self._changed:
                    self._running = [other for other in self._running if other is not task]
            elif worker:
                worker.close()
                worker = None
        if worker:
            worker.close()

    def _complete(self, task: _Task, worker: _Worker | None) -> _Worker | None:
        value, error = None, None
        for _ in range(_ATTEMPTS):
            if task.future.cancelled():
                break
            try:
                worker = worker or _Worker(self._niceness)
                value, error = worker.run(task)
                break
            except (EOFError, OSError):
                if worker:
                    worker.close()
                worker, error = None, WorkerDiedError("A worker process died")
            except Exception as unsendable:
                error = unsendable
                break
        # A future stays pending while its task runs, because only a pending future can be cancelled.
        if task.future.set_running_or_notify_cancel():
            if error:
                task.future.set_exception(error)
            else:
                task.future.set_result(value)
        return worker
