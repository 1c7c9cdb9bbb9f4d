"""A visitor's workspace, with the passing state of the pages. Widgets only mirror it, so it outlasts a page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, wraps
from typing import Any, ParamSpec
from uuid import uuid4

import streamlit as st

from model import Case, InputError, Scenario, load_case
from model.files.links import apply_leniently, link_query, read_link
from model.files.loading import bundled_case
from model.files.uploads import Files
from model.language.errors import Problem
from model.language.i18n import Text, speaking
from model.service.import_draft import ImportDraft
from model.service.launch import Launch
from model.service.workspace import Workspace

P = ParamSpec("P")


@dataclass
class Visit:
    workspace: Workspace
    id: str = field(default_factory=lambda: uuid4().hex)
    link_problems: list[object] = field(default_factory=list)
    notices: list[object] = field(default_factory=list)  # shown once
    picked_site: str | None = None
    compared: list[str] | None = None  # None until the visitor chooses
    news: Text | None = None  # of the last edit or upload
    upload_problems: list[Problem] = field(default_factory=list)
    upload_warnings: list[object] = field(default_factory=list)
    table: str = "zones"  # the one in the editor
    awaiting_sites: tuple[Files, int, str, float | None] | None = None  # files, count of zones, currency and rate
    importing: ImportDraft | None = None
    last_import: ImportDraft | None = None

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

    def reset(self) -> None:
        self.workspace.scenario, self.link_problems = self.case.default_scenario, []

    def open_case(self, case: Case, scenario: Scenario | None = None) -> None:
        if self.workspace.mislabels_kept(case):
            self.notices.append(
                Text(
                    "The kept scenarios' prices were set in {currency}, and there is no rate to convert them. Check "
                    "them before you compare.",
                    currency=self.case.currency,
                )
            )
        self.workspace.open(case, scenario or case.default_scenario)
        self.news, self.link_problems = None, []
        self.pick_site(self.picked_site)

    def edit_case(self, case: Case, news: Text, keep_levers: bool = True) -> None:
        scenario, dropped = self.workspace.carried_to(case) if keep_levers else (None, ())
        self.workspace.checkpoint()
        self.open_case(case, scenario)
        self.notices += dropped
        self.news, self.upload_problems, self.upload_warnings = news, [], []

    def undo(self) -> None:
        if self.workspace.history:
            self.open_case(*self.workspace.history.pop())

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
        st.session_state["visit"] = _arrive()
    current: Visit = st.session_state["visit"]
    return current


@cache
def _launch_case(source: str) -> Case:
    return load_case(source)


def _arrive() -> Visit:
    launch, link = Launch.current(), read_link(st.query_params.to_dict())
    case = bundled_case(link.case_name) if link.case_name else _launch_case(launch.case)
    scenario, problems = apply_leniently(case, link.settings if link.case_name else launch.settings | link.settings)
    return Visit(Workspace(case, scenario, link.language or launch.language), link_problems=[*link.problems, *problems])


def link_to_here() -> dict[str, str]:
    """With an edited case there is no link: the settings alone would open on other data."""
    visitor = visit()
    query = link_query(name, visitor.case, visitor.scenario) if (name := visitor.workspace.bundled_name) else {}
    return query | ({"lang": visitor.language} if visitor.language != "en" or Launch.current().language != "en" else {})


def update_address_bar() -> None:
    if st.query_params.to_dict() != (query := link_to_here()):
        st.query_params.from_dict(query)


def in_visitors_language(function: Callable[P, Any]) -> Callable[P, Any]:
    """For fragments and downloads, which run outside the page's own run."""
    language = visit().language

    @wraps(function)
    def translated(*args: P.args, **kwargs: P.kwargs) -> Any:
        with speaking(language):
            return function(*args, **kwargs)

    return translated
