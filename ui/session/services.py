"""What all the visitors of one server share."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from threading import Lock

from model import Case
from model.files.loading import bundled_case, bundled_names
from model.service.background import Studies
from model.service.cache import Cache
from model.service.launch import Launch
from model.service.planner import Planner
from model.service.rooms.rooms import Rooms
from model.service.rooms.scorer import Scorer
from model.service.session_start import launched_case
from model.service.store.database import home
from model.service.store.results import Results
from model.service.store.store import Store
from model.service.store.tabs import Tabs

_starting = Lock()


@dataclass(frozen=True)
class Stored:
    tabs: Tabs
    rooms: Rooms
    scorer: Scorer


@dataclass(frozen=True)
class Solvers:
    planner: Planner
    studies: Studies


def _is_public(case: Case) -> bool:
    return case == launched_case(Launch.current()) or any(bundled_case(name) == case for name in bundled_names())


@cache
def _store(folder: Path) -> Store:
    return Store(folder)


@cache
def _solvers() -> Solvers:
    results = Results(_store(home()).database, _is_public)
    planner = Planner(Cache(results))
    return Solvers(planner, Studies(planner.background_pool, results))


@cache
def _stored(folder: Path) -> Stored:
    store = _store(folder)
    rooms = Rooms(store.database)
    store.on_forgetting.append(rooms.refresh)
    return Stored(Tabs(store), rooms, Scorer(rooms, _solvers().planner))


def solvers() -> Solvers:
    with _starting:
        return _solvers()


def stored() -> Stored:
    with _starting:
        return _stored(home())
