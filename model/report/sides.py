"""Figures that may fall on either side of zero, said with a verb and never with a minus sign."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..language.i18n import Text, _
from ..language.units import Amount, titled


@dataclass(frozen=True)
class Sides:
    """Each pair is for a figure above zero, and then for one below."""

    title: Text
    labels: tuple[Text, Text]
    verbs: tuple[Text, Text]  # each holds {amount}

    def label(self, value: float) -> Text:
        return self.labels[int(value < 0)]

    def words(self, value: float, unit: str = "") -> str:
        """Such as “saves 3 million CNY”."""
        return self.said(value, Amount(abs(value), unit, in_full=True))

    def said(self, value: float, amount: object) -> str:
        return _(self.verbs[int(value < 0)].template, amount=amount)

    def shared(self, values: Sequence[float | None]) -> tuple[int, Text] | None:
        """The sign that makes them all positive, and their label. None if they lie on both sides."""
        known = [value for value in values if value] or [0.0]
        if min(known) < 0 < max(known):
            return None
        return (-1 if known[0] < 0 else 1), self.label(known[0])

    def column(self, values: Sequence[float | None], unit: str) -> dict[str, list[Any]]:
        """A table's column under its heading: numbers if one label fits them all, and else words."""
        if shared := self.shared(values):
            return {titled(shared[1], unit): [value and shared[0] * value for value in values]}
        return {str(self.title): [None if value is None else self.words(value, unit) for value in values]}


_COSTS_OR_SAVES = (Text("costs {amount}"), Text("saves {amount}"))
_COSTS_OR_EARNS = (Text("costs {amount}"), Text("earns {amount}"))
_PAYS_OR_GAINS = (Text("pays {amount}"), Text("gains {amount}"))
_ADDS_OR_CUTS = (Text("adds {amount}"), Text("cuts {amount}"))

EXTRA = Sides(
    Text("Against no recycling"),
    (Text("Extra cost against no recycling"), Text("Saving against no recycling")),
    _COSTS_OR_SAVES,
)
NET = Sides(Text("After sales"), (Text("Cost after sales"), Text("Surplus after sales")), _COSTS_OR_EARNS)
EMITTED = Sides(Text("Net carbon"), (Text("Carbon added"), Text("Carbon saved")), _ADDS_OR_CUTS)
PUBLIC = Sides(Text("The government"), (Text("The government pays"), Text("The government gains")), _PAYS_OR_GAINS)
OWNERS = Sides(
    Text("Owners and recyclers, in all"),
    (Text("Owners and recyclers pay"), Text("Owners and recyclers gain")),
    (Text("pay {amount}"), Text("gain {amount}")),
)
MODULE = Sides(
    Text("A retired module"),
    (Text("Cost of a retired module"), Text("Surplus on a retired module")),
    _COSTS_OR_EARNS,
)
MODULE_TAKEN_DOWN = Sides(
    Text("A retired module, with its removal"),
    (Text("Cost of a retired module, with its removal"), Text("Surplus on a retired module, with its removal")),
    _COSTS_OR_EARNS,
)
COST_CHANGE = Sides(
    Text("Money against the start"),
    (Text("Extra cost against the start"), Text("Saving against the start")),
    _COSTS_OR_SAVES,
)
CARBON_CHANGE = Sides(
    Text("Carbon against the start"),
    (Text("Carbon added against the start"), Text("Carbon cut against the start")),
    _ADDS_OR_CUTS,
)
