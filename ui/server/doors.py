"""Letting the local network in, while a server that was started for this computer alone goes on running."""

import asyncio
import socket
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from typing import Any

import uvicorn
from starlette.types import ASGIApp

_CLOSING_SECONDS = 3


class _Door(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # they are the main server's


class Doors:
    """Each is one more listener for the same app, on one of this computer's addresses. None outlasts the server."""

    def __init__(self) -> None:
        self._serving: tuple[uvicorn.Config, asyncio.AbstractEventLoop] | None = None
        self._open: dict[str, tuple[_Door, Future[None]]] = {}
        self._lock = threading.Lock()

    def serve(self, app: ASGIApp, **options: Any) -> None:
        """On the server's own event loop, as it starts. No door is open yet."""
        config = uvicorn.Config(
            app,
            lifespan="off",
            log_config=None,
            proxy_headers=False,
            timeout_graceful_shutdown=_CLOSING_SECONDS,
            **options,
        )
        self._serving = config, asyncio.get_running_loop()

    @property
    def can_open(self) -> bool:
        return self._serving is not None

    @property
    def hosts(self) -> list[str]:
        return list(self._open)

    def open(self, hosts: Iterable[str], port: int) -> None:
        """An address that cannot be listened on is passed over."""
        with self._lock:
            for host in set(hosts) - self._open.keys():
                with suppress(OSError):
                    if self._serving:
                        config, loop = self._serving
                        listener, door = socket.create_server((host, port)), _Door(config)
                        self._open[host] = door, asyncio.run_coroutine_threadsafe(door.serve([listener]), loop)

    def close(self) -> None:
        """It ends the connections that came through them too. Not on the event loop, which it waits for."""
        with self._lock:
            closing, self._open = self._open.values(), {}
            for door, _ended in closing:
                door.should_exit = True
            wait([ended for _door, ended in closing], 2 * _CLOSING_SECONDS)


doors = Doors()
