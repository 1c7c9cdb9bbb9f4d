"""What a new tab opens: what its address names, else what `pvloop app` named, else the visitor's last work."""

from dataclasses import dataclass
from functools import cache

from ..case import Case
from ..files.links import Link, apply_leniently
from ..files.loading import DEFAULT_CASE, bundled_case, bundled_names, load_case
from ..language.i18n import Text
from ..scenario import Scenario
from .launch import Launch
from .store.database import StoreError
from .store.records import Work
from .store.store import Store
from .store.tabs import Tab
from .workspace import Workspace

Settings = dict[str, object]


@dataclass(frozen=True)
class SessionStart:
    workspace: Workspace
    link_problems: list[Text]
    notices: list[Text]
    displaced: Case | None  # the visitor's latest own case, if something else was opened


_loaded = cache(load_case)


def launched_case(launch: Launch) -> Case:
    return _loaded(launch.case) if launch.case else bundled_case(DEFAULT_CASE)


def arrive(link: Link, launch: Launch, tab: Tab, store: Store, browser_language: str = "en") -> SessionStart:
    work, launched = tab.found, launched_case(launch)
    known = {name: case for name, (case, _scenario) in work.cases.items()} | {launched.fingerprint: launched}
    notices = []
    try:
        named = _named_by(link, launch, launched, known, store)
    except StoreError as error:
        named = None
        if not tab.is_waiting:
            notices.append(Text("The link could not be opened. {reason}", reason=error.reason))
    case, settings = named or _unnamed(launch, launched, known, work)
    scenario, problems = apply_leniently(case, settings)
    language = link.language or (launch.language if launch.language != "en" else work.language) or browser_language
    workspace = Workspace(case, scenario, language, launched=launched)
    tab.restore(workspace)
    if case not in workspace.own_cases or case.fingerprint in work.cases:  # else it is a copy, to be kept at once
        tab.take_as_saved(workspace, but_language=bool(link.language))
    notices += workspace.currency_notes()
    if work.unreadable:
        notices.append(Text("Stored cases and scenarios that could not be read: {count}.", count=work.unreadable))
    latest = next((own for own, _scenario in reversed(work.cases.values())), None)
    is_displaced = bool(link.share or launch.is_explicit or (named and not link.own)) and latest != case
    return SessionStart(workspace, [*link.problems, *problems], notices, latest if is_displaced else None)


def _named_by(
    link: Link, launch: Launch, launched: Case, known: dict[str, Case], store: Store
) -> tuple[Case, Settings] | None:
    if link.share:
        if not (shared := store.shared(link.share)):
            raise StoreError(Text("It has expired, was ended by its owner, or is incomplete. Ask for a new one."))
        return shared[0], shared[1].differences(shared[0].default_scenario) | link.settings
    if link.own:
        if link.own not in known:
            raise StoreError(
                Text(
                    "It names a case that is not kept for this browser. To pass a case on, make a link under "
                    "“Save and share” on the Network page."
                )
            )
        return known[link.own], {**link.settings}
    if link.case_name:
        return bundled_case(link.case_name), {**link.settings}
    return (launched, {**launch.settings, **link.settings}) if link.settings else None


def _unnamed(launch: Launch, launched: Case, known: dict[str, Case], work: Work) -> tuple[Case, Settings]:
    last = bundled_case(work.last_case) if work.last_case in bundled_names() else known.get(work.last_case or "")
    if last and work.scenario and not launch.settings and (launch.case is None or last == launched):
        return last, work.scenario.differences(last.default_scenario)
    own: Scenario | None = dict(work.cases.values()).get(launched)
    return launched, own.differences(launched.default_scenario) if own and not launch.settings else {**launch.settings}
