"""Places far out at sea, and lanes whose estimate, a lorry on a near-straight road, would cross it."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..language.errors import Problem
from ..language.i18n import Listed, Text
from ..language.units import exact, figure
from ..places.geography import paired_km
from ..places.land import has_land_within, is_land, sea_shares
from ..tiers import LEGS
from .case import Case

_OFFSHORE_KM = 40  # nearer, it may be an offshore plant, reclaimed land or a rounded coordinate
_MUCH_SEA_KM = 60  # less is a bay with a road round it, or a strait with a bridge
_MUCH_SEA = 1 / 3  # of a lane that a plan uses
_MOSTLY_SEA = 0.6  # of one that it only might
_FARTHEST_NEIGHBOUR_KM = 1000  # beyond it, the check of coordinates has more to say

Lane = tuple[str, str]


def sea_warnings(case: Case) -> list[Problem]:
    """For a case before any plan, so only of the lanes between neighbours, which a plan is likeliest to use."""
    offshore = _offshore(case)
    warnings = []
    if offshore:
        message = Text(
            "These places lie at sea, over {km} km from any coast on the map: {places}. Unless they are on a small "
            "island, check their lat and lon.",
            km=_OFFSHORE_KM,
            places=Listed(
                Text("{places} (near lat {lat}, lon {lon})", places=case.names[place], lat=exact(lat), lon=exact(lon))
                for (lat, lon), place in offshore.items()
            ),
        )
        warnings.append(Problem(message))
    lanes = [lane for lane in neighbouring_lanes(case) if not any(case.points[end][::-1] in offshore for end in lane)]
    if case.default_scenario.distances == "straight" and (crossings := _crossings(case, lanes, _MOSTLY_SEA)):
        message = Text("Some lanes between neighbours run mostly over the sea: {lanes}. {remedy}", **crossings)
        warnings.append(Problem(message, "lanes"))
    return warnings


@lru_cache(maxsize=32)
def used_lanes_warning(case: Case, lanes: tuple[Lane, ...]) -> Text | None:
    crossings = _crossings(case, lanes, _MUCH_SEA)
    return Text("This plan hauls across the sea: {lanes}. {remedy}", **crossings) if crossings else None


def _offshore(case: Case) -> dict[tuple[float, float], str]:
    """The first place at each point. 0, 0 has a warning of its own."""
    first: dict[tuple[float, float], str] = {}
    for place, point in case.points.items():
        first.setdefault(point[::-1], place)
    return {
        point: place
        for (point, place), is_dry in zip(first.items(), is_land(np.array(list(first))), strict=True)
        if not is_dry and point != (0, 0) and not has_land_within(point, _OFFSHORE_KM)
    }


def neighbouring_lanes(case: Case) -> Iterator[Lane]:
    """From each place to the nearest site elsewhere that it could send to."""
    for leg in LEGS:
        senders, receivers = case.ends(leg)
        km = case.straight_km(leg)
        km[km < 1] = np.inf
        for row in np.flatnonzero(km.min(axis=1) <= _FARTHEST_NEIGHBOUR_KM):
            yield senders[row], receivers[km[row].argmin()]


def _given_lanes(case: Case) -> set[Lane]:
    """Those with their own km or cost, and the closed ones."""
    lanes = case.tables["lanes"]
    is_given = lanes["km"].notna() | lanes["cost_per_t"].notna()
    return set(zip(lanes["from"][is_given], lanes["to"][is_given], strict=True))


def _crossings(case: Case, lanes: Iterable[Lane], least_share: float) -> dict[str, object]:
    """The words for the estimated lanes with much sea, if any: the longest first, and each pair of points once."""
    at, given = case.points, _given_lanes(case)
    routes: dict[frozenset[tuple[float, float]], Lane] = {}
    for lane in lanes:
        if lane not in given:
            routes.setdefault(frozenset((at[lane[0]], at[lane[1]])), lane)
    estimated = list(routes.values())
    sea_km = _much_sea_km(
        np.array([[at[place][::-1] for place in lane] for lane in estimated]).reshape(-1, 2, 2), least_share
    )
    found = [
        Text("{start} – {end} ({km} km of sea)", start=case.names[start], end=case.names[end], km=figure(km))
        for row in np.argsort(-sea_km, kind="stable")[: np.count_nonzero(sea_km)]
        for (start, end), km in [(estimated[row], round(sea_km[row], -1))]
    ]
    remedy = Text(
        "They are priced as if a road ran there. Give their real km or cost_per_t in the lanes table, or close them."
    )
    return {"lanes": Listed(found, 4), "remedy": remedy} if found else {}


def _much_sea_km(ends: Floats, least_share: float) -> Floats:
    """0 where it is not much. `ends` is lanes × their two ends × latitude and longitude."""
    km = paired_km(ends[:, 0], ends[:, 1])
    shares, is_long = np.zeros(len(km)), km >= _MUCH_SEA_KM
    shares[is_long] = sea_shares(ends[is_long, 0], ends[is_long, 1])
    return np.where((shares >= least_share) & (shares * km >= _MUCH_SEA_KM), shares * km, 0)
