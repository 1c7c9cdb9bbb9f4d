"""One year's scrap: its tonnes and megawatts in each zone, and what its modules are made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..case import Case
from ..language.errors import InputError
from ..language.i18n import Text
from ..scenario import Scenario
from .forecast import installed_mw, retiring_by_vintage, zone_scrap_mw


@dataclass(frozen=True, eq=False)
class Scrap:
    tonnes: Floats
    tonnes_per_mw: Floats  # in each zone, even one with no scrap
    # A material's share of the crystalline modules' mass, where their years of make give it.
    shares: Mapping[str, float] = field(default_factory=dict)

    @property
    def mw(self) -> Floats:
        return self.tonnes / self.tonnes_per_mw

    def scaled(self, factors: Floats | float) -> "Scrap":
        return replace(self, tonnes=self.tonnes * factors)

    def key(self) -> tuple[object, ...]:
        """Equal for equal scrap."""
        return self.tonnes.tobytes(), self.tonnes_per_mw.tobytes(), tuple(self.shares.items())


def goes_by_vintage(case: Case, scenario: Scenario) -> bool:
    return scenario.scrap_model != "table" and not case.tables["vintages"].empty


def scrap_of(case: Case, scenario: Scenario) -> Scrap:
    """That of the scenario's year."""
    scenario = scenario.in_year()
    if goes_by_vintage(case, scenario):
        scrap = _by_vintage(case, scenario)
    else:
        mw = zone_scrap_mw(case, scenario)
        scrap = Scrap(mw * scenario.tonnes_per_mw, np.full(len(mw), scenario.tonnes_per_mw))
    if not (total := scenario.total_scrap_t):
        return scrap if total is None else scrap.scaled(0.0)
    weights = scrap.tonnes if scrap.tonnes.any() or scenario.scrap_model == "table" else installed_mw(case, scenario)
    if not weights.any():
        raise InputError(Text("The region's scrap is spread as the zones' own is, and all of that is 0. Enter some."))
    return replace(scrap, tonnes=weights * (total / weights.sum()))


def joined(parts: Sequence[Scrap], weights: Floats) -> Scrap:
    """These shares of several years' scrap, as one. Where there is none, it is of the first one's kind."""
    tonnes, mw = weights @ [part.tonnes for part in parts], weights @ [part.mw for part in parts]
    first, totals = parts[0], weights * [part.tonnes.sum() for part in parts]
    if not totals.any() or all(part.key()[1:] == first.key()[1:] for part in parts):
        return replace(first, tonnes=tonnes)
    shares = {name: float(np.average([part.shares[name] for part in parts], weights=totals)) for name in first.shares}
    return Scrap(tonnes, np.divide(tonnes, mw, out=first.tonnes_per_mw.copy(), where=mw > 0), shares)


def new_tonnes_per_mw(case: Case, scenario: Scenario) -> float:
    """The weight of modules made in the scenario's year."""
    if not goes_by_vintage(case, scenario):
        return scenario.tonnes_per_mw
    return float(np.interp(scenario.year, *_vintages(case)["tonnes_per_mw"]))


@lru_cache(maxsize=8)
def _vintages(case: Case) -> dict[str, tuple[Floats, Floats]]:
    """For the weight and for each material, the years that give it and their figures."""
    table = case.tables["vintages"].select_dtypes(float).set_index("year").sort_index()
    given = {str(name): column.dropna() for name, column in table.items()}
    return {name: (column.index.to_numpy(), column.to_numpy()) for name, column in given.items() if len(column)}


def _by_vintage(case: Case, scenario: Scenario) -> Scrap:
    made, mw = retiring_by_vintage(case, scenario)
    figures = {name: np.interp(made, *points) for name, points in _vintages(case).items()}
    weight = figures.pop("tonnes_per_mw")
    tonnes, zone_mw = weight @ mw, mw.sum(axis=0)
    mix = weight * mw.sum(axis=1) if tonnes.any() else np.arange(len(made)) == 0  # the oldest would retire first
    usual = np.full(len(tonnes), np.average(weight, weights=mix))
    shares = {name: float(np.average(share, weights=mix)) for name, share in figures.items()}
    return Scrap(tonnes, np.divide(tonnes, zone_mw, out=usual, where=tonnes > 0), shares)
