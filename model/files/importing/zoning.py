"""Gathering rows into zones, and naming them."""

import re
from collections import Counter
from collections.abc import Mapping
from math import atan2, cos, degrees, radians

import pandas as pd

from ...places.clustering import centres_of, clustered
from ...places.geography import Point, great_circle_km
from ...places.towns import nearest_towns
from ..cells.words import words

_DIRECTIONS = (
    *(("north", "北"), ("north-east", "东北"), ("east", "东"), ("south-east", "东南")),
    *(("south", "南"), ("south-west", "西南"), ("west", "西"), ("north-west", "西北")),
)


def gather(frame: pd.DataFrame, most: int, by_label: bool) -> tuple["pd.Series[int]", pd.DataFrame]:
    """Each row's zone, and the zones: id, name, name_zh, lat, lon. `by_label` keeps the table's names."""
    points = frame[["lat", "lon"]].to_numpy(dtype=float)
    weights = frame["amount"].fillna(0).clip(lower=1e-9).to_numpy()
    keys = ["lat", "lon", "label"] if by_label and (frame["name"] == "").all() else ["lat", "lon"]
    members = frame.groupby(keys, sort=False).ngroup().to_numpy().astype(int)
    is_merged = members.max() >= most
    members = clustered(points, weights, most) if is_merged else members
    zones = pd.DataFrame(centres_of(points, weights, members), columns=["lat", "lon"])
    firsts = frame.groupby(members).first()
    names = []
    for at, (name, chinese, label) in enumerate(firsts[["name", "name_zh", "label"]].to_numpy()):
        own = (name, chinese) if name else (label if by_label else "", "")
        if is_merged or not own[0]:
            [town] = nearest_towns(zones.loc[[at]])
            own = (town.name, town.name_zh)
        names.append(own)
    return pd.Series(members, frame.index), pd.concat([_distinct(names, zones), zones], axis="columns")


def renamed(zones: pd.DataFrame, names: Mapping[int, str]) -> pd.DataFrame:
    """The zones with these names, by position, in place of their own."""
    pairs = [(names[at], "") if at in names else (zones["name"][at], zones["name_zh"][at]) for at in zones.index]
    return pd.concat([_distinct(pairs, zones), zones[["lat", "lon"]]], axis="columns")


def _distinct(names: list[tuple[str, str]], zones: pd.DataFrame) -> pd.DataFrame:
    """A namesake's id is numbered, and its name says where it lies from the first."""
    seen: Counter[str] = Counter()
    firsts, taken, rows = dict[str, Point](), set[str](), []
    for (name, chinese), point in zip(names, zip(zones["lat"], zones["lon"], strict=True), strict=True):
        zone = stem = re.sub(" ", "-", words(name))[:60] or "zone"
        while zone in seen:
            seen[stem] += 1
            zone = f"{stem}-{seen[stem]}"
        seen[zone], first, endings = 1, firsts.setdefault(stem, point), ("", "")
        if zone != stem:
            free = (pair for pair in _bearings(first, point) if name + pair[0] not in taken)
            endings = next(free, (f" {seen[stem]}",) * 2)
        taken.add(name + endings[0])
        rows.append((zone, name + endings[0], chinese and chinese + endings[1]))
    return pd.DataFrame(rows, columns=["id", "name", "name_zh"], dtype=object)


def _bearings(first: Point, point: Point) -> list[tuple[str, str]]:
    """Endings for a name in English and Chinese, the shorter first. There are none for one and the same place."""
    if not (km := round(float(great_circle_km([first], [point])[0, 0]))):
        return []
    east = ((point[1] - first[1] + 180) % 360 - 180) * cos(radians(first[0]))
    way, chinese = _DIRECTIONS[round(degrees(atan2(east, point[0] - first[0])) / 45) % 8]
    return [(f" ({way})", f"（{chinese}）"), (f" ({km} km {way})", f"（以{chinese}{km}公里）")]
