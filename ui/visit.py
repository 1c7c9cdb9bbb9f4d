"""One visitor's case, scenario and language. Widgets only mirror it, so it survives a change of page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, wraps
from itertools import count
from typing import Any, ParamSpec
from uuid import uuid4

import streamlit as st

from model import Case, InputError, Scenario, load_case
from model.files.links import apply_leniently, link_query, read_link
from model.files.loading import bundled_case, bundled_names
from model.files.scenario_files import MOST_SCENARIOS
from model.files.uploads import Files
from model.language.errors import Problem
from model.language.i18n import Text, speaking
from model.service.launch import Launch

P = ParamSpec("P")
_MOST_UNDONE = 20


@dataclass
class Visit:
    case: Case
    scenario: Scenario
    language: str
    id: str = field(default_factory=lambda: uuid4().hex)
    own_case: Case | None = None  # the last edited or uploaded one, kept while a bundled one is on show
    link_problems: list[object] = field(default_factory=list)
    notices: list[object] = field(default_factory=list)  # shown once
    picked_site: str | None = None
    kept: dict[str, Scenario] = field(default_factory=dict)
    compared: list[str] | None = None  # None until the visitor chooses
    history: list[tuple[Case, Scenario]] = field(default_factory=list)  # as it was before each edit or upload
    news: Text | None = None  # of the last edit or upload
    upload_problems: list[Problem] = field(default_factory=list)
    upload_warnings: list[Problem] = field(default_factory=list)
    table: str = "zones"  # the one in the editor
    awaiting_sites: tuple[Files, int, str] | None = None  # an upload with no sites, its count of zones and its currency

    @property
    def bundled_name(self) -> str | None:
        return next((name for name in bundled_names() if bundled_case(name) == self.case), None)

    def change(self, changes: Mapping[str, Any]) -> None:
        try:
            self.adopt(self.case.scenario(changes, self.scenario))
        except InputError as error:
            self.notices += error.problems

    def adopt(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.link_problems = []

    def reset(self) -> None:
        self.adopt(self.case.default_scenario)

    def open_case(self, case: Case, keep_levers: bool = False) -> None:
        """With `keep_levers`, those moved stay moved, unless the new case sets them differently."""
        old = self.case.default_scenario
        reset = case.default_scenario.differences(old)
        moved = {
            key: value for key, value in self.scenario.differences(old).items() if keep_levers and key not in reset
        }
        scenario, dropped = apply_leniently(case, moved)
        self.open_scenario(case, scenario)
        self.notices += dropped

    def open_scenario(self, case: Case, scenario: Scenario) -> None:
        self.case, self.news = case, None
        self.adopt(scenario)
        self.pick_site(self.picked_site)
        if self.bundled_name is None:
            self.own_case = case

    def edit_case(self, case: Case, news: Text, keep_levers: bool = True) -> None:
        self.history = [*self.history, (self.case, self.scenario)][-_MOST_UNDONE:]
        self.open_case(case, keep_levers)
        self.news, self.upload_problems, self.upload_warnings = news, [], []

    def undo(self) -> None:
        if self.history:
            self.open_scenario(*self.history.pop())

    def pick_site(self, site: str | None) -> None:
        self.picked_site = site if site in self.case.tier_of else None

    def keep(self, scenarios: Mapping[str, Scenario]) -> None:
        """A name that is taken gets a number, so that nothing kept is lost."""
        for name, scenario in scenarios.items():
            names = (f"{name} {f'({number})' if number > 1 else ''}".strip() for number in count(1))
            free = next(name for name in names if name and self.kept.get(name, scenario) == scenario)
            if free not in self.kept and len(self.kept) >= MOST_SCENARIOS:
                self.notices.append(
                    Text("At most {most} scenarios can be kept. Remove one first.", most=MOST_SCENARIOS)
                )
                break
            self.kept[free] = scenario
        self.compared = None

    def forget(self, name: str) -> None:
        self.kept.pop(name, None)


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
    arrived = Visit(case, scenario, link.language or launch.language, link_problems=[*link.problems, *problems])
    arrived.own_case = None if arrived.bundled_name else case
    return arrived


def link_to_here() -> dict[str, str]:
    """With an edited case there is no link: the settings alone would open on other data."""
    now = visit()
    query = link_query(name, now.case, now.scenario) if (name := now.bundled_name) else {}
    return query | ({"lang": now.language} if now.language != "en" or Launch.current().language != "en" else {})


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
