"""When installed modules retire."""

from datetime import date

import numpy as np
import pandas as pd

from ..case import Case
from ..places.geography import Floats
from ..scenario import LAST_YEAR, Scenario

FORECAST_MODELS = ("fixed_life", "regular_loss", "early_loss")
USUAL_LIFETIME = {"fixed_life": 25.0, "regular_loss": 30.0, "early_loss": 30.0}
WEIBULL_SHAPE = {"regular_loss": 5.3759, "early_loss": 2.4928}  # IRENA and IEA-PVPS 2016


def lifetime(scenario: Scenario) -> float | None:
    return scenario.lifetime or USUAL_LIFETIME.get(scenario.scrap_model)


def forecast_model(scenario: Scenario) -> str:
    """The scenario's own, or the paper's where it takes scrap from the table."""
    return FORECAST_MODELS[0] if scenario.scrap_model == "table" else scenario.scrap_model


def forecasting(scenario: Scenario) -> Scenario:
    return scenario.changed({"scrap_model": forecast_model(scenario)})


def last_data_year(case: Case) -> int | None:
    """Later capacity is a projection: it lies in the future, or its source says that it is estimated."""
    installs = case.tables["installs"]
    is_data = ~installs["source"].isin(["estimate", "assumption", "placeholder"]) & (
        installs["year"] <= date.today().year
    )
    return int(installs.loc[is_data, "year"].max()) if is_data.any() else None


def additions_mw(case: Case) -> "pd.Series[float]":
    """Capacity added in each year from the first given to the last."""
    installs = case.tables["installs"].sort_values("year")
    years = np.arange(int(installs["year"].iloc[0]), int(installs["year"].iloc[-1]) + 1)
    cumulative = np.interp(years, installs["year"], installs["cumulative_mw"])
    return pd.Series(np.diff(cumulative, prepend=0), index=years)


def _retired_by(age: Floats, model: str, life: float) -> Floats:
    """The share of a year's additions that has retired by this age."""
    if model == "fixed_life":  # a life of 25.5 retires half at 25 and half at 26
        return np.clip(age - life + 1, 0, 1)
    return 1 - np.exp(-((np.maximum(age, 0) / life) ** WEIBULL_SHAPE[model]))


def retirements_mw(case: Case, model: str, life: float | None = None, until: int = LAST_YEAR) -> "pd.Series[float]":
    """Capacity retired in each year from the first installation to `until`."""
    added = additions_mw(case)
    life = life or USUAL_LIFETIME[model]
    years = np.arange(added.index[0], until + 1)
    age = (years[:, None] - added.index.to_numpy()).astype(float)
    share = _retired_by(age, model, life) - _retired_by(age - 1, model, life)
    return pd.Series(share @ added.to_numpy(), index=years)


def zone_scrap_mw(case: Case, scenario: Scenario) -> Floats:
    """Each zone's scrap in the scenario's year."""
    listed: Floats = case.zones["scrap_mw"].fillna(case.zones["scrap_t"] / scenario.tonnes_per_mw).to_numpy()
    if scenario.scrap_model == "table":
        return listed
    retired = retirements_mw(case, scenario.scrap_model, scenario.lifetime, scenario.year)
    return listed / float(listed.sum()) * float(retired.get(scenario.year, 0.0))
