"""What describes a setting: its label, unit, range and help, and how its value is shown."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from .language.i18n import Listed, Text, _
from .language.units import exact, figure, percent, titled, with_unit

Kind = Literal["share", "number", "whole", "choice", "sites", "plan"]
# "building" bears on the build-out, and on one year's plan only where a site has a build_cost.
# "balance" bears on the plan only where sales steer it. "accounts" and "build-out" never change one year's plan, and
# "fund" changes no plan at all.
Bearing = Literal["plan", "balance", "accounts", "building", "build-out", "fund"]


def unit_text(unit: Text | None, currency: str) -> str:
    """A unit that may hold {currency}, in the reader's language."""
    return _(unit.template, currency=with_unit("", currency)) if unit else ""


@dataclass(frozen=True)
class Lever:
    label: Text
    help: Text
    kind: Kind = "number"
    unit: Text | None = None  # may hold {currency}
    least: float = 0
    most: float = 1e12
    step: float = 0.01
    choices: Mapping[str, Text] | None = None
    bears_on: Bearing = "plan"
    unset: Text | None = None  # what no value means, where that is not "none" or "no limit"
    is_constant: bool = False  # a number that cannot differ by year

    def steers(self, is_balanced: bool, has_build_costs: bool) -> bool:
        """Whether it can change one year's plan. Only those that can are in the key of a cached result."""
        return {"plan": True, "balance": is_balanced, "building": has_build_costs}.get(self.bears_on, False)

    @property
    def is_for_one_year(self) -> bool:
        return self.bears_on not in ("building", "build-out", "fund")

    @property
    def may_vary(self) -> bool:
        """Whether `KEY@YEAR` may set it for one year."""
        return self.kind in ("number", "share") and not self.is_constant

    @property
    def is_money(self) -> bool:
        return self.unit is not None and "{currency}" in self.unit.template

    def title(self, currency: str) -> str:
        return titled(self.label, self.unit_in(currency))

    def unit_in(self, currency: str) -> str:
        return unit_text(self.unit, currency)

    def show(self, value: Any) -> str:
        if value is None and self.unset:
            return str(self.unset)
        if value is None or value == ():
            return _("no limit") if self.kind == "whole" else _("none")
        if self.choices:
            return str(self.choices[value])
        if self.kind == "sites":
            return str(Listed(value))
        if self.kind == "share":
            return percent(value, 4)
        return figure(value, 4) if self.kind == "number" else str(value)


def accepted(lever: Lever) -> Text:
    if lever.choices:
        return Text("Use one of {choices}.", choices=Listed(lever.choices))
    if lever.kind == "share":
        return Text("Use a share from 0 to 1, such as 0.85 or 85%.")
    if lever.kind == "sites":
        return Text("Use site ids with commas between them.")
    if lever.kind == "plan":
        return Text("Use the name of one of the case's plans.")
    if lever.kind == "whole":
        return Text("Use a whole number from {least} to {most}.", least=exact(lever.least), most=exact(lever.most))
    return Text("Use a number from {least} to {most}.", least=figure(lever.least), most=figure(lever.most))
