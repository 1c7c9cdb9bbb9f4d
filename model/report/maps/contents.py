"""What a map shows, whichever way it is then drawn."""

import html
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from ...case import Case
from ...formulation.network import forced_sites
from ...formulation.plan import Flow, Plan
from ...language.i18n import Name, _
from ...language.units import Amount, figure, percent, titled, tonnes, with_unit
from ...places.geography import Point, beside
from ...places.road_graph import CREDIT
from ...scenario import Scenario
from ...tiers import (
    PICKUP,
    REJECTS,
    RESIDUE,
    TIER_LABELS,
    TIERS,
    TO_DISMANTLING,
    TO_REMANUFACTURING,
    ZONE,
    leg_label,
)
from ..plan.distances import routes_of
from ..plan.sentences import difference, site_label
from ..plan.tables import capacities, inflows, site_state, zone_scrap
from ..style import CARBON, GREY, PARTLY, SECOND, TIER_STYLES
from .camera import map_middle

OPEN_SIZE = 19
_PICKED_SIZE = 30
_CHANGING_SIZE, _STAYING_SIZE = 25, 12
_FIGURE_RADIUS = 16
MANY_PLACES = 40
_ALL = 1 - 1e-6  # of a zone's scrap, within the solver's rounding
# So that legs between the same cities part.
_BENDS = {PICKUP: 0.0, TO_DISMANTLING: 0.08, REJECTS: 0.2, TO_REMANUFACTURING: -0.12, RESIDUE: -0.22}


@dataclass(frozen=True)
class SiteMark:
    id: str
    tier: str
    position: Point
    is_solid: bool
    size: float
    tip: str
    badge: str = ""

    @property
    def offset(self) -> tuple[float, float]:
        across, down = TIER_STYLES[self.tier].corner
        return across * 0.42 * self.size, down * 0.42 * self.size


@dataclass(frozen=True)
class ZoneMark:
    id: str
    position: Point
    radius: float
    tip: str
    colour: str = GREY
    figure: str = ""  # written inside it


@dataclass(frozen=True)
class LaneMark:
    path: list[Point]
    width: float
    tier: str
    tip: str


@dataclass(frozen=True)
class MapView:
    case: Case
    zones: list[ZoneMark]
    sites: list[SiteMark]  # always in the case's order, which selection relies on
    lanes: list[LaneMark]
    key: list[tuple[str, str]]  # the legend's entries besides the tiers: a sign and its meaning
    shows_capacity: bool = False  # in the zones' sizes, in place of scrap
    zone_key: tuple[tuple[str, str], ...] = ()  # each colour of the zones and its meaning


def _drawn_positions(case: Case) -> dict[str, Point]:
    """Longitudes run on past 180° where the region does."""
    at = case.points
    longitudes = beside([lon for lon, _lat in at.values()], map_middle(case)).tolist()
    return {place: (lon, at[place][1]) for place, lon in zip(at, longitudes, strict=True)}


def _zone_marks(case: Case, amounts: Mapping[str, float], tip: Callable[[Name, float], str]) -> list[ZoneMark]:
    at, most = _drawn_positions(case), max(amounts.values()) or 1
    largest = 20 if len(amounts) <= MANY_PLACES else 10
    return [
        ZoneMark(zone, at[zone], 2 + largest * sqrt(amount / most), tip(case.names[zone], amount))
        for zone, amount in amounts.items()
    ]


def _zones(case: Case, scenario: Scenario) -> list[ZoneMark]:
    return _zone_marks(
        case, zone_scrap(case, scenario), lambda name, t: _("{name}: {scrap} of scrap", name=name, scrap=tonnes(t))
    )


def _sites(
    case: Case, notes: Mapping[str, str], sizes: Mapping[str, float], badges: Mapping[str, str] | None = None
) -> list[SiteMark]:
    """A site with a size is drawn solid, unless its badge says that it closes."""
    at, badges = _drawn_positions(case), badges or {}
    unused_size = 10 if len(case.zones) <= MANY_PLACES else 7
    return [
        SiteMark(
            site,
            tier,
            at[site],
            site in sizes and badges.get(site) != "×",
            sizes.get(site, unused_size),
            f"{site_label(case, site)}\n{notes.get(site, '')}".strip(),
            badges.get(site, ""),
        )
        for site, tier in case.tier_of.items()
    ]


