"""One visitor's work, as plain data that knows no widgets and can be stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from ..case import Case
from ..files.currency import carried_settings
from ..files.links import apply_leniently
from ..files.loading import bundled_case, bundled_names
from ..files.scenario_files import MOST_SCENARIOS
from ..language.errors import InputError
from ..language.i18n import Text
from ..scenario import MONEY_KEYS, Scenario, same_currency

_MOST_UNDONE = 20


@dataclass
class Workspace:
    case: Case
    scenario: Scenario
    language: str = "en"
    own_case: Case | None = None  # the last edited or uploaded one, kept while a bundled one is on show
    kept: dict[str, Scenario] = field(default_factory=dict)
    history: list[tuple[Case, Scenario]] = field(default_factory=list)  # as it was before each edit or upload

    def __post_init__(self) -> None:
        self.open(self.case, self.scenario)

    @property
    def bundled_name(self) -> str | None:
        return next((name for name in bundled_names() if bundled_case(name) == self.case), None)

    def open(self, case: Case, scenario: Scenario) -> None:
        self.kept = {name: kept.changed(self._carried(dict(kept), case)) for name, kept in self.kept.items()}
        self.case, self.scenario = case, scenario
        if self.bundled_name is None:
            self.own_case = case

    def carried_to(self, case: Case) -> tuple[Scenario, Sequence[object]]:
        """Moved levers stay moved, unless the new case sets them differently. Also says which do not fit it."""
        old = self.case.default_scenario
        reset = case.default_scenario.differences(old)
        moved = self.scenario.differences(old)
        if case.exchange_rate != self.case.exchange_rate:  # its prices differ only by being converted
            reset = {key: value for key, value in reset.items() if key not in MONEY_KEYS}
        moved = {key: value for key, value in moved.items() if key not in reset}
        return apply_leniently(case, self._carried(moved, case))

    def mislabels_kept(self, case: Case) -> bool:
        """Whether opening it leaves the kept scenarios' money in another currency, for want of a rate."""
        rates = (case.exchange_rate, self.case.exchange_rate)
        return bool(self.kept) and None in rates and not same_currency(case.currency, self.case.currency)

    def _carried(self, settings: Mapping[str, Any], case: Case) -> dict[str, Any]:
        return carried_settings(settings, self.case.currency, self.case.exchange_rate, case)

    def checkpoint(self) -> None:
        self.history = [*self.history, (self.case, self.scenario)][-_MOST_UNDONE:]

    def keep(self, scenarios: Mapping[str, Scenario]) -> None:
        """A name that is taken gets a number, so that nothing kept is lost."""
        for name, scenario in scenarios.items():
            names = (f"{name} {f'({number})' if number > 1 else ''}".strip() for number in count(1))
            free = next(name for name in names if name and self.kept.get(name, scenario) == scenario)
            if free not in self.kept and len(self.kept) >= MOST_SCENARIOS:
                raise InputError(Text("At most {most} scenarios can be kept. Remove one first.", most=MOST_SCENARIOS))
            self.kept[free] = scenario

    def forget(self, name: str) -> None:
        self.kept.pop(name, None)
