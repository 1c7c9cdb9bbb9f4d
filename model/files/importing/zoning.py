"""Gathering rows into zones, and naming them."""

import re
from collections import Counter
from collections.abc import Mapping

import pandas as pd

from ...places.clustering import centres_of, clustered
from ...places.towns import nearest_towns
from ..cells.words import words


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
    return pd.Series(members, frame.index), pd.concat([_distinct(names), zones], axis="columns")


def renamed(zones: pd.DataFrame, names: Mapping[int, str]) -> pd.DataFrame:
    """The zones with these names, by position, in place of their own."""
    pairs = [(names[at], "") if at in names else (zones["name"][at], zones["name_zh"][at]) for at in zones.index]
    return pd.concat([_distinct(pairs), zones[["lat", "lon"]]], axis="columns")


def _distinct(names: list[tuple[str, str]]) -> pd.DataFrame:
    """Namesakes are numbered."""
    seen: Counter[str] = Counter()
    rows = []
    for name, chinese in names:
        stem = re.sub(" ", "-", words(name))[:60] or "zone"
        zone, number = stem, ""
        while zone in seen:
            seen[stem] += 1
            zone, number = f"{stem}-{seen[stem]}", f" {seen[stem]}"
        seen[zone] = 1
        rows.append((zone, name + number, chinese and chinese + number))
    return pd.DataFrame(rows, columns=["id", "name", "name_zh"], dtype=object)