def _lanes(case: Case, flows: Sequence[Flow]) -> list[LaneMark]:
    at, heaviest = _drawn_positions(case), max((flow.tonnes for flow in flows), default=1)
    along = np.linspace(0, 1, 9)[:, None]
    lanes, routes = [], routes_of(case, flows)
    for flow in flows:
        start, end = np.array(at[flow.sender]), np.array(at[flow.receiver])
        if (start != end).any():
            aside = _BENDS[flow.leg] * (end - start)[::-1] * (-1, 1)
            path = (start + (end - start) * along + aside * 2 * along * (1 - along)).round(4)
            if flow in routes:
                path = np.array(routes[flow]) + (start[0] - case.points[flow.sender][0], 0)
            route = f"{case.names[flow.sender]} → {case.names[flow.receiver]}"
            tip = f"{route}\n{leg_label(flow.leg)}\n{tonnes(flow.tonnes)}, {with_unit(figure(flow.km), 'km')}"
            lanes.append(
                LaneMark([(lon, lat) for lon, lat in path.tolist()], 1 + 6 * flow.tonnes / heaviest, flow.leg[1], tip)
            )
    return lanes


def _credit(scenario: Scenario) -> list[tuple[str, str]]:
    return [("", CREDIT)] if scenario.distances == "roads" else []


def plan_map(case: Case, plan: Plan, picked: str | None = None) -> MapView:
    received, capacity, forced = inflows(plan), capacities(case, plan.scenario), forced_sites(case, plan.scenario)
    notes = {site: site_state(site, plan, forced) for site in case.tier_of}
    for site, amount in received.items():
        notes[site] = f"{site_state(site, plan, forced)}, {tonnes(amount)}"
        if capacity.get(site):
            notes[site] += "\n" + _("{share} of capacity", share=percent(amount / capacity[site], 2))
    sites = _sites(case, notes, dict.fromkeys(plan.sites, OPEN_SIZE if len(plan.sites) <= MANY_PLACES else 13))
    sites = [replace(mark, size=_PICKED_SIZE) if mark.id == picked else mark for mark in sites]
    key = [("○", _("Unused")), ("➤", _("Flow")), *_credit(plan.scenario)]
    zones, zone_key = _collected_zones(case, plan.scenario, plan.flows)
    return MapView(case, zones, sites, _lanes(case, plan.flows), key, zone_key=zone_key)


def _collected_zones(
    case: Case, scenario: Scenario, flows: Sequence[Flow]
) -> tuple[list[ZoneMark], tuple[tuple[str, str], ...]]:
    """The zones, with those that a chosen collection leaves out in colour, and the key to the colours in use."""
    meanings = {GREY: _("Scrap"), PARTLY: _("Partly collected"), CARBON: _("Left out")}
    marks, scrap = [], zone_scrap(case, scenario)
    collected = dict.fromkeys(scrap, 0.0)
    for flow in (flow for flow in flows if flow.leg == PICKUP):
        collected[flow.sender] += flow.tonnes
    for mark in _zones(case, scenario):
        if scenario.is_chosen and collected[mark.id] < _ALL * scenario.collection_rate * scrap[mark.id]:
            tip = f"{mark.tip}\n" + _("{share} collected", share=percent(collected[mark.id] / scrap[mark.id], 2))
            mark = replace(mark, colour=PARTLY if collected[mark.id] else CARBON, tip=tip)
        marks.append(mark)
    used = {mark.colour for mark in marks}
    return marks, tuple((colour, text) for colour, text in meanings.items() if colour in used)


def open_sites_map(case: Case, plan: Plan) -> MapView:
    """Without the unused candidates, which would crowd a small map."""
    view = plan_map(case, plan)
    return replace(view, sites=[mark for mark in view.sites if mark.is_solid], key=view.key[1:])


def flows_map(case: Case, scenario: Scenario, sites: Collection[str], flows: Sequence[Flow]) -> MapView:
    """A plan of which only the open sites and the flows were kept."""
    marks = [mark for mark in sites_map(case, scenario, sites).sites if mark.is_solid]
    zones, zone_key = _collected_zones(case, scenario, flows)
    return MapView(case, zones, marks, _lanes(case, flows), [("➤", _("Flow")), *_credit(scenario)], zone_key=zone_key)


def change_map(case: Case, plan: Plan, base: Plan) -> MapView:
    """Which sites open, close or stay on the way from `base` to `plan`."""
    badges = dict.fromkeys(set(plan.sites) - set(base.sites), "+") | dict.fromkeys(
        set(base.sites) - set(plan.sites), "×"
    )
    words = {"+": _("Opens"), "×": _("Closes"), "": _("Stays")}
    either = {*plan.sites, *base.sites}
    notes = {site: words[badges.get(site, "")] for site in either}
    sites = _sites(case, notes, {site: _CHANGING_SIZE if site in badges else _STAYING_SIZE for site in either}, badges)
    lanes = [replace(lane, width=lane.width / 2) for lane in _lanes(case, plan.flows)]
    key = [("+", words["+"]), ("×", words["×"]), ("", _("Small: stays")), *_credit(plan.scenario)]
    return MapView(case, _zones(case, plan.scenario), [mark for mark in sites if mark.id in either], lanes, key)


