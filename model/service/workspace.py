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


@dataclass(frozen=True)
class Checkpoint:
    case: Case
    scenario: Scenario
    successor: Case | None  # the edited copy that took its place


@dataclass
class Workspace:
    case: Case
    scenario: Scenario
    language: str = "en"
    launched: Case | None = None  # the one that the server was started on, which is no visitor's own
    own_cases: dict[Case, Scenario] = field(default_factory=dict)  # each with its levers as they were left
    kept: dict[str, Scenario] = field(default_factory=dict)
    history: list[Checkpoint] = field(default_factory=list)  # from before each edit, upload or removal

    def __post_init__(self) -> None:
        self.open(self.case, self.scenario)

    @property
    def bundled_name(self) -> str | None:
        return next((name for name in bundled_names() if bundled_case(name) == self.case), None)

    def scenario_of(self, case: Case) -> Scenario:
        return self.scenario if case == self.case else self.own_cases.get(case, case.default_scenario)

    def open(self, case: Case, scenario: Scenario) -> None:
        if self.case in self.own_cases:
            self.own_cases[self.case] = self.scenario
        self.kept = {name: kept.changed(self._carried(dict(kept), case)) for name, kept in self.kept.items()}
        self.case, self.scenario = case, scenario
        if self.bundled_name is None and case != self.launched:
            self.own_cases[case] = scenario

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

    def checkpoint(self, successor: Case | None = None) -> None:
        """An edited copy replaces its case, so that edits do not pile up as cases."""
        if successor:
            self.own_cases.pop(self.case, None)
        is_new = successor not in self.own_cases
        point = Checkpoint(self.case, self.scenario, successor if is_new else None)
        self.history = [*self.history, point][-_MOST_UNDONE:]

    def step_back(self) -> tuple[Case, Scenario]:
        """What to open to undo the last change."""
        point = self.history.pop()
        if point.successor:
            self.own_cases.pop(point.successor, None)
        return point.case, point.scenario

    def keep(self, scenarios: Mapping[str, Scenario]) -> None:
        """A name that is taken gets a number, so that nothing kept is lost."""
        for name, scenario in scenarios.items():
            free = self._free_name(name, scenario)
            if free not in self.kept and len(self.kept) >= MOST_SCENARIOS:
                raise InputError(Text("At most {most} scenarios can be kept. Remove one first.", most=MOST_SCENARIOS))
            self.kept[free] = scenario

    def take_back(self, name: str, scenario: Scenario, currency: str, rate: float | None) -> str:
        """Keeps a stored scenario, in this case's money and beyond any limit. Returns the name that it got."""
        carried = scenario.changed(carried_settings(dict(scenario), currency, rate, self.case))
        self.kept[free := self._free_name(name, carried)] = carried
        return free

    def _free_name(self, name: str, scenario: Scenario) -> str:
        names = (f"{name} {f'({number})' if number > 1 else ''}".strip() for number in count(1))
        return next(name for name in names if name and self.kept.get(name, scenario) == scenario)

    def forget(self, name: str) -> None:
        self.kept.pop(name, None)
