"""Results kept for all visitors and across restarts. One that is missing, outdated or damaged is simply absent."""

import io
import json
import pickle
import threading
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import is_dataclass
from hashlib import sha256
from importlib.metadata import version
from sqlite3 import Connection
from time import time
from typing import Any

from ...case import Case
from ...case.limits import MB
from ...code_version import BUILD, data_version
from ...files.loading import DATA_FOLDER
from ...language.i18n import Listed, Text
from ...scenario import Scenario
from . import limits
from .database import Database, StoreError
from .visitors import oldest_kept

_PACKAGE = __name__.rsplit(".", 3)[0]
_PLAIN = {"frozenset", "set", "range", "Counter", "dtype", "ndarray", "scalar", "_frombuffer", "_reconstruct"}
_PLAIN_MODULES = {"builtins", "collections", "numpy", "numpy._core.multiarray", "numpy._core.numeric"}
_HELD = "SELECT fingerprint FROM cases UNION SELECT fingerprint FROM shares UNION SELECT fingerprint FROM rooms"
_LARGEST_SHARE = 0.1  # of the whole allowance, for one result


class _Writer(pickle.Pickler):
    def persistent_id(self, value: object) -> str | None:
        return value.fingerprint if isinstance(value, Case) else None


class _Reader(pickle.Unpickler):
    """It builds only plain data, so that a store from elsewhere cannot run code."""

    def __init__(self, content: bytes, case: Case) -> None:
        super().__init__(io.BytesIO(content))
        self._cases = {case.fingerprint: case}

    def persistent_load(self, fingerprint: str) -> Case:
        return self._cases[fingerprint]

    def find_class(self, module: str, name: str) -> Any:
        if module in _PLAIN_MODULES and name in _PLAIN:
            return super().find_class(module, name)
        if module.startswith(f"{_PACKAGE}.") and not module.endswith("__main__") and "." not in name:
            found = super().find_class(module, name)
            if found in (Scenario, Text, Listed) or (isinstance(found, type) and is_dataclass(found)):
                return found
        raise pickle.UnpicklingError(name)


class Results:
    """`inputs` are all that a result depends on besides the case: strings, numbers and scenarios, in tuples.

    A case that `is_public` is no visitor's own, so its results stay when one is forgotten.
    """

    def __init__(self, database: Database, is_public: Callable[[Case], bool]) -> None:
        self._database, self._is_public = database, is_public
        self._version = (BUILD, data_version(DATA_FOLDER), version("highspy"))
        self._writer = ThreadPoolExecutor(1, "results")
        self._unwritten: dict[str, tuple[Case, object]] = {}
        self._lock = threading.Lock()

    def get(self, case: Case, inputs: object) -> Any:
        key = self._key(case, inputs)
        with self._lock:
            if key in self._unwritten:
                return self._unwritten[key][1]
        if not self._database.is_at_hand:
            return None
        try:
            with self._database.transaction(writes=False) as db:
                (content,) = db.execute("SELECT content FROM result_contents WHERE key = ?", (key,)).fetchone()
            stored_key, found = _Reader(zlib.decompress(content), case).load()  # zlib checks its own checksum
        except Exception:
            return None
        self._writer.submit(self._touch, key)
        return found if stored_key == key else None

    def put(self, case: Case, inputs: object, result: object) -> None:
        """In the background."""
        with self._lock:
            self._unwritten[key := self._key(case, inputs)] = (case, result)
        with suppress(RuntimeError):  # the server is stopping
            self._writer.submit(self._write, key)

    def flush(self) -> None:
        self._writer.submit(int).result()

    def _key(self, case: Case, inputs: object) -> str:
        facts = json.dumps([self._version, case.fingerprint, inputs], default=Scenario.model_dump)
        return sha256(facts.encode()).hexdigest()

    def _touch(self, key: str) -> None:
        with suppress(StoreError), self._database.transaction() as db:
            db.execute("UPDATE results SET used = ? WHERE key = ?", (time(), key))

    def _write(self, key: str) -> None:
        if (waiting := self._unwritten.get(key)) is None:
            return
        try:
            case, result = waiting
            _Writer(stream := io.BytesIO()).dump((key, result))
            content, owner = zlib.compress(stream.getvalue()), "" if self._is_public(case) else case.fingerprint
            if len(content) <= _LARGEST_SHARE * limits.MOST_RESULTS_MB * MB:
                with suppress(StoreError), self._database.transaction() as db:
                    db.execute("DELETE FROM results WHERE key = ?", (key,))
                    db.execute("INSERT INTO results VALUES (?, ?, ?, ?)", (key, owner, time(), len(content)))
                    db.execute("INSERT INTO result_contents VALUES (?, ?)", (key, content))
                    clear_out_results(db)
        finally:
            with self._lock:
                if self._unwritten.get(key) is waiting:
                    del self._unwritten[key]


def clear_out_results(db: Connection) -> None:
    """Deletes those of cases that no one keeps any more, those long unused, and the least used beyond the allowance."""
    db.execute(
        f"DELETE FROM results WHERE (fingerprint != '' AND fingerprint NOT IN ({_HELD})) OR used < ?", (oldest_kept(),)
    )
    db.execute(
        "DELETE FROM results WHERE key IN "
        "(SELECT key FROM (SELECT key, sum(size) OVER (ORDER BY used DESC) AS total FROM results) WHERE total > ?)",
        (limits.MOST_RESULTS_MB * MB,),
    )
