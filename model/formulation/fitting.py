"""Matching a forecast to known tonnes: by the module life that comes closest, or by taking them as they are."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy  # which loads each of its parts on first use

from ..arrays import Floats
from ..case import Case
from ..language.errors import InputError
from ..language.i18n import Listed, Text
from ..paths import dated, undated
from ..scenario import LEVERS, Scenario
from .forecast import USUAL_LIFETIME, WEIBULL_SHAPE, additions_mw, forecasting, retiring_at
from .scrap import goes_by_vintage, new_tonnes_per_mw, scrap_of

TOTAL = "total_scrap_t"
_LIVES = np.geomspace(LEVERS["lifetime"].least, LEVERS["lifetime"].most, 200)
_AS_CLOSE = 1e-6  # fits whose squared errors differ by less are equally good


@dataclass(frozen=True)
class Fit:
    scrap_model: str
    lifetime: float
    misses: Mapping[int, float]  # in each year, the fitted forecast over the known figure, less 1

    def changes(self, scenario: Scenario) -> dict[str, Any]:
        """What makes the scenario follow this curve."""
        return without_totals(scenario) | {"scrap_model": self.scrap_model, "lifetime": self.lifetime}

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"misses": {str(year): miss for year, miss in self.misses.items()}}


def without_totals(scenario: Scenario) -> dict[str, Any]:
    """The changes that leave the tonnes to the forecast."""
    return dict.fromkeys([TOTAL, *(dated(TOTAL, year) for year in scenario.paths.get(TOTAL, {}))])


def as_totals(scenario: Scenario, known: Mapping[int, float]) -> dict[str, Any]:
    """The changes that take the known tonnes as they are."""
    points = {dated(TOTAL, year): tonnes for year, tonnes in known.items()}
    return without_totals(scenario) | points | {"scrap_model": forecasting(scenario).scrap_model}


def yearly_tonnes(case: Case, scenario: Scenario, years: Iterable[int]) -> Floats:
    used = forecasting(scenario)
    return np.array([scrap_of(case, used.in_year(year)).tonnes.sum() for year in years])


def fit_life(case: Case, scenario: Scenario, known: Mapping[int, float]) -> Fit:
    """Least squares on the logarithms, under each Weibull shape.

    One figure is met by both shapes, and often by two lives. Of equal fits, the life nearest the usual one is taken.
    """
    if not known:
        raise InputError(Text("A fit needs the tonnes of one year or more, as in 2030=68500."))
    scenario = forecasting(scenario).changed(without_totals(scenario))
    ages, installed_t = _installed(case, scenario, list(known))
    wanted = np.log(list(known.values()))

    def error_under(model: str) -> Callable[[float], float]:
        def error(life: float) -> float:
            shares = retiring_at(ages, scenario.model_copy(update={"scrap_model": model, "lifetime": life}))
            tonnes = np.maximum((shares * installed_t).sum(axis=1), np.finfo(float).tiny)
            return float(((np.log(tonnes) - wanted) ** 2).sum())

        return error

    found = [(error, model, life) for model in WEIBULL_SHAPE for error, life in _minima(error_under(model))]
    closest = [(model, life) for error, model, life in found if error <= min(found)[0] + _AS_CLOSE]
    model, life = min(closest, key=lambda fit: abs(fit[1] - USUAL_LIFETIME[fit[0]]))
    life = round(life, 2)
    tonnes = yearly_tonnes(case, scenario.changed({"scrap_model": model, "lifetime": life}), known)
    return Fit(model, life, {year: float(got / known[year] - 1) for year, got in zip(known, tonnes, strict=True)})


def replaced_by_fit(case: Case, scenario: Scenario) -> tuple[Text, ...]:
    """Names the settings that were moved, and that a fit overrides."""
    moved = set(map(undated, scenario.differences(case.default_scenario)))
    names = [Text("“{name}”", name=LEVERS[key].label) for key in ("scrap_model", "lifetime", TOTAL) if key in moved]
    reason = Text("The fit chooses the curve and the life, and they give the tonnes.")
    return (Text("Not used here: {settings}. {reason}", settings=Listed(names), reason=reason),) if names else ()


def _installed(case: Case, scenario: Scenario, years: list[int]) -> tuple[Floats, Floats]:
    """The age and the tonnes of each year's additions, both as these years × the years of make."""
    added = additions_mw(case, scenario.later_installs, max(years))
    ages = np.subtract.outer(years, added.index.to_numpy()).astype(float)
    for year, own in zip(years, ages, strict=True):
        if not added[own > 0].any():
            message = Text(
                "The case has no capacity before {year}, so none can retire then. Use a later year.", year=year
            )
            raise InputError(message)
    if goes_by_vintage(case, scenario):
        weights = np.array([[new_tonnes_per_mw(case, scenario.in_year(made)) for made in added.index]])
    else:
        weights = np.array([[scenario.in_year(year).tonnes_per_mw] for year in years])
    return ages, weights * added.to_numpy()


def _minima(error: Callable[[float], float]) -> list[tuple[float, float]]:
    """The error and the life at the bottom of each dip. A year's scrap first rises with the life, and then falls."""
    errors = np.pad([error(life) for life in _LIVES], 1, constant_values=np.inf)
    dips = np.flatnonzero((errors[1:-1] < errors[:-2]) & (errors[1:-1] <= errors[2:]))
    lives = np.pad(_LIVES, 1, mode="edge")
    spans = zip(lives[dips], lives[dips + 2], strict=True)
    bottoms = [scipy.optimize.minimize_scalar(error, bounds=span, method="bounded") for span in spans]
    return [(float(bottom.fun), float(bottom.x)) for bottom in bottoms]
