"""The solar capacity that each country had, year by year, as a yardstick for a table of its plants or provinces."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from ..arrays import Floats
from .geography import WORLD_FOLDER
from .towns import nearest_towns

CAPACITY_FILE = WORLD_FOLDER / "capacity.csv"
_MOST = 0.95  # of the capacity. Near a border, the nearest town may lie across it
_NEIGHBOURS = 3  # with more countries than these, the table is of countries, and the small ones count too
# After the last published year, a country may grow by half each year, and a small market may leap.
_GROWTH, _LEAP_MW = 1.5, 1000


@cache
def _history() -> pd.DataFrame:
    """Cumulative MW, as countries × years. A year before a country's first figure is NaN."""
    table = pd.read_csv(CAPACITY_FILE, index_col="country", keep_default_na=False, na_values="", encoding="utf-8")
    return table.rename(columns=int).ffill(axis="columns")


def countries_of(points: Floats, mw: Floats) -> list[str]:
    """The countries that hold nearly all of this capacity, largest first. Empty if one of them has no figures."""
    held = pd.Series(mw).groupby([town.country for town in nearest_towns(points)]).sum().sort_values(ascending=False)
    main = held.index[held.cumsum() - held < _MOST * held.sum()]
    counted = held.index if len(main) > _NEIGHBOURS else main
    return list(counted[counted.isin(_history().index)]) if main.isin(_history().index).all() else []


def published_mw(countries: Sequence[str], year: int) -> tuple[int, float]:
    """The year nearest to this one that has figures, and the countries' MW in it. No countries stand for the world."""
    history = _history().loc[list(countries)] if countries else _history()
    known = history.loc[:, history.sum() > 0].bfill(axis="columns").sum()
    nearest = min(known.index, key=lambda other: abs(other - year), default=year)
    return int(nearest), float(known.get(nearest, 0.0))


def most_mw(countries: Sequence[str], year: int) -> float:
    """What the countries can have had in a year."""
    known, mw = published_mw(countries, year)
    later = max(0, year - known)
    return float(mw * _GROWTH**later + _LEAP_MW * later)


def shares_before(country: str, year: int) -> "pd.Series[float]":
    """For each earlier year, the share of this year's capacity that stood by then.

    After the last published year, the country is assumed to go on adding what it added in that year.
    """
    mw = _history().loc[country].fillna(0.0).to_numpy()
    years = np.arange(_history().columns[0], year + 1)
    mw = np.append(mw, mw[-1] + max(0, mw[-1] - mw[-2]) * np.arange(1, len(years) + 1))[: len(years)]
    never_falling = np.minimum.accumulate(mw[::-1])[::-1]
    return pd.Series(never_falling[:-1] / mw[-1], years[:-1]) if len(mw) and mw[-1] else pd.Series(dtype=float)
