"""From zones and their capacity to a whole case."""

from pathlib import PurePath

import pandas as pd

from ...case import Case, limits
from ...language.i18n import Text
from ...money import MARKET_CARBON_PRICE, PRICES_CURRENCY
from ..bundle import contents_of
from ..editing.candidates import usual_materials, with_proposed_sites
from .options import ImportOptions, OpenQuestion

SOURCE = "imported"
_RECENT_YEARS = 10  # kept for every zone, since later installs follow their mean


def build_case(file: str, zones: pd.DataFrame, totals: pd.DataFrame | None, options: ImportOptions) -> Case:
    """`totals` are the cumulative MW as zones × years. Without them, the zones list their scrap."""
    settings = [
        ("name", PurePath(file).stem[:80], SOURCE),
        ("currency", PRICES_CURRENCY, "assumption"),
        ("carbon_price", MARKET_CARBON_PRICE, "open data"),
    ]
    tables = {"zones": zones.assign(source=SOURCE), "materials": usual_materials()}
    if totals is not None:
        tables["installs"] = _installs(totals.set_axis(zones["id"]))
        settings += [("scrap_model", "regular_loss", "assumption"), ("later_installs", 1, "assumption")]
    tables["settings"] = pd.DataFrame(settings, columns=["key", "value", "source"], dtype=object)
    return with_proposed_sites(contents_of(tables), options.currency, options.rate)


def _installs(totals: pd.DataFrame) -> pd.DataFrame:
    is_needed = (totals.shift(-1, axis="columns") > 0) | (totals > 0)
    years = totals.columns.to_numpy()
    is_needed.loc[:, years >= years[-1] - _RECENT_YEARS] = True
    series = totals.round(6).where(is_needed.cummax(axis="columns")).rename_axis(index="zone", columns="year")
    installs = pd.Series(series.stack()).dropna().reset_index(name="cumulative_mw")
    if len(installs) > limits.most_rows("installs"):
        raise too_many_zones()
    return installs.assign(source=SOURCE)


def too_many_zones() -> OpenQuestion:
    return OpenQuestion(
        Text("There are too many places for a zone each. Into how many should they be gathered?"), "zones"
    )
