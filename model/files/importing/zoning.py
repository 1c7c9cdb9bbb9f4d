"""Gathering rows into zones, and naming them."""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ...arrays import Floats
from ...places.geography import in_space
from ...places.towns import nearest_towns
from ..cells.words import words

_ROUNDS = 40
_MOST_POINTS = 20_000  # more are first rounded to about 5 km


def gather(frame: pd.DataFrame, most: int, by_label: bool) -> tuple["pd.Series[int]", pd.DataFrame]:
    """Each row's zone, and the zones: id, name, name_zh, lat, lon. `by_label` keeps the table's names."""
    points = frame[["lat", "lon"]].to_numpy(dtype=float)
    weights = frame["amount"].fillna(0).clip(lower=1e-9).to_numpy()
    keys = ["lat", "lon", "label"] if by_label and (frame["name"] == "").all() else ["lat", "lon"]
    members: NDArray[np.intp] = frame.groupby(keys, sort=False).ngroup().to_numpy().astype(np.intp)
    is_merged = members.max() >= most
    if is_merged:
        rough = np.round(points * 20) if members.max() > _MOST_POINTS else points
        spots = np.unique(rough, axis=0, return_inverse=True)[1].ravel()
        spot_weights = np.bincount(spots, weights).astype(float)
        members = _clusters(_centres(in_space(points), weights, spots), spot_weights, most)[spots]
        by_size = np.argsort(-np.bincount(members, weights), kind="stable")
        members = np.argsort(by_size)[members]
    x, y, z = _centres(in_space(points), weights, members).T
    lat, lon = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).round(5)
    zones = pd.DataFrame({"lat": lat, "lon": lon})
    firsts = frame.groupby(members).first()
    names = []
    for at, (name, chinese, label) in enumerate(firsts[["name", "name_zh", "label"]].to_numpy()):
        own = (name, chinese) if name else (label if by_label else "", "")
        if is_merged or not own[0]:
            [town] = nearest_towns(zones.loc[[at]])
            own = (town.name, town.name_zh)
        names.append(own)
    return pd.Series(members, frame.index), pd.concat([_distinct(names), zones], axis="columns")


def _centres(space: Floats, weights: Floats, members: NDArray[np.intp]) -> Floats:
    sums = np.column_stack([np.bincount(members, weights * axis) for axis in space.T])
    centres: Floats = sums / np.bincount(members, weights)[:, None]
    return centres


def _clusters(space: Floats, weights: Floats, count: int) -> NDArray[np.intp]:
    """Weighted k-means, which SciPy's is not. Each start is where most MW lie farthest from the starts so far."""
    starts = [int(weights.argmax())]
    squares = np.full(len(space), np.inf)
    while len(starts) < min(count, len(space)):
        squares = np.minimum(squares, ((space - space[starts[-1]]) ** 2).sum(axis=1))
        starts.append(int((weights * squares).argmax()))
    centres, members = space[starts], np.zeros(len(space), dtype=np.intp)
    for _ in range(_ROUNDS):
        before, members = members, np.unique(KDTree(centres).query(space)[1], return_inverse=True)[1]
        if np.array_equal(before, members):
            break
        centres = _centres(space, weights, members)
    return members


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
