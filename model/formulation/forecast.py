"""When installed modules retire."""

from datetime import date
from functools import lru_cache

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..case import Case
from ..files.editing.planned import PLANNED
from ..scenario import LAST_YEAR, Scenario

FORECAST_LEVERS = ("scrap_model", "year", "lifetime", "later_installs")
FORECAST_MODELS = ("fixed_life", "regular_loss", "early_loss")
USUAL_LIFETIME = {"fixed_life": 25.0, "regular_loss": 30.0, "early_loss": 30.0}
WEIBULL_SHAPE = {"regular_loss": 5.3759, "early_loss": 2.4928}  # IRENA and IEA-PVPS 2016
RECENT_YEARS = 10  # whose mean the later installs continue


def lifetime(scenario: Scenario) -> float | None:
    return scenario.lifetime or USUAL_LIFETIME.get(scenario.scrap_model)


def forecast_model(scenario: Scenario) -> str:
    """The scenario's own, or the paper's where it takes scrap from the table."""
    return FORECAST_MODELS[0] if scenario.scrap_model == "table" else scenario.scrap_model


def forecasting(scenario: Scenario) -> Scenario:
    return scenario.changed({"scrap_model": forecast_model(scenario)})


def last_data_year(case: Case) -> int | None:
    """Later capacity is a projection: it lies in the future, or its source says that it is estimated or planned."""
    installs = case.tables["installs"]
    is_data = ~installs["source"].isin(["estimate", "assumption", "placeholder", PLANNED]) & (
        installs["year"] <= date.today().year
    )
    return int(installs.loc[is_data, "year"].max()) if is_data.any() else None


def last_given_year(case: Case) -> int:
    return int(case.tables["installs"]["year"].max())


@lru_cache(maxsize=8)
def _given_additions(case: Case) -> tuple[int, Floats, Floats]:
    """The first year, the MW added as years × series, and each series' recent yearly mean.

    There is a series for each zone, in the zones' order, or one for the whole region.
    """
    installs = case.tables["installs"].sort_values("year")
    given_years, given_mw = installs["year"].to_numpy(), installs["cumulative_mw"].to_numpy()
    years = np.arange(int(given_years[0]), int(given_years[-1]) + 1)
    series = pd.Index(case.zones["id"] if case.has_installs_by_zone else [""])
    added, recent = np.zeros((len(years), len(series))), np.zeros(len(series))
    for zone, rows in installs.groupby("zone").indices.items():
        at, own_years = series.get_loc(zone), given_years[rows]
        never_falling = np.minimum.accumulate(given_mw[rows][::-1])[::-1]
        added[:, at] = np.diff(np.interp(years, own_years, never_falling, left=0), prepend=0)
        # The first row is all that stood by then, not one year's additions.
        if len(yearly := added[years > own_years[0], at][-RECENT_YEARS:]):
            recent[at] = yearly.mean()
    return int(years[0]), added, recent


def _additions(case: Case, later_installs: float, until: int) -> tuple[int, Floats]:
    first, added, recent = _given_additions(case)
    later_years = max(0, until - last_given_year(case)) if later_installs else 0
    return first, np.vstack([added, np.tile(later_installs * recent, (later_years, 1))])


def additions_mw(case: Case, later_installs: float = 0, until: int = LAST_YEAR) -> "pd.Series[float]":
    """Capacity added in each year from the first given to the last, and on to `until` if there are later installs."""
    first, added = _additions(case, later_installs, until)
    return pd.Series(added.sum(axis=1), index=np.arange(first, first + len(added)))


def _retired_by(age: Floats, model: str, life: float) -> Floats:
    """The share of a year's additions that has retired by this age."""
    if model == "fixed_life":  # a life of 25.5 retires half at 25 and half at 26
        return np.clip(age - life + 1, 0, 1)
    return 1 - np.exp(-((np.maximum(age, 0) / life) ** WEIBULL_SHAPE[model]))


def retiring_at(age: Floats, scenario: Scenario) -> Floats:
    """The share of a year's additions that retires at each of these ages."""
    model = forecast_model(scenario)
    life = scenario.lifetime or USUAL_LIFETIME[model]
    return _retired_by(age, model, life) - _retired_by(age - 1, model, life)


def retiring_by_vintage(case: Case, scenario: Scenario) -> tuple[Floats, Floats]:
    """The years of make, and the MW of each that retire in the scenario's year, as those years × zones."""
    first, added = _additions(case, scenario.later_installs, max(scenario.year, LAST_YEAR))
    made = np.arange(first, first + len(added), dtype=float)
    return made, retiring_at(scenario.year - made, scenario)[:, None] * added * _spread(case, scenario)


def installed_mw(case: Case, scenario: Scenario) -> Floats:
    """All that each zone's series gives."""
    return np.asarray(_given_additions(case)[1].sum(axis=0) * _spread(case, scenario))


def first_install_year(case: Case) -> int:
    return _given_additions(case)[0]


@lru_cache(maxsize=16)
def _retirements(case: Case, model: str, life: float, later_installs: float, until: int) -> tuple[int, Floats]:
    """The first year, and the MW retired as years × series."""
    first, added = _additions(case, later_installs, until)
    age = (np.arange(until + 1 - first)[:, None] - np.arange(len(added))).astype(float)
    return first, (_retired_by(age, model, life) - _retired_by(age - 1, model, life)) @ added


def _retired(case: Case, scenario: Scenario, until: int) -> tuple[int, Floats]:
    model = forecast_model(scenario)
    life = scenario.lifetime or USUAL_LIFETIME[model]
    first, retired = _retirements(case, model, life, scenario.later_installs, max(until, LAST_YEAR))
    return first, retired[: max(0, until + 1 - first)]


def retirements_mw(case: Case, scenario: Scenario, until: int = LAST_YEAR) -> "pd.Series[float]":
    """Capacity retired in each year from the first installation to `until`."""
    first, retired = _retired(case, scenario, until)
    return pd.Series(retired.sum(axis=1), index=np.arange(first, first + len(retired)))


def zone_retirements_mw(case: Case, scenario: Scenario, until: int = LAST_YEAR) -> pd.DataFrame:
    """Capacity retired: a row for each year from the first installation to `until`, and a column for each zone.

    A scenario that takes its scrap from the table is forecast with a fixed life.
    """
    first, retired = _retired(case, scenario, until)
    by_zone = retired * _spread(case, scenario)
    return pd.DataFrame(by_zone, np.arange(first, first + len(retired)), pd.Index(case.zones["id"]))


def _listed_mw(case: Case, scenario: Scenario) -> Floats:
    return case.zones["scrap_mw"].fillna(case.zones["scrap_t"] / scenario.tonnes_per_mw).to_numpy()


def _spread(case: Case, scenario: Scenario) -> Floats:
    """Each zone's share of its series: all of its own, or of the region's as much as it has of the listed scrap."""
    if case.has_installs_by_zone:
        return np.ones(len(case.zones))
    listed = _listed_mw(case, scenario)
    return listed / float(listed.sum())


def zone_scrap_mw(case: Case, scenario: Scenario) -> Floats:
    """Each zone's scrap in the scenario's year."""
    if scenario.scrap_model == "table":
        return _listed_mw(case, scenario)
    _, retired = _retired(case, scenario, scenario.year)
    in_year: Floats = retired[-1] if len(retired) else np.zeros(1)
    return in_year * _spread(case, scenario)