def sites_map(case: Case, scenario: Scenario, sites: Collection[str]) -> MapView:
    """A set of sites with no flows, since those differ from future to future."""
    marks = _sites(case, {}, dict.fromkeys(sites, OPEN_SIZE if len(sites) <= MANY_PLACES else 13))
    return MapView(case, _zones(case, scenario), marks, [], [("○", _("Unused"))])


def frequency_map(case: Case, scenario: Scenario, shares: Mapping[str, float]) -> MapView:
    notes = {
        site: _("Open in {share} of the futures that have a plan", share=percent(shares.get(site, 0), 2))
        for site in case.tier_of
    }
    sizes = {site: 7 + 19 * share for site, share in shares.items() if share > 0}
    return MapView(
        case,
        _zones(case, scenario),
        _sites(case, notes, sizes),
        [],
        [("○", _("Never opens")), ("", _("Larger opens more often"))],
    )


def zone_cost_map(case: Case, plan: Plan) -> MapView:
    """Each zone's cost a tonne, coloured by whether one flat fee would charge it less or more."""
    ledger = plan.ledger
    rates = {zone.id: rate for zone in ledger.zones if (rate := zone.cost_per_t) is not None}
    collected = {zone.id: zone.tonnes for zone in ledger.zones if zone.id in rates}
    marks, has_room = [], len(rates) <= MANY_PLACES
    for mark in _zone_marks(case, collected, lambda name, amount: f"{name}, {tonnes(amount)}"):
        rate = rates[mark.id]
        above = difference(rate, ledger.mean_cost_per_t or 0.0)
        costs = {"cost": Amount(rate, case.currency), "above": Amount(above, case.currency, signed=True)}
        tip = f"{mark.tip}\n" + _("{cost} a tonne, {above} against the mean", **costs)
        colour = CARBON if above > 0 else SECOND if above else GREY
        mark = replace(mark, tip=tip, colour=colour)
        marks.append(replace(mark, radius=_FIGURE_RADIUS, figure=figure(rate)) if has_room else mark)
    zone_key = ((CARBON, _("Dearer: gains from a flat fee")), (SECOND, _("Cheaper: loses")))
    key = [("", titled(_("Cost a tonne"), case.currency) if has_room else _("Point at a zone for its cost"))]
    return MapView(case, marks, [], [], key, zone_key=zone_key)


def candidates_map(case: Case) -> MapView:
    size = 12 if len(case.zones) <= MANY_PLACES else 8
    return MapView(
        case, _zones(case, case.default_scenario), _sites(case, {}, dict.fromkeys(case.tier_of, size)), [], []
    )


def zones_map(case: Case) -> MapView:
    """The zones alone, sized by their latest capacity if each has its own, as a preview of imported places."""
    if not case.has_installs_by_zone:
        return MapView(case, _zones(case, case.default_scenario), [], [], [])
    latest = case.tables["installs"].sort_values("year").groupby("zone")["cumulative_mw"].last()
    mw = {zone: float(latest.get(zone, 0)) for zone in case.zones["id"]}
    marks = _zone_marks(case, mw, lambda name, amount: f"{name}\n{with_unit(figure(amount), 'MW')}")
    return MapView(case, marks, [], [], [], shows_capacity=True)


def legend_html(view: MapView) -> str:
    tiers = TIERS if view.sites else ()
    entries = [(TIER_STYLES[tier].colour, TIER_STYLES[tier].glyph, str(TIER_LABELS[tier])) for tier in tiers]
    zones = _("Installed capacity") if view.shows_capacity else _("Scrap")
    entries += [(colour, TIER_STYLES[ZONE].glyph, text) for colour, text in view.zone_key or [(GREY, zones)]]
    entries += [(GREY, sign, text) for sign, text in view.key]
    spans = (
        f'<span style="white-space:nowrap;margin-right:.5em"><b style="color:{colour}">{sign}</b> '
        f"{html.escape(text)}</span>"
        for colour, sign, text in entries
    )
    return f'<div class="map-legend" style="font-size:.85em">{" ".join(spans)}</div>'
