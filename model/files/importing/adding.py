"""Adding a table's capacity to the zones of a case, as rooftops to solar farms."""

import numpy as np
import pandas as pd

from ...case import Case
from ...language.errors import InputError
from ...language.i18n import Listed, Text
from ...language.units import figure
from ...places.capacity import most_mw
from ...places.geography import great_circle_km
from ..assembly import assemble
from ..bundle import contents_of
from .building import installs_of
from .rows import Rows
from .shapes import Zoned
from .yardstick import MARGIN

_FAR_KM = 300


def added_to(case: Case, rows: Rows, found: Zoned, countries: list[str]) -> Case:
    """Each place's capacity goes to the nearest zone. All else in the case stays as it is."""
    if found.totals is None:
        raise InputError(Text("A scrap list cannot be added to a case. Import it by itself, without --add-to."))
    if not case.has_installs_by_zone:
        message = Text(
            "“{name}” has no capacity by zone and year to add to. Import its own table first, and add to that case.",
            name=case.name,
        )
        raise InputError(message)
    km = great_circle_km(found.zones[["lat", "lon"]], case.zones[["lat", "lon"]])
    given = case.tables["installs"]
    own = given.pivot(index="zone", columns="year", values="cumulative_mw").rename(columns=int)
    new = found.totals.groupby(case.zones["id"].to_numpy()[km.argmin(axis=1)]).sum()
    ends = [int(series.columns[at]) for series in (own, new) for at in (0, -1)]
    years = range(min(ends), max(ends) + 1)
    zones = [zone for zone in case.zones["id"] if zone in own.index or zone in new.index]
    totals = _every_year(own, years).add(_every_year(new, years), fill_value=0.0).loc[zones]
    # A row keeps its source, unless it now holds capacity that was only dated back.
    installs = installs_of(totals, 0).merge(
        given.drop(columns="cumulative_mw"), "left", ["zone", "year"], suffixes=("_new", "")
    )
    source = (
        installs["source"].fillna(installs.pop("source_new")).mask(installs["year"] < found.first_given, "estimate")
    )
    _warn(rows, case, found, km.min(axis=1), (ends[1], ends[3]))
    if totals[years[-1]].sum() > MARGIN * most_mw(countries, years[-1]):
        message = Text(
            "Together they come to {mw} MW, more than the whole country had. The case may already hold this capacity.",
            mw=figure(totals[years[-1]].sum()),
        )
        rows.warn(message)
    return assemble(contents_of({"installs": installs.assign(source=source).fillna("")}), case)


def _every_year(series: pd.DataFrame, years: range) -> pd.DataFrame:
    """As the forecast reads a series: nothing before it, straight lines between its years, and level after it."""
    return series.reindex(columns=years).T.interpolate(limit_area="inside").ffill().fillna(0.0).T


def _warn(rows: Rows, case: Case, found: Zoned, km: np.ndarray, last_years: tuple[int, int]) -> None:
    if (is_far := km > _FAR_KM).any():
        message = Text(
            "{mw} MW lie over {km} km from every zone of the case, and went to the nearest: {places}. Filter out any "
            "that are outside its region.",
            mw=figure(found.amount[is_far].sum()),
            km=_FAR_KM,
            places=Listed(found.zones.loc[is_far, "name"], 5),
        )
        rows.warn(message)
    if last_years[0] != last_years[1]:
        message = Text(
            "The case runs to {own} and the table to {new}. The one that ends first was taken to add nothing since.",
            own=last_years[0],
            new=last_years[1],
        )
        rows.warn(message)
    if case.default_scenario.scrap_model == "table":
        rows.warn(Text("The case takes its scrap from its zones, so the added capacity counts only in a forecast."))
