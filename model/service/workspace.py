"""One visitor's work, as plain data that knows no widgets and can be stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

from ..case import Case
from ..files.editing.currency import carried_settings
from ..files.links import apply_leniently
from ..files.loading import bundled_case, bundled_names
from ..language.errors import InputError
from ..language.i18n import Listed, Text
from ..money import same_currency
from ..paths import undated
from ..scenario import MONEY_KEYS, Scenario, as_text
from .names import one_line

MOST_SAVED = 200
_LONGEST_NAME = 100
_MOST_UNDONE = 20


@dataclass(frozen=True)
class SavedScenario:
    """It belongs to the case that it was made on. Another gets only the levers that were moved, in its own money.

    One from store format 1 or 2 does not know its case, and so is whole on every case.
    """

    scenario: Scenario
    currency: str
    exchange_rate: float | None
    case_name: str | None = None
    fingerprint: str | None = None
    moves: tuple[tuple[str, str], ...] = ()  # from its case's own settings, as in a link

    @classmethod
    def of(cls, case: Case, scenario: Scenario) -> "SavedScenario":
        moves = tuple((key, as_text(value)) for key, value in scenario.differences(case.default_scenario).items())
        return cls(scenario, case.currency, case.exchange_rate, case.name.plain, case.fingerprint, moves)

    def for_case(self, case: Case) -> Scenario | None:
        """None if it cannot be, as when a price is out of range once converted."""
        if self.fingerprint in (None, case.fingerprint) and same_currency(self.currency, case.currency):
            return self.scenario
        base = case.default_scenario if self.fingerprint else self.scenario
        settings = dict(self.moves) if self.fingerprint else self.scenario.model_dump()
        try:
            return base.changed(carried_settings(settings, self.currency, self.exchange_rate, case))
        except InputError:
            return None


@dataclass(frozen=True)
class Origin:
    """Where one of a visitor's own cases came from, which tells apart two of the same name."""

    file: str
    added: float  # seconds since 1970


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
    saved: dict[str, SavedScenario] = field(default_factory=dict)
    history: list[Checkpoint] = field(default_factory=list)  # from before each edit, upload or removal
    left_levers: dict[str, Scenario] = field(default_factory=dict)  # of the other cases, by fingerprint
    origins: dict[str, Origin] = field(default_factory=dict)  # by fingerprint

    def __post_init__(self) -> None:
        self.open(self.case, self.scenario)

    @property
    def bundled_name(self) -> str | None:
        return next((name for name in bundled_names() if bundled_case(name) == self.case), None)

    @property
    def saved_scenarios(self) -> dict[str, Scenario]:
        """Those that can be put into this case's money."""
        return {name: found for name, saved in self.saved.items() if (found := saved.for_case(self.case))}

    def scenario_of(self, case: Case) -> Scenario:
        """The case's levers as they were left."""
        if case == self.case:
            return self.scenario
        return self.own_cases.get(case) or self.left_levers.get(case.fingerprint, case.default_scenario)

    @property
    def is_on_own_case(self) -> bool:
        return self.bundled_name is None and self.case != self.launched

    def open(self, case: Case, scenario: Scenario) -> None:
        if self.case in self.own_cases:
            self.own_cases[self.case] = self.scenario
        elif not self.is_on_own_case:
            self.left_levers[self.case.fingerprint] = self.scenario
        self.case, self.scenario = case, scenario
        if self.is_on_own_case:
            self.own_cases[case] = scenario

    def carried_to(self, case: Case) -> tuple[Scenario, Sequence[object]]:
        """Moved levers stay moved, unless the new case sets them differently. Also says which do not fit it."""
        old = self.case.default_scenario
        reset = case.default_scenario.differences(old)
        moved = self.scenario.differences(old)
        if case.exchange_rate != self.case.exchange_rate:  # its prices differ only by being converted
            reset = {key: value for key, value in reset.items() if undated(key) not in MONEY_KEYS}
        moved = {key: value for key, value in moved.items() if key not in reset}
        return apply_leniently(case, carried_settings(moved, self.case.currency, self.case.exchange_rate, case))

    def currency_notes(self) -> list[Text]:
        """What to tell of the saved scenarios that were made in another currency than the case's."""
        foreign = {n: s for n, s in self.saved.items() if not same_currency(s.currency, self.case.currency)}
        notes = [
            Text(
                "The kept scenarios' prices were set in {currency}, and there is no rate to convert them. Check them "
                "before you compare.",
                currency=currency,
            )
            for currency in {s.currency for s in foreign.values() if None in (s.exchange_rate, self.case.exchange_rate)}
        ]
        if unfit := [name for name, saved in foreign.items() if not saved.for_case(self.case)]:
            message = Text(
                "These kept scenarios have a price too large for {currency}, and are hidden while "
                "this case is open: {names}.",
                currency=self.case.currency,
                names=Listed(unfit),
            )
            notes.append(message)
        return notes

    def checkpoint(self, successor: Case | None = None) -> None:
        """An edited copy replaces its case, so that edits do not pile up as cases."""
        if successor:
            self.own_cases.pop(self.case, None)
            if origin := self.origins.get(self.case.fingerprint):
                self.origins.setdefault(successor.fingerprint, origin)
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
            saved = SavedScenario.of(self.case, scenario)
            readable = one_line(name)[:_LONGEST_NAME]
            if len(self.saved) >= MOST_SAVED and self._free_name(readable, saved) not in self.saved:
                raise InputError(Text("At most {most} scenarios can be kept. Remove one first.", most=MOST_SAVED))
            self.take_back(readable, saved)

    def take_back(self, name: str, saved: SavedScenario) -> str:
        """Keeps a scenario beyond any limit. Returns the name that it got."""
        self.saved.setdefault(free := self._free_name(name, saved), saved)
        return free

    def _free_name(self, name: str, saved: SavedScenario) -> str:
        names = (f"{name} {f'({number})' if number > 1 else ''}".strip() for number in count(1))
        return next(name for name in names if name and self.saved.get(name, saved) == saved)

    def forget(self, name: str) -> SavedScenario | None:
        return self.saved.pop(name, None)
