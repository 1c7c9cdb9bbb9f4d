"""The world's towns and regions, read from data/world when first needed."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import scipy  # which loads each of its parts on first use
from numpy.typing import ArrayLike

from ..language.i18n import Name
from .geography import WORLD_FOLDER, in_space

LOCAL_NAMES_FILE = WORLD_FOLDER / "local_names.csv.gz"
PLACE_KEY = ["kind", "country", "region", "name"]
_HAN = re.compile("[\u3400-\u9fff]+")


@dataclass(frozen=True)
class Place:
    kind: str  # region (a province or state), prefecture, county or town
    name: str
    name_zh: str  # blank where none is known
    country: str  # ISO 3166 code
    region: str  # blank for a region
    population: int  # 0 where unknown
    lat: float
    lon: float

    @property
    def full_name(self) -> Name:
        """Enough to tell it from its namesakes. Typed as a name, it finds this place."""
        where = ", ".join(part for part in (self.region, self.country) if part)
        chinese = self.name_zh and f"{self.name_zh}, {where}"
        kind = " County" if (self.kind, self.country) == ("county", "CN") else ""
        return Name(f"{self.name}{kind}, {where}", chinese)


def _read(file: Path) -> pd.DataFrame:
    return pd.read_csv(file, dtype=object, keep_default_na=False, encoding="utf-8")


def local_names() -> "pd.Series[str]":
    """For each row of `place_table`, its names in a script such as Hangul or Cyrillic, with bars between them."""
    return place_table()[PLACE_KEY].merge(_read(LOCAL_NAMES_FILE), how="left", on=PLACE_KEY)["local"].fillna("")


@cache
def place_table() -> pd.DataFrame:
    """A US county is known only with its word, as in Lenoir County: the town of Lenoir lies 360 km from it."""
    parts = [_read(WORLD_FOLDER / name) for name in ("places.csv.gz", "us_counties.csv.gz")]
    table = pd.concat(parts, ignore_index=True)
    table["population"] = table["population"].replace("", "0")
    return table.astype({"population": int, "lat": float, "lon": float})


def place_at(row: int) -> Place:
    kind, name, name_zh, aliases, country, region, _code, population, lat, lon = _rows()[row]
    return Place(kind, name, name_zh or _chinese(aliases), country, region, population, lat, lon)


@cache
def _rows() -> np.ndarray:
    return place_table().to_numpy()


def _chinese(aliases: str) -> str:
    """The simplified form, or blank if there is none: GB 2312 holds no traditional characters."""
    names = (alias for alias in aliases.split("|") if _HAN.fullmatch(alias))
    return next((name for name in names if b"?" not in name.encode("gb2312", "replace")), "")


@cache
def town_table() -> pd.DataFrame:
    """The places where people live, largest first. China's four municipalities have no population given, and lead."""
    table = place_table()
    is_area = (table["kind"] == "region") | ((table["kind"] == "county") & (table["country"] == "US"))
    is_municipality = is_area & (table["country"] == "CN") & table["name_zh"].str.endswith("市")
    return pd.concat([table[is_municipality], table[~is_area].sort_values("population", ascending=False)])


@cache
def _town_tree() -> "scipy.spatial.KDTree":
    return scipy.spatial.KDTree(in_space(town_table()[["lat", "lon"]].to_numpy()))


def nearest_towns(points: ArrayLike) -> list[Place]:
    """The nearest town to each row of latitude and longitude."""
    _chords, nearest = _town_tree().query(in_space(np.asarray(points, dtype=float).reshape(-1, 2)))
    rows = town_table().index[np.asarray(nearest)].tolist()
    places = {row: place_at(row) for row in set(rows)}
    return [places[row] for row in rows]
