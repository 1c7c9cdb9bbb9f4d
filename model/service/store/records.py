"""What goes into the store and comes out: cases in the case format, and scenarios as JSON."""

import json
import threading
from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import sha256
from typing import Any

from cachetools import LRUCache, cached

from ...case import Case
from ...case.limits import MB, MOST_UPLOAD_MB
from ...files.own_zips import read_own_zip
from ...files.writing import case_zip
from ...language.errors import InputError
from ...language.i18n import Text
from ...scenario import Scenario
from ..workspace import Origin, SavedScenario
from .database import StoreError

UNREADABLE = (InputError, ValueError, TypeError, KeyError)
_MOST_CACHED_BYTES = 20_000_000  # of zips, whose tables take some thirty times as much


@dataclass(frozen=True)
class Work:
    """All that is stored for a visitor, or as much of it as one tab knows."""

    language: str | None = None
    last_case: str | None = None  # a bundled name, or a fingerprint
    scenario: Scenario | None = None
    cases: dict[str, tuple[Case, Scenario]] = field(default_factory=dict)  # by fingerprint, the last used last
    kept: dict[str, tuple[str, SavedScenario]] = field(default_factory=dict)  # with its name, by a random id
    unreadable: int = 0  # cases and scenarios, which stay in the store
    left_levers: dict[str, Scenario] = field(default_factory=dict)  # of cases that are not their own, by fingerprint
    origins: dict[str, Origin] = field(default_factory=dict)  # of those that are


@lru_cache(maxsize=4)
def packed(case: Case) -> bytes | None:
    """The case as a zip, or None if that would not read back the same."""
    try:
        content = case_zip(case)
        return content if read_own_zip(content) == case else None
    except ValueError:
        return None


def zip_of(case: Case) -> bytes:
    if (content := packed(case)) is None:
        raise StoreError(Text("The case holds a character that cannot be stored, such as a control code."))
    if len(content) > MOST_UPLOAD_MB * MB:
        raise StoreError(Text("A case of over {most} MB as a zip cannot be kept.", most=MOST_UPLOAD_MB))
    return content


@cached(
    LRUCache(_MOST_CACHED_BYTES, getsizeof=lambda found: 200_000 + found[1]),
    lock=threading.Lock(),
    key=lambda content, _: sha256(content).digest(),
)
def unpacked(content: bytes, fingerprint: str) -> tuple[Case, int]:
    """The case and its size. It is read once for a whole class that opens one link."""
    return read_own_zip(content, fingerprint), len(content)


def as_json(scenario: Scenario | None) -> str | None:
    return None if scenario is None else json.dumps(scenario.model_dump())


def from_json(text: str) -> dict[str, Any]:
    return {**json.loads(text)}
