"""What a table says of its region: which cost book fits, its name, its counties and its share of thin film."""

import re
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from ...language.i18n import Name
from ...places.countries import country_name
from ...places.towns import nearest_towns
from ..editing.cost_books import BOOKS, CostBook, shipped_book
from . import vocabulary as says
from .rows import Rows

_MOST = 0.75  # of the zones. Near a border, the nearest town may lie across it
_THIN_FILM = re.compile(r"thin.?film|cdte|cigs|\ba-si\b|amorph|d[üu]nnschicht|薄膜|碲化镉|非晶", re.IGNORECASE)
_CRYSTALLINE = re.compile(r"c-si|crystal|kristall|mono|poly|晶硅|单晶|多晶", re.IGNORECASE)


def is_covered(zones: pd.DataFrame, book: CostBook) -> bool:
    return sum(town.country in book.countries for town in nearest_towns(zones[["lat", "lon"]])) >= _MOST * len(zones)


def fitting_book(zones: pd.DataFrame) -> str | None:
    return next((name for name in BOOKS if is_covered(zones, shipped_book(name))), None)


def region_name(zones: pd.DataFrame) -> Name | None:
    """The state or the country in which most zones lie, if there is one."""
    towns = nearest_towns(zones[["lat", "lon"]])
    [(region, count)] = Counter(town.region for town in towns).most_common(1)
    if region and count >= _MOST * len(towns):
        return Name(region)
    [(country, count)] = Counter(town.country for town in towns).most_common(1)
    return country_name(country) if count >= _MOST * len(towns) else None


def county_names(rows: Rows, headings: Sequence[str], members: "pd.Series[int]") -> dict[int, str]:
    """For each zone, the county with most of its capacity whose name no larger zone has taken."""
    if (heading := next(filter(says.is_county_heading, headings), None)) is None:
        return {}
    counties = rows.texts(heading)
    if counties.str.fullmatch(r"\d*").mean() > 0.5:  # codes
        return {}
    state = next(filter(says.is_state_heading, headings), None)
    if state and rows.texts(state).nunique() > 1:
        counties = (counties + ", " + rows.texts(state)).where(counties != "", "")
    capacity = rows.frame["amount"].groupby([members, counties]).sum().sort_values(ascending=False, kind="stable")
    names: dict[int, str] = {}
    for zone, county in capacity.index:
        if county and zone not in names and county not in names.values():
            names[zone] = county
    return names


def thin_film_share(rows: Rows, headings: Sequence[str]) -> float | None:
    """The share of the capacity that is thin film alone, if a column gives the kind of module."""
    for heading in (h for h in headings if not says.place_score(h) and not says.is_plant_heading(h)):
        texts = rows.texts(heading)
        kinds = texts.unique()
        thin = [k for k in kinds[:100] if _THIN_FILM.search(k) and not _CRYSTALLINE.search(k.replace("非晶", ""))]
        if thin and len(kinds) <= 100:
            return round(float(rows.frame["amount"][texts.isin(thin)].sum() / rows.frame["amount"].sum()), 3)
    return None
