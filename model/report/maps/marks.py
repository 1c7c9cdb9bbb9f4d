"""The marks for zones, sites and flows, from which every map is made."""

from collections.abc import Callable, Collection, Mapping, Sequence
from math import sqrt

import numpy as np

from ...case import Case
from ...formulation.plan import Flow
from ...language.i18n import Name
from ...language.units import figure, rounded, tonnes, with_unit
from ...places.geography import Point
from ...tiers import PICKUP, REJECTS, RESIDUE, TO_DISMANTLING, TO_REMANUFACTURING, leg_label
from ..plan.distances import routes_of
from ..plan.sentences import site_label
from ..style import GREY, SITE_COLOURS
from .camera import drawn_positions
from .view import MANY_PLACES, PLANT, RECYCLER, LaneMark, SiteMark, ZoneMark

SMALLEST_PLANT, _LARGEST_PLANT = 15, 44
_FULL_MARKS = 4.5  # all the plants together cover no more than so many marks of full size
# So that legs between the same cities part.
_BENDS = {PICKUP: 0.0, TO_DISMANTLING: 0.08, REJECTS: 0.2, TO_REMANUFACTURING: -0.12, RESIDUE: -0.22}


def zone_marks(
    case: Case, amounts: Mapping[str, float], tip: Callable[[Name, float], str], size: float = 1
) -> list[ZoneMark]:
    at, most = drawn_positions(case), max(amounts.values(), default=0) or 1
    largest = 20 if len(amounts) <= MANY_PLACES else 10
    return [
        ZoneMark(zone, at[zone], round(size * (2 + largest * sqrt(amount / most)), 1), tip(case.names[zone], amount))
        for zone, amount in amounts.items()
    ]


def plants_among(case: Case, sites: Collection[str]) -> dict[str, list[str]]:
    """The sites of each plant's mark, under the one that leads it. New plants at one place share a mark."""
    places: dict[Point, list[str]] = {}
    for site in (*case.ids["remanufacturing"], *case.ids["dismantling"]):
        if site in sites:
            places.setdefault(case.points[site], []).append(site)
    return {its[0]: its for its in places.values()} | {one: [one] for one in case.recycler_ids if one in sites}


def counted(case: Case, members: Sequence[str]) -> list[str]:
    """Those of a mark's sites that are plants. Dismantling beside remanufacturing is a part of that plant."""
    return [site for site in members if case.tier_of.get(site) == case.tier_of.get(members[0])]


def plant_size(share: float) -> float:
    """Its area is in proportion, down to the least that can be seen."""
    return max(SMALLEST_PLANT, _LARGEST_PLANT * sqrt(share))


def full_size_tonnes(plants: Collection[float]) -> float:
    """The tonnes of a mark of full size. Many large plants all get smaller marks, so that they do not heap up."""
    return max([sum(plants) / _FULL_MARKS, *plants])


def yearly(amount: float) -> str:
    return str(tonnes(rounded(amount)))


def short_name(case: Case, site: str) -> str:
    """A recycler goes by its town, as the sites do. Its tooltip names the firm."""
    if site in case.tier_of:
        return str(case.names[site])
    at = case.recycler_ids.index(site)
    town, chinese = case.recyclers["place"].iloc[at], case.recyclers["name_zh"].iloc[at]
    return str(Name(town, chinese) if town else case.names[site])


def site_marks(
    case: Case, used: Collection[str], notes: Mapping[str, str], plant_look: Callable[[list[str]], tuple[float, str]]
) -> list[SiteMark]:
    """One mark for each site and recycler. `plant_look` gives the size and the note for a plant's sites.

    The plants in use, and the collection centres that stand apart from them, are the picture. The rest is detail.
    """
    at, plants = drawn_positions(case), plants_among(case, used)
    taken = {at[site] for site in plants if site in case.tier_of}
    small = 10 if len(case.zones) <= MANY_PLACES else 7

    def tip(site: str) -> str:
        return f"{site_label(case, site)}\n{notes.get(site, '')}".strip()

    def mark(site: str) -> SiteMark:
        kind = case.tier_of.get(site, RECYCLER)
        if members := plants.get(site):
            size, note = plant_look(members)
            kind, tips = RECYCLER if kind == RECYCLER else PLANT, "\n".join(map(tip, members))
            return SiteMark(site, kind, at[site], size, tips, name=short_name(case, site), note=note)
        if site in used:
            return SiteMark(site, kind, at[site], small, tip(site), is_detail=kind != "collection" or at[site] in taken)
        return SiteMark(site, kind, at[site], 13 if kind == RECYCLER else small, tip(site), "unused", is_detail=True)

    return [mark(site) for site in (*case.tier_of, *case.recycler_ids)]


def lane_marks(case: Case, flows: Sequence[Flow], colours: Mapping[str, str]) -> list[LaneMark]:
    """Each in the colour of its receiver, the heaviest last. What goes to landfill is detail, as are many pickups."""
    at = drawn_positions(case)
    flows = sorted((flow for flow in flows if at[flow.sender] != at[flow.receiver]), key=lambda flow: flow.tonnes)
    heaviest = max((flow.tonnes for flow in flows), default=0) or 1
    along = np.linspace(0, 1, 9)[:, None]
    lanes, routes = [], routes_of(case, flows)
    for flow in flows:
        start, end = np.array(at[flow.sender]), np.array(at[flow.receiver])
        if flow in routes:
            path = np.array(routes[flow]) + (start[0] - case.points[flow.sender][0], 0)
        elif bend := _BENDS[flow.leg]:
            aside = bend * (end - start)[::-1] * (-1, 1)
            path = (start + (end - start) * along + aside * 2 * along * (1 - along)).round(4)
        else:
            path = np.array([start, end])
        route = f"{case.names[flow.sender]} → {case.names[flow.receiver]}"
        tip = f"{route}\n{leg_label(flow.leg)}\n{tonnes(flow.tonnes)}, {with_unit(figure(flow.km), 'km')}"
        is_waste = flow.leg in (REJECTS, RESIDUE)
        lanes.append(
            LaneMark(
                [(lon, lat) for lon, lat in path.tolist()],
                round(1 + 6 * flow.tonnes / heaviest, 1),
                SITE_COLOURS["disposal"] if is_waste else colours.get(flow.receiver, GREY),
                tip,
                is_waste or (flow.leg == PICKUP and len(case.zones) > MANY_PLACES),
            )
        )
    return lanes
