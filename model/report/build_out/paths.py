"""A setting's path as a small table to edit, and back."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ...language.i18n import Listed, _
from ...language.units import rounded
from ...paths import dated
from ...scenario import LEVERS, Scenario, typed_settings

VARYING_LEVERS = [key for key, lever in LEVERS.items() if lever.may_vary]


def _scale(key: str) -> float:
    return 100.0 if LEVERS[key].kind == "share" else 1.0


def value_heading(key: str, currency: str) -> str:
    return "%" if LEVERS[key].kind == "share" else LEVERS[key].unit_in(currency) or _("Value")


def path_table(scenario: Scenario, key: str, first_year: int) -> pd.DataFrame:
    """With no path yet, the single value stands in the first year."""
    path = scenario.paths.get(key) or ({} if scenario.value(key) is None else {first_year: scenario.value(key)})
    values = pd.Series([rounded(value * _scale(key), 12) for value in path.values()], dtype=float)
    return pd.DataFrame({"year": pd.Series(list(path), dtype="Int64"), "value": values})


def path_changes(scenario: Scenario, key: str, rows: Iterable[tuple[Any, Any]]) -> dict[str, Any]:
    """What makes these rows the setting's whole path. A row that is half filled in waits. Raises InputError."""
    whole = [(year, value) for year, value in rows if pd.notna(year) and pd.notna(value)]
    points = typed_settings((dated(key, int(year)), rounded(value / _scale(key), 12)) for year, value in whole)
    return dict.fromkeys(dated(key, year) for year in scenario.paths.get(key, {})) | points


def paths_note(scenario: Scenario, beside: str) -> str:
    others = [LEVERS[key].label for key in scenario.paths if key != beside]
    return _("These also change over the years: {settings}.", settings=Listed(others)) if others else ""
