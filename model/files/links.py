"""A scenario as the query of a URL."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..case import Case
from ..language.errors import InputError
from ..language.i18n import LANGUAGES, Listed, Text
from ..lever import accepted
from ..scenario import LEVERS, Scenario, as_text
from .loading import bundled_names

_NOT_SETTINGS = ("case", "lang", "share", "own", "code", "target", "years")
OF_WAITING = {"max_wait", "storage_cost"}
_FROM_MESSENGERS = ("utm_", "fbclid", "gclid", "from", "isappinstalled")  # added to links as they are passed on


@dataclass(frozen=True)
class Link:
    case_name: str | None
    language: str | None
    settings: dict[str, str]
    problems: list[Text]
    share: str | None = None  # the id of a frozen copy
    own: str | None = None  # the fingerprint of one of the visitor's cases, which opens nothing for anyone else
    room: str | None = None  # its code
    target: float | None = None  # of the Policy page
    is_build_out: bool = False  # in place of a scheme. So is a link that sets how scrap waits, unless it says otherwise


def read_link(query: Mapping[str, str]) -> Link:
    """The case must be a bundled name, never a path: a link must not reach the server's files."""
    problems = []
    chosen: dict[str, str | None] = {}
    for key, known in (("case", bundled_names()), ("lang", list(LANGUAGES)), ("years", ["scheme", "build-out"])):
        chosen[key] = query[key] if query.get(key) in known else None
        if key in query and chosen[key] is None:
            remedy = Text("Use one of {choices}.", choices=Listed(known))
            problems.append(Text("{key} cannot be “{value}”. {remedy}", key=key, value=query[key][:80], remedy=remedy))
    settings = {
        key: value for key, value in query.items() if key not in _NOT_SETTINGS and not key.startswith(_FROM_MESSENGERS)
    }
    target = None
    try:
        target = Scenario(collection_target=query["target"]).collection_target if "target" in query else None
    except InputError:
        remedy = accepted(LEVERS["collection_target"])
        value = query["target"][:80]
        problems.append(Text("{key} cannot be “{value}”. {remedy}", key="target", value=value, remedy=remedy))
    share, own, room = map(query.get, ("share", "own", "code"))
    is_build_out = chosen["years"] == "build-out" if chosen["years"] else bool(OF_WAITING & settings.keys())
    return Link(chosen["case"], chosen["lang"], settings, problems, share, own, room, target, is_build_out)


def apply_leniently(case: Case, settings: Mapping[str, object]) -> tuple[Scenario, list[Text]]:
    """The scenario with every good setting applied, and what is wrong with the others."""
    try:
        return case.scenario(settings), []
    except InputError:
        scenario, problems = case.default_scenario, []
    for key, value in list(settings.items())[:100]:
        try:
            scenario = case.scenario({key: value}, scenario)
        except InputError as error:
            problems += [problem.message for problem in error.problems]
    return scenario, problems


def link_query(case_name: str | None, case: Case, scenario: Scenario) -> dict[str, str]:
    """A case with no bundled name is the visitor's own."""
    return ({"case": case_name} if case_name else {"own": case.fingerprint}) | {
        key: as_text(value) for key, value in scenario.differences(case.default_scenario).items()
    }
