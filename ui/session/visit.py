"""A visitor's workspace, with the passing state of the pages. Widgets only mirror it, so it outlasts a page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, ParamSpec
from uuid import uuid4

import pandas as pd
import streamlit as st

from model import Case, InputError, Scenario
from model.files.links import Link, apply_leniently, link_query, read_link
from model.files.loading import DEFAULT_CASE, bundled_case
from model.files.uploads import Files
from model.language.errors import Problem
from model.language.i18n import LANGUAGES, Text, speaking
from model.service.import_draft import ImportDraft
from model.service.launch import Launch
from model.service.rooms.rooms import as_code
from model.service.session_start import arrive
from model.service.store.tabs import Tab
from model.service.store.visitors import is_key
from model.service.workspace import Workspace
from model.studies.policy import DEFAULT_TARGET
from ui.server.cookie import COOKIE
from ui.session.services import stored

P = ParamSpec("P")


@dataclass
class DataEntry:
    """What is under way on the Data page."""

    upload_problems: list[Problem] = field(default_factory=list)
    upload_warnings: list[object] = field(default_factory=list)
    table: str = "zones"  # the one in the editor
    drafts: dict[str, tuple[pd.DataFrame, pd.DataFrame]] = field(default_factory=dict)  # a table, and its edit so far
    awaiting_sites: tuple[Files, int, str, float | None] | None = None  # files, count of zones, currency and rate
    importing: ImportDraft | None = None
    last_import: ImportDraft | None = None


@dataclass
class Visit:
    workspace: Workspace
    tab: Tab
    link: Link  # that it came by
    id: str = field(default_factory=lambda: uuid4().hex)
    link_problems: list[object] = field(default_factory=list)
    notices: list[object] = field(default_factory=list)  # shown once
    displaced: Case | None = None  # the visitor's own, when a link or the command opened another
    news_of_store: Text | None = None
    shared: dict[tuple[Case, Scenario], str] = field(default_factory=dict)  # the ids of the links made here
    target: float = DEFAULT_TARGET  # of the Policy page
    picked_site: str | None = None
    compared: list[str] | None = None  # None until the visitor chooses
    news: Text | None = None  # of the last edit or upload
    room: str | None = None  # the code of the one that the Room page shows
    refusal: Text | None = None  # of the last thing tried there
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
        try:
            self.workspace.scenario, self.link_problems = self.case.scenario(changes, self.scenario), []
        except InputError as error:
            self.notices += error.problems

    def take_refusal(self) -> Text | None:
        refusal, self.refusal = self.refusal, None
        return refusal

    def reset(self) -> None:
        self.workspace.scenario, self.link_problems = self.case.default_scenario, []

    def open_case(self, case: Case, scenario: Scenario | None = None) -> None:
        self.workspace.open(case, scenario or self.workspace.scenario_of(case))
        self.notices += self.workspace.currency_notes()
        self.news, self.link_problems, self.displaced = None, [], None
        self.pick_site(self.picked_site)

    def edit_case(self, case: Case, news: Text, keep_levers: bool = True) -> None:
        """Without `keep_levers` it is a new case, which stands beside the old."""
        scenario, dropped = self.workspace.carried_to(case) if keep_levers else (case.default_scenario, ())
        self.workspace.checkpoint(case if keep_levers else None)
        self.open_case(case, scenario)
        self.notices += dropped
        self.news, self.entry.upload_problems, self.entry.upload_warnings = news, [], []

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
        self.picked_site = site if site in self.case.tier_of else None

    def keep(self, scenarios: Mapping[str, Scenario]) -> None:
        self.compared = None
        try:
            self.workspace.keep(scenarios)
        except InputError as error:
            self.notices += error.problems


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
        room=link.room and as_code(link.room) or None,
    )


def arrive_again() -> None:
    """Once the store that was busy has been read. What the visitor has done meanwhile stays."""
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


def link_to_here() -> dict[str, str]:
    visitor = visit()
    return link_query(visitor.workspace.bundled_name, visitor.case, visitor.scenario) | language_query()


def in_visitors_language(function: Callable[P, Any]) -> Callable[P, Any]:
    """For fragments and downloads, which run outside the page's own run."""
    language = visit().language

    @wraps(function)
    def translated(*args: P.args, **kwargs: P.kwargs) -> Any:
        with speaking(language):
            return function(*args, **kwargs)

    return translated
