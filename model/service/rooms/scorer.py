"""Working out each entry's figures, once, whether or not its sender or the board is still there."""

import logging
import threading
from collections.abc import Hashable

from ...formulation.plan import NoPlan, Result
from ...language.errors import InputError
from ...scenario import Scenario
from ..planner import Planner
from ..store.database import StoreError
from .room import Entry, Room, Round
from .rooms import Rooms

_POLL_SECONDS = 0.25
_RETRY_SECONDS = 5.0
_START = "start"

_log = logging.getLogger(__name__)


class Scorer:
    """It begins with the entries that a stopped server left waiting."""

    def __init__(self, rooms: Rooms, planner: Planner) -> None:
        self._rooms, self._planner = rooms, planner
        self._woken = threading.Event()
        self._asked: set[str] = set()
        threading.Thread(target=self._run, daemon=True).start()

    def wake(self) -> None:
        self._woken.set()

    def _run(self) -> None:
        while True:
            self._woken.clear()
            try:
                pause = _POLL_SECONDS if self._score_waiting() else None
            except StoreError:
                pause = _RETRY_SECONDS
            except Exception:
                _log.exception("An entry could not be worked out")
                pause = _RETRY_SECONDS
            self._woken.wait(pause)

    def _score_waiting(self) -> bool:
        """Whether any entry still waits for its solve."""
        if not self._rooms.database.file.exists():
            return False
        waiting = [
            (room, one, entry)
            for room in filter(None, map(self._rooms.room, self._rooms.waiting_codes()))
            for one in room.rounds
            for entry in one.entries
            if entry.figures is None
        ]
        # The oldest comes last, and so goes to the head of the workers' queue.
        unsolved = {entry.id for room, one, entry in reversed(waiting) if not self._score(room, one, entry)}
        for gone in self._asked - unsolved:
            self._planner.leave(gone)
            self._planner.leave((gone, _START))
        self._asked = unsolved
        return bool(unsolved)

    def _score(self, room: Room, one: Round, entry: Entry) -> bool:
        """The round's start is worked out beside it, under an asker of its own."""
        is_new = entry.id not in self._asked
        start = self._result(room, one.question.start, (entry.id, _START), is_new=False)
        result = self._result(room, one.scenario(entry.moves), entry.id, is_new)
        if result and start:
            self._rooms.record(room.code, entry.id, result, start)
        return bool(result and start)

    def _result(self, room: Room, scenario: Scenario, asker: Hashable, is_new: bool) -> Result | None:
        try:
            return self._planner.ask_first(room.case, scenario, asker, is_new)
        except InputError as error:
            return NoPlan(scenario, "infeasible", tuple(problem.message for problem in error.problems))
