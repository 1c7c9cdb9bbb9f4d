"""What goes into the store and comes out: cases in the case format, and scenarios as JSON."""

import json
import threading
from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import sha256
from typing import Any

from cachetools import LRUCache, cached

from ...case import Case
from ...files.assembly import assemble
from ...files.bundle import read_uploads
from ...files.writing import case_zip
from ...scenario import Scenario

_MOST_CACHED_ROWS = 1_000_000


@dataclass(frozen=True)
class Kept:
    """With the currency that it was made in, since another tab may show a case in another."""

    name: str
    scenario: Scenario
    currency: str
    exchange_rate: float | None


@dataclass(frozen=True)
class Work:
    """All that is stored for a visitor, or as much of it as one tab knows."""

    language: str | None = None
    last_case: str | None = None  # a bundled name, or a fingerprint
    scenario: Scenario | None = None
    cases: dict[str, tuple[Case, Scenario]] = field(default_factory=dict)  # by fingerprint, the last used last
    kept: dict[str, Kept] = field(default_factory=dict)  # by a random id, since two tabs may choose one name
    unreadable: int = 0  # cases and scenarios, which stay in the store


@lru_cache(maxsize=4)
def packed(case: Case) -> bytes:
    return case_zip(case)


@cached(
    LRUCache(_MOST_CACHED_ROWS, getsizeof=lambda case: 10_000 + sum(map(len, case.tables.values()))),
    key=lambda content: sha256(content).digest(),
    lock=threading.Lock(),
)
def unpacked(content: bytes) -> Case:
    """Read once for a whole class that opens one link."""
    return assemble(read_uploads([("case.zip", content)]))


def as_json(scenario: Scenario | None) -> str | None:
    return None if scenario is None else json.dumps(scenario.model_dump())


def from_json(text: str) -> dict[str, Any]:
    return {**json.loads(text)}
