"""A scheme: the build-out with collection chosen, a target for each year, and nothing waiting."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from ..case import Case
from ..case.schema import SCHEME_KEY
from ..paths import dated
from ..scenario import LEVERS, Scenario, typed_targets

SCHEME_YEARS = 20
TARGET = "collection_target"
_EXAMPLE = {0: 0.3, 7: 0.85}  # by years from the first


def target_settings(target: Mapping[Any, Any] | float | str | None) -> dict[str, Any]:
    """From {2028: 0.3}, from “2028=30%,2035=85%”, or from one share for all the years."""
    if isinstance(target, Mapping):
        return {dated(TARGET, year): share for year, share in target.items()}
    if isinstance(target, str) and "=" in target:
        return typed_targets(target)
    return {} if target is None else {TARGET: target}


def as_scheme(case: Case, scenario: Scenario) -> Scenario:
    """With a scheme's own defaults for what the scenario leaves open. With no target, it takes the case's."""
    first = scenario.first_year or min(date.today().year + 1, scenario.last_year or int(LEVERS["last_year"].most))
    settings = {
        "collection": "chosen",
        "max_wait": 0,
        "backlog": scenario.backlog or 0.0,
        "first_year": first,
        "last_year": scenario.last_year or min(first + SCHEME_YEARS - 1, int(LEVERS["last_year"].most)),
    }
    return scenario.changed(settings | ({} if has_target(scenario) else target_settings(case.settings.get(SCHEME_KEY))))


def with_example_target(scheme: Scenario) -> Scenario:
    """So that a page has something to show before the user has set a target."""
    if has_target(scheme) or not scheme.first_year:
        return scheme
    most, last = scheme.collection_rate, int(LEVERS["year"].most)
    points = {min(scheme.first_year + later, last): min(share, most) for later, share in _EXAMPLE.items()}
    return scheme.changed(target_settings(points))


def has_target(scenario: Scenario) -> bool:
    return bool(scenario.collection_target) or TARGET in scenario.paths
