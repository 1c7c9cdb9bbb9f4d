"""Keeping each open tab's workspace in the store, without making its sliders wait."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from uuid import uuid4
from weakref import WeakSet

from ...case import Case
from ...language.i18n import Text
from ...scenario import Scenario
from ..workspace import SavedScenario, Workspace
from .database import BUSY, StoreError
from .records import Work
from .store import Store

NO_COOKIE = Text(
    "No cookie reached the server. Allow cookies for this address, and reload. If that does not help, a proxy or the "
    "host is dropping them."
)


class Tabs:
    """All the tabs of one server."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.writer = ThreadPoolExecutor(1, "store")  # it finishes its writes when the server is stopped
        self._tabs: WeakSet[Tab] = WeakSet()
        self._lock = threading.Lock()

    def open(self, key: str | None) -> "Tab":
        for other in self.of(key):  # a reload must find the last move
            other.write()
        tab = Tab(self, key)
        with self._lock:
            self._tabs.add(tab)
        return tab

    def of(self, key: str | None) -> list["Tab"]:
        with self._lock:
            return [tab for tab in self._tabs if key and tab.key == key]


class Tab:
    """It never raises for want of a store: `trouble` says why it is not saving."""

    def __init__(self, tabs: Tabs, key: str | None) -> None:
        self.key = key
        self.trouble: Text | None = None if key else NO_COOKIE
        self.is_connected = True
        self.is_forgotten = False
        self.found = Work()  # what the store held when the tab opened
        self._tabs, self._store = tabs, tabs.store
        self._writing = threading.Lock()
        self.is_waiting = False  # for another program to let go of the store, so that it can load
        self.is_unread = bool(key)  # until the store has given what it holds
        self._saved = self._wanted = self.found
        self._rows: dict[str, tuple[str, tuple[str, SavedScenario]]] = {}  # by the name that the workspace knows
        self.load()

    def load(self) -> bool:
        """Whether there is now something new to show: the stored work, or that the wait for it is over."""
        was_waiting = self.is_waiting
        if self.key:
            try:
                self.found = self._saved = self._wanted = self._store.load(self.key)
                self.is_unread, self.trouble = False, None
                self._store.note_visit(self.key)
            except StoreError as error:
                self.trouble = error.reason
            self.is_waiting = self.is_unread and self.trouble is BUSY
        return not self.is_unread or (was_waiting and not self.is_waiting)

    def restore(self, workspace: Workspace) -> None:
        """Give a new workspace the visitor's cases and kept scenarios."""
        workspace.own_cases = dict(self.found.cases.values()) | workspace.own_cases
        workspace.left_levers = self.found.left_levers | workspace.left_levers
        workspace.origins = self.found.origins | workspace.origins
        for row, kept in self.found.kept.items():
            self._rows[workspace.take_back(*kept)] = row, kept

    def take_as_saved(self, workspace: Workspace, but_language: bool = False) -> None:
        """So that one who only looks changes nothing in the store."""
        work = self._work(workspace)
        self._saved = self._wanted = replace(work, language=self.found.language) if but_language else work

    def save(self, workspace: Workspace) -> None:
        """A case or a kept scenario is on disk when this returns. A moved lever follows in the background."""
        last, self._wanted = self._wanted, self._work(workspace)
        has_grown = (last.cases.keys(), last.kept.keys()) != (self._wanted.cases.keys(), self._wanted.kept.keys())
        if has_grown or self.trouble:  # so that the page can tell whether the trouble is over
            self.write()
        elif last != self._wanted:
            self._tabs.writer.submit(self.write)

    def write(self) -> None:
        with self._writing:
            before, after = self._saved, self._wanted
            if not self.key or self.is_forgotten or self.is_waiting:
                return
            if before == after and (self.is_unread or not self.trouble):
                return
            # A case that this tab has edited or removed stays while another shows it.
            shown = {tab._wanted.last_case for tab in self._tabs.of(self.key) if tab.is_connected}
            cases = {name: own for name, own in before.cases.items() if name in after.cases or name not in shown}
            try:
                if before == after:
                    self._store.note_visit(self.key)
                else:
                    self._store.save(self.key, replace(before, cases=cases), after)
            except StoreError as error:
                self.trouble = error.reason
            else:
                self._saved, self.trouble = after, None

    def share(self, case: Case, scenario: Scenario) -> str:
        """Raises StoreError."""
        if not self.key:
            raise StoreError(NO_COOKIE)
        with self._writing:
            if self.is_forgotten:
                raise StoreError(Text("Your data was forgotten in another tab."))
            return self._store.share(self.key, case, scenario)

    def forget(self) -> None:
        """For all the visitor's tabs, or one would save it again. Raises StoreError, and then nothing is forgotten."""
        tabs = {self, *self._tabs.of(self.key)}
        for tab in tabs:
            with tab._writing:
                tab.is_forgotten = True
        try:
            if self.key:
                self._store.forget(self.key)
        except StoreError:
            for tab in tabs:
                tab.is_forgotten = False
            raise

    def _work(self, workspace: Workspace) -> Work:
        case = workspace.case
        self._rows = {name: self._rows.get(name) or (uuid4().hex, (name, one)) for name, one in workspace.saved.items()}
        cases = {own.fingerprint: (own, workspace.scenario_of(own)) for own in workspace.own_cases}
        last_case = workspace.bundled_name or case.fingerprint
        levers = workspace.left_levers | ({} if workspace.is_on_own_case else {case.fingerprint: workspace.scenario})
        kept, origins = dict(self._rows.values()), dict(workspace.origins)
        return Work(workspace.language, last_case, workspace.scenario, cases, kept, 0, levers, origins)
