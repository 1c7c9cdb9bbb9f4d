"""A visitor's workspace, with the passing state of the pages. Widgets only mirror it, so it outlasts a page."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import wraps
from time import time
from typing import Any, ParamSpec
from uuid import uuid4

import pandas as pd
import streamlit as st

from model import Case, InputError, Scenario
from model.case.schema import TABLES
from model.files.editing.currency import local_currency
from model.files.links import OF_WAITING, Link, apply_leniently, link_query, read_link
from model.files.loading import DEFAULT_CASE, bundled_case
from model.files.uploads import Files
from model.formulation.unused import Question
from model.language.errors import Problem
from model.language.i18n import LANGUAGES, Listed, Text, speaking
from model.scenario import as_text
from model.service.import_draft import ImportDraft
from model.service.launch import Launch
from model.service.names import one_line
from model.service.rooms.rooms import as_code
from model.service.session_start import arrive
from model.service.store.tabs import Tab
from model.service.store.visitors import is_key
from model.service.workspace import Origin, SavedScenario, Workspace
from model.studies.policy import DEFAULT_TARGET
from ui.server.cookie import COOKIE
from ui.session.services import stored

P = ParamSpec("P")
_LONGEST_FILE_NAME = 100


@dataclass(frozen=True, eq=False)
class Draft:
    """An edit that is not yet applied. It shows on whichever case has the table that it began from."""

    name: str
    began_from: pd.DataFrame
    rows: pd.DataFrame


@dataclass
class DataEntry:
    """What is under way on the Data page."""

    upload_problems: list[Problem] = field(default_factory=list)
    upload_warnings: list[object] = field(default_factory=list)
    table: str = "zones"  # the one in the editor
    drafts: list[Draft] = field(default_factory=list)
    awaiting_sites: tuple[Files, int, str, float | None] | None = None  # files, count of zones, currency and rate
    importing: ImportDraft | None = None
    last_import: ImportDraft | None = None

    def drafts_on(self, case: Case) -> dict[str, Draft]:
        return {draft.name: draft for draft in self.drafts if draft.began_from.equals(case.tables[draft.name])}

    def drop_draft(self, case: Case, name: str) -> None:
        if draft := self.drafts_on(case).get(name):
            self.drafts.remove(draft)


@dataclass
class Visit:
    workspace: Workspace
    tab: Tab
    link: Link  # that it came by
    id: str = field(default_factory=lambda: uuid4().hex)
    link_problems: list[object] = field(default_factory=list)
    notices: list[object] = field(default_factory=list)  # for the top of the page
    messages: dict[str, list[object]] = field(default_factory=dict)  # for other places, by the place's name
    on_screen: dict[str, list[object]] = field(default_factory=dict)  # those of both that were shown, until an action
    removed: tuple[str, SavedScenario] | None = None  # the last, which can be brought back
    displaced: Case | None = None  # the visitor's own, when a link or the command opened another
    news_of_store: Text | None = None
    shared: dict[tuple[Case, Scenario], str] = field(default_factory=dict)  # the ids of the links made here
    target: float = DEFAULT_TARGET  # of the Policy page
    over_years: Question = "scheme"  # or "build-out"
    picked_site: str | None = None
    compared: list[str] | None = None  # None until the visitor chooses
    news: Text | None = None  # of the last edit or upload
    room: str | None = None  # the code of the one that the Room page shows
    entry: DataEntry = field(default_factory=DataEntry)

    @property
    def case(self) -> Case:
        return self.workspace.case

    @property
    def scenario(self) -> Scenario:
        return self.workspace.scenario

    @property
    def language(self) -> str:
        return self.workspace.language

    def change(self, changes: Mapping[str, Any]) -> None:
        """So that they act in the year planned for, also on a setting that has a path."""
        self.change_years(self.scenario.for_year(changes))

    def plan_as(self, question: Question) -> None:
        self.over_years = question

    def change_years(self, changes: Mapping[str, Any]) -> None:
        try:
            self.workspace.scenario, self.link_problems = self.case.scenario(changes, self.scenario), []
        except InputError as error:
            self.notices += error.problems

    def use(self, scenario: Scenario) -> None:
        try:
            self.workspace.scenario, self.link_problems = self.case.scenario(base=scenario), []
        except InputError as error:
            self.notices += error.problems

    def tell(self, place: str, *messages: object) -> None:
        """They replace what is shown in that place, and stay until the visitor's next action."""
        self.messages[place] = list(messages)

    def told(self, place: str) -> list[object]:
        if place in self.messages:
            self.on_screen[place] = self.messages.pop(place)
        return self.on_screen.get(place, [])

    def standing_notices(self) -> list[object]:
        self.tell("top", *{str(notice): notice for notice in (*self.told("top"), *self.notices)}.values())
        self.notices = []
        return self.told("top")

    def reset(self) -> None:
        self.workspace.scenario, self.link_problems = self.case.default_scenario, []

    def open_case(self, case: Case, scenario: Scenario | None = None) -> None:
        self.workspace.open(case, scenario or self.workspace.scenario_of(case))
        self.notices += self.workspace.currency_notes()
        self.news, self.link_problems, self.displaced = None, [], None
        self.pick_site(self.picked_site)

    def show_example(self, case: Case, scenario: Scenario, examples: Collection[Scenario] = ()) -> None:
        """Opens a scenario that is not the visitor's. Their own levers for that case are saved first."""
        self.open_case(case)
        known = (scenario, case.default_scenario, *examples, *self.workspace.saved_scenarios.values())
        if self.scenario not in known:
            with speaking(self.language):
                self.keep({str(Text("My earlier settings")): self.scenario})
            if self.scenario not in self.workspace.saved_scenarios.values():
                return  # there is no room for them, as a notice says
            message = Text(
                "The levers that you had moved are saved as “{name}”. The Compare page brings them back.",
                name=list(self.workspace.saved)[-1],
            )
            self.notices.append(message)
        self.use(scenario)

    def edit_case(self, case: Case, news: Text, keep_levers: bool = True, file: str = "") -> None:
        """Without `keep_levers` it is a new case, from this `file` or the import, which stands beside the old."""
        lapsed = self.entry.drafts_on(self.case).keys() - self.entry.drafts_on(case).keys()
        if lapsed:
            message = Text(
                "You had changes to {tables} that were not applied yet. “Undo last change” on the Data page brings "
                "them back.",
                tables=Listed(TABLES[name].label for name in TABLES if name in lapsed),
            )
            self.notices.append(message)
        if not keep_levers:
            self._note_origin(case, file or (self.entry.importing.file if self.entry.importing else ""))
        scenario, dropped = self.workspace.carried_to(case) if keep_levers else (case.default_scenario, ())
        self.workspace.checkpoint(case if keep_levers else None)
        self.open_case(case, scenario)
        self.notices += dropped
        self.news, self.entry.upload_problems, self.entry.upload_warnings = news, [], []

    def _note_origin(self, case: Case, file: str) -> None:
        self.workspace.origins.setdefault(case.fingerprint, Origin(one_line(file)[:_LONGEST_FILE_NAME], time()))
        if local := local_currency(case):
            message = Text(
                "The money is in {currency}, as in the cost book, though this region uses {local}. You can convert it "
                "on the Data page, under “This region's costs”.",
                currency=case.currency,
                local=local,
            )
            self.notices.append(message)

    def undo(self) -> None:
        if self.workspace.history:
            self.open_case(*self.workspace.step_back())

    def remove_case(self) -> None:
        removed = self.case
        self.workspace.checkpoint()
        self.workspace.own_cases.pop(removed, None)
        self.open_case(self.workspace.launched or bundled_case(DEFAULT_CASE))
        self.news = Text("“{name}” is removed. “Undo last change” brings it back.", name=removed.name)

    def pick_site(self, site: str | None) -> None:
        self.picked_site = site if site in (*self.case.tier_of, *self.case.recycler_ids) else None

    def keep(self, scenarios: Mapping[str, Scenario]) -> None:
        self.compared = None
        try:
            self.workspace.keep(scenarios)
        except InputError as error:
            self.notices += error.problems

    def remove_scenario(self, name: str) -> None:
        if saved := self.workspace.forget(name):
            self.removed = name, saved

    def bring_back_scenario(self) -> None:
        if self.removed:
            self.workspace.take_back(*self.removed)
        self.removed = self.compared = None


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = _arrive(read_link(st.query_params.to_dict()))
    current: Visit = st.session_state["visit"]
    return current


