"""Coordinates for the zones and sites that give only a name."""

import numpy as np
import pandas as pd

from ..language.i18n import Listed, Text
from ..places.gazetteer import Match, Place, find_places
from .findings import Findings
from .schema import is_area, plain

_WHERE = ["lat", "lon"]
_MOST_REPORTED = 60


def located(name: str, table: pd.DataFrame, findings: Findings, zones: pd.DataFrame | None = None) -> pd.DataFrame:
    """The table with lat and lon filled in where both are blank. A site named after one of `zones` stands there."""
    if not len(_blank(table)):
        return table
    table = table.copy()
    if zones is not None:
        _put_at_zones(name, table, zones, findings)
    known = pd.concat([t[_WHERE] for t in (table, zones) if t is not None]).to_numpy(dtype=float)
    matches = _matches(_blank(table), known[(np.abs(known) <= (90, 180)).all(axis=1)])
    found = {}
    for row, match in matches.items():
        if place := match.place:
            table.loc[row, _WHERE] = [place.lat, place.lon]
            found[match.name] = place
        else:
            findings.refuse(match.fault, name, row, match.name[:60])
    if found:
        pairs = (_as_found(typed, place) for typed, place in found.items())
        message = Text(
            "These places were found by name: {places}. Check them on the map.", places=Listed(pairs, _MOST_REPORTED)
        )
        findings.warn(message, name)
    if name == "zones":
        _check_counted_once(matches, findings)
    return table


def located_recyclers(recyclers: pd.DataFrame, findings: Findings, zones: pd.DataFrame | None) -> pd.DataFrame:
    """A recycler's name may be its firm's, so its town is looked up if it gives one."""
    has_town = recyclers["place"] != ""
    towns = recyclers.assign(
        name=recyclers["name"].mask(has_town, recyclers["place"]), name_zh=recyclers["name_zh"].mask(has_town, "")
    )
    found = located("recyclers", towns, findings, zones)
    return recyclers.assign(lat=found["lat"], lon=found["lon"])


def _as_found(typed: str, place: Place) -> Text:
    if typed in (place.name, place.name_zh):
        return Text("“{name}”", name=place.full_name)
    return Text("{name} → “{place}”", name=typed, place=place.full_name)


def _blank(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["lat"].isna() & table["lon"].isna()]


def _names(table: pd.DataFrame) -> dict[int, list[str]]:
    """Each row's names, with its province or country if a column gives it. Chinese first: it tells 苏州 from 宿州."""
    areas = [heading for heading in table.columns if is_area(heading)]
    return {
        row: [", ".join(dict.fromkeys(filter(None, (name, *where)))) for name in names]
        for row, place, chinese, english, *where in table[["id", "name_zh", "name", *areas]].itertuples()
        if (names := [name for name in (chinese, english or (not chinese and place)) if name])
    }


def _put_at_zones(table: str, sites: pd.DataFrame, zones: pd.DataFrame, findings: Findings) -> None:
    """A zone that could not be placed has been refused, and its sites need not be."""
    points: dict[str, set[tuple[float, float]]] = {}
    in_full = _names(zones)
    for row, *names, lat, lon in zones[["id", "name", "name_zh", *_WHERE]].fillna(np.inf).itertuples():
        for name in filter(None, map(plain, [*names, *in_full.get(row, ())])):
            points.setdefault(name, set()).add((lat, lon))
    placed = []
    for row, names in _names(_blank(sites)).items():
        for name in names:
            if len(same := points.get(plain(name), set())) == 1:
                sites.loc[row, _WHERE] = list(*same)
                placed.append(name)
                break
    if placed:
        listed = Listed(dict.fromkeys(placed), _MOST_REPORTED)
        findings.warn(Text("These sites were put at the zone of the same name: {places}.", places=listed), table)


def _matches(rows: pd.DataFrame, near: np.ndarray) -> dict[int, Match]:
    """A row's other name is tried if the first fails."""
    tries = _names(rows)
    if not tries:
        return {}
    matches = dict(zip(tries, find_places([names[0] for names in tries.values()], near=near), strict=True))
    if again := [row for row, match in matches.items() if not match.place and len(tries[row]) > 1]:
        settled = [(match.place.lat, match.place.lon) for match in matches.values() if match.place]
        for row, match in zip(again, find_places([tries[r][1] for r in again], near=[*near, *settled]), strict=True):
            if not matches[row].candidates or match.place in matches[row].candidates:
                matches[row] = match
    return matches


def _check_counted_once(matches: dict[int, Match], findings: Findings) -> None:
    first: dict[object, tuple[int, str]] = {}
    for row, match in matches.items():
        other_row, other = first.setdefault(match.place, (row, match.name))
        if match.place and other != match.name:
            message = Text(
                "It is the same place as “{name}” in row {row}. Check that its scrap is not counted twice.",
                name=other,
                row=other_row,
            )
            findings.warn(message, "zones", row, match.name)
