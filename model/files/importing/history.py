"""Capacity that stood before a table's first year, dated along its country's own history."""

from dataclasses import replace

import pandas as pd

from ...language.i18n import Listed, Text
from ...language.units import figure, percent
from ...places.capacity import shares_before
from ...places.countries import country_name
from ...places.towns import nearest_towns
from .options import BY_COUNTRY, not_used
from .rows import Rows
from .shapes import Zoned

_MUCH = 0.1  # of the total
_LEAST_SHARE = 0.001  # years with less are left to the first one that has more


def dated_back(rows: Rows, found: Zoned, countries: list[str], earlier: str | None) -> Zoned:
    """Each zone is taken to have grown as its country did. Without `earlier` it only warns."""
    totals, is_asked = found.totals, earlier == BY_COUNTRY
    if totals is not None and is_asked and found.shape == "plants" and rows.frame["period"].isna().all():
        totals = totals.iloc[:, 1:]  # all that is known is that they stood by the year given
    if totals is None or not (stock := totals.iloc[:, 0]).sum() > 0:
        if is_asked:
            rows.warn(not_used("--earlier", Text("The table has no capacity from before its first year.")))
        return found
    first, share = int(totals.columns[0]), stock.sum() / totals.iloc[:, -1].sum()
    told = {"year": first, "mw": figure(stock.sum()), "country": Listed(map(country_name, countries))}
    shares = _shares(found.zones, countries, first)
    if earlier and not shares.empty:
        rows.warn(Text("The {mw} MW that stood by {year} were dated back along the growth of all {country}.", **told))
        return replace(found, totals=shares.mul(stock, axis="index").join(totals), first_given=first)
    if totals.shape[1] == 1:
        rows.warn(Text("The table covers one year, so all its capacity was taken as built in {year}.", year=first))
    if is_asked:
        rows.warn(not_used("--earlier", Text("No history before {year} is known for this country.", year=first)))
    elif share > _MUCH and not shares.empty:
        message = Text(
            "The first year, {year}, holds {share} of the capacity. Much of that is older, so its scrap is forecast "
            "too late. Date it along the history of {country}: tick that on the Data page, or add --earlier country.",
            share=percent(share, 2),
            **told,
        )
        rows.warn(message)
    return found


def _shares(zones: pd.DataFrame, countries: list[str], year: int) -> pd.DataFrame:
    """As zones × earlier years. A zone that seems to lie just over a border follows the table's main country."""
    if not countries:
        return pd.DataFrame()
    homes = [t.country if t.country in countries else countries[0] for t in nearest_towns(zones[["lat", "lon"]])]
    by_country = pd.DataFrame({country: shares_before(country, year) for country in set(homes)}).fillna(0.0)
    return by_country[by_country.max(axis="columns") >= _LEAST_SHARE].T.loc[homes].set_axis(zones.index)