def start_afresh() -> Visit:
    """As a new visitor who reads the same language."""
    language = visit().language
    st.session_state.clear()
    st.session_state["awaited"] = []
    fresh = st.session_state["visit"] = _arrive(read_link({}))
    fresh.workspace.language = language
    fresh.tab.take_as_saved(fresh.workspace)
    return fresh


def _browser_language() -> str:
    language = (st.context.locale or "").partition("-")[0].lower()
    return language if language in LANGUAGES else "en"


def _arrive(link: Link) -> Visit:
    key = st.context.cookies.get(COOKIE)
    return _visit_by(link, stored().tabs.open(key if is_key(key) else None))


def _visit_by(link: Link, tab: Tab) -> Visit:
    found = arrive(link, Launch.current(), tab, stored().tabs.store, _browser_language())
    return Visit(
        found.workspace,
        tab,
        link,
        link_problems=[*found.link_problems],
        notices=[*found.notices],
        displaced=found.displaced,
        target=DEFAULT_TARGET if link.target is None else link.target,
        over_years="build-out" if link.is_build_out else "scheme",
        room=link.room and as_code(link.room) or None,
    )


def arrive_again() -> None:
    """Once the store that could not be read has been. What the visitor has done meanwhile stays."""
    old = visit()
    if (
        old.workspace.own_cases
        or old.workspace.saved
        or old.scenario != apply_leniently(old.case, old.link.settings)[0]
    ):
        old.tab.restore(old.workspace)
    else:
        st.session_state["visit"] = _visit_by(old.link, old.tab)


def language_query() -> dict[str, str]:
    language = visit().language
    return {"lang": language} if {language, Launch.current().language, _browser_language()} != {"en"} else {}


def view_query() -> dict[str, str]:
    """What a link carries besides its case and scenario."""
    target = visit().target
    query = {} if target == DEFAULT_TARGET else {"target": as_text(target)}
    waits = visit().scenario.differences(visit().case.default_scenario).keys() & OF_WAITING
    return query | ({"years": visit().over_years} if waits or visit().over_years != "scheme" else {}) | language_query()


def link_to_here() -> dict[str, str]:
    visitor = visit()
    return link_query(visitor.workspace.bundled_name, visitor.case, visitor.scenario) | view_query()


def in_visitors_language(function: Callable[P, Any]) -> Callable[P, Any]:
    """For fragments and downloads, which run outside the page's own run."""
    language = visit().language

    @wraps(function)
    def translated(*args: P.args, **kwargs: P.kwargs) -> Any:
        with speaking(language):
            return function(*args, **kwargs)

    return translated
