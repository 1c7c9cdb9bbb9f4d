"""While no visitor waits for anything, working out the default findings of the open case's other pages."""

import logging
import os
import threading
from collections.abc import Hashable, Iterator
from contextlib import suppress
from time import monotonic, sleep
from typing import Any

from ..case import Case
from ..formulation.network import build_network
from ..language.errors import InputError
from ..solving.strategy import is_quick_to_prove
from ..studies.policy import DEFAULT_TARGET
from . import page_studies
from .background import Request, Studies
from .planner import Planner

OFF_VARIABLE = "PVLOOP_NO_PREPARING"
QUIET_SECONDS = 3.0  # since any page last ran
_POLL_SECONDS = 0.05

_log = logging.getLogger(__name__)


class Preparer:
    def __init__(self, planner: Planner, studies: Studies) -> None:
        self._planner, self._studies = planner, studies
        self._open: dict[Hashable, Case] = {}  # by visitor
        self._done: set[str] = set()
        self._last_run = monotonic()
        self._woken = threading.Event()
        if not os.environ.get(OFF_VARIABLE):
            threading.Thread(target=self._run, daemon=True).start()

    def note(self, visitor: Hashable, case: Case | None) -> None:
        """A page has run for this visitor. With no case, they need nothing prepared."""
        self._last_run = monotonic()
        if case is None:
            self._open.pop(visitor, None)
        else:
            self._open[visitor] = case
        self._woken.set()

    def _run(self) -> None:
        while True:
            self._woken.clear()
            case = next((case for case in list(self._open.values()) if case.fingerprint not in self._done), None)
            if case is None:
                self._woken.wait()
            elif not self._is_idle() or monotonic() < self._last_run + QUIET_SECONDS:
                sleep(10 * _POLL_SECONDS)
            else:
                try:
                    is_done = all(map(self._prepare, self._requests(case)))
                except Exception:
                    _log.exception("A case's pages could not be prepared")
                    is_done = True
                self._done |= {case.fingerprint} if is_done else set()

    def _requests(self, case: Case) -> Iterator[Request[Any]]:
        scenario, cache = case.default_scenario, self._planner.cache
        yield page_studies.policy_request(case, scenario, DEFAULT_TARGET)
        with suppress(InputError):  # the page says why there is no build-out
            if not case.forecast_obstacle:
                yield page_studies.build_out_request(page_studies.horizon_for(case, scenario), cache)
        if is_quick_to_prove(build_network(case, scenario)):
            yield page_studies.frontier_request(case, scenario, cache)
            yield page_studies.tornado_request(case, scenario)

    def _is_idle(self) -> bool:
        return not self._planner.is_busy and not self._studies.is_watched_by_others(self)

    def _prepare(self, request: Request[Any]) -> bool:
        """False if it gave way first. A visitor who has joined the study keeps it running."""
        study = self._studies.join(request, self)
        while study.is_running and self._is_idle() and request.case in list(self._open.values()):
            sleep(_POLL_SECONDS)
        has_ended = not study.is_running
        study.leave(self)
        return has_ended
