"""Figures that may fall on either side of zero, said with a verb and never with a minus sign."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import Any

from ..language.i18n import Text, _
from ..language.units import Amount, figure, titled
from .figures import literal, scaled_axis
from .style import GREY

_MOST_TICKS = 5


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
        return self._said(value, Amount(abs(value), unit))

    def _said(self, value: float, amount: object) -> str:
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

    def axis(self, values: Sequence[float], unit: str, **more: Any) -> tuple[float, dict[str, Any]]:
        """The divisor for the values, which turns a saving positive, and their axis."""
        if shared := self.shared(values):
            size, drawn = scaled_axis(shared[1], unit, max(map(abs, values)), **more)
            return shared[0] * size, drawn
        return self.gain_axis(values, unit, **more)

    def gain_axis(self, values: Sequence[float], unit: str, **more: Any) -> tuple[float, dict[str, Any]]:
        """As `axis`, but the better side is always up or to the right, and each tick says its side."""
        size, drawn = scaled_axis(self.title, unit, max(map(abs, values)), zeroline=True, zerolinecolor=GREY, **more)
        ticks = _round_ticks(min(0, *values) / size, max(0, *values) / size)
        words = [literal(self._said(tick, figure(abs(tick)))) if tick else "0" for tick in ticks]
        return -size, drawn | {"tickvals": [-tick for tick in ticks], "ticktext": words}


def _round_ticks(low: float, high: float) -> list[float]:
    least = (high - low or 1) / _MOST_TICKS
    step = next(step for times in (1, 2, 5, 10) if (step := times * 10.0 ** floor(log10(least))) >= least)
    return [count * step for count in range(floor(low / step), ceil(high / step) + 1)]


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
    Text("Owners and recyclers"),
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
