"""What a reader should know of a plan's distances, and the way that each flow takes."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from ...case import Case
from ...case.sea import neighbouring_lanes, used_lanes_warning
from ...formulation.distances import lanes_of
from ...formulation.plan import Flow, Plan
from ...language.i18n import Listed, Text, _, sentences
from ...language.units import figure
from ...places.geography import Point
from ...places.road_graph import CREDIT, graph_version
from ...places.roads import road_routes
from ...scenario import Scenario

KM_SOURCES = {
    "own": Text("the lanes table"),
    "road": Text("by road"),
    "straight": Text("straight line × detour"),
    "no route": Text("no road: straight line × detour"),
}
_FAR_ROUND, _FAR_ROUND_KM = 2.5, 100  # a route so many times the straight line, and so much longer

Lane = tuple[str, str]


def roads_credit(scenario: Scenario) -> str:
    """Blank unless the roads are used."""
    if scenario.distances != "roads":
        return ""
    return _("Roads {credit}, graph {version}.", credit=CREDIT, version=graph_version())


def routes_of(case: Case, flows: Iterable[Flow]) -> dict[Flow, list[Point]]:
    """The way of each flow that was measured by road."""
    journeys = {f: (case.points[f.sender], case.points[f.receiver]) for f in flows if f.km_source == "road"}
    routes = road_routes((journey, flow.km) for flow, journey in journeys.items())
    return {flow: route for flow, journey in journeys.items() if (route := routes[journey])}


def distance_note(case: Case, plan: Plan) -> str:
    """A warning of the distances that may be far out, if there are any."""
    used = tuple((flow.sender, flow.receiver) for flow in plan.flows)
    if plan.scenario.distances != "roads":
        return str(used_lanes_warning(case, used) or "")
    cut_off, far_round = _doubtful_lanes(
        case, case.default_scenario.changed({"distances": "roads", "max_pickup_km": None})
    )
    likely = dict.fromkeys([*used, *_neighbours(case)])
    unrouted = _distinct(case, [*(lane for lane in used if lane in cut_off), *cut_off])
    roundabout = [
        _("{lane} ({km} km)", lane=name, km=figure(far_round[lane]))
        for name, lane in _distinct(case, (lane for lane in likely if lane in far_round)).items()
    ]
    return sentences(
        unrouted
        and _(
            "We found no road for {lanes}, so the distance was taken as {factor} times the straight line.",
            lanes=Listed(unrouted, 3),
            factor=figure(plan.scenario.detour_factor),
        ),
        roundabout
        and _(
            "On these routes the road makes a long detour, which the plan counts in full: {lanes}.",
            lanes=Listed(roundabout, 3),
        ),
        (unrouted or roundabout) and _("For a ferry, give its km or cost_per_t in the lanes table."),
    )


def _distinct(case: Case, lanes: Iterable[Lane]) -> dict[str, Lane]:
    """The first lane between each pair of points, by its name."""
    first: dict[frozenset[Point], Lane] = {}
    for lane in lanes:
        first.setdefault(frozenset(case.points[end] for end in lane), lane)
    return {f"{case.names[start]} – {case.names[end]}": (start, end) for start, end in first.values()}


@lru_cache(maxsize=8)
def _neighbours(case: Case) -> list[Lane]:
    return list(neighbouring_lanes(case))


@lru_cache(maxsize=8)
def _doubtful_lanes(case: Case, scenario: Scenario) -> tuple[dict[Lane, float], dict[Lane, float]]:
    """The lanes with no route, shortest first, and those with a very long one, each with its km."""
    cut_off, far_round = dict[Lane, float](), dict[Lane, float]()
    for leg, lanes in lanes_of(case, scenario).items():
        senders, receivers = case.ends(leg)
        line = case.straight_km(leg)
        km = np.where(np.isnan(lanes.own_km) & np.isnan(lanes.own_cost), np.asarray(lanes.road_km), np.nan)
        km = km[: len(senders), : len(receivers)]
        is_far = np.isfinite(km) & (km > _FAR_ROUND * line) & (km > line + _FAR_ROUND_KM)
        cut_off |= {(senders[i], receivers[j]): line[i, j] for i, j in np.argwhere(np.isinf(km))}
        far_round |= {(senders[i], receivers[j]): km[i, j] for i, j in np.argwhere(is_far)}
    return dict(sorted(cut_off.items(), key=lambda item: item[1])), far_round
