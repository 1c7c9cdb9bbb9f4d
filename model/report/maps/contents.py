"""Each kind of map."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from ...case import Case
from ...formulation.network import forced_sites
from ...formulation.plan import Flow, Plan
from ...language.i18n import _
from ...language.units import Amount, figure, percent, titled, tonnes, with_unit
from ...places.geography import Point
from ...places.road_graph import CREDIT
from ...scenario import Scenario
from ...tiers import PICKUP
from ..plan.sentences import difference, site_label
from ..plan.tables import capacities, inflows, site_state, zone_scrap
from ..style import CARBON, GREY, PARTLY, SECOND, SITE_COLOURS
from .areas import main_plants, served_areas
from .camera import drawn_positions
from .icons import dot, icon, patch, small, wedge
from .legend import count_keys, detail_keys, recycler_keys
from .marks import (
    SMALLEST_PLANT,
    counted,
    full_size_tonnes,
    lane_marks,
    plant_size,
    plants_among,
    short_name,
    site_marks,
    yearly,
    zone_marks,
)
from .view import MANY_PLACES, PLANT, RECYCLER, Key, MapView, SiteMark, ZoneMark

_PICKED_SIZE, _UNSIZED_PLANT, _CHANGING_SITE = 22, 26, 14
_BEHIND_SITES = 0.45  # the size of zones on a map that is about its sites
_FIGURE_RADIUS = 16
_ALL = 1 - 1e-6  # of a zone's scrap, within the solver's rounding


def _zones(case: Case, scenario: Scenario, size: float = _BEHIND_SITES) -> list[ZoneMark]:
    scrap = zone_scrap(case, scenario)
    return zone_marks(case, scrap, lambda name, t: _("{name}: {scrap} of scrap", name=name, scrap=tonnes(t)), size)


def _scrap_key() -> Key:
    return Key(dot(GREY), _("Scrap"))


def _anchors(marks: Sequence[SiteMark]) -> tuple[Point, ...]:
    return tuple(mark.position for mark in marks if mark.name)


def _collected_zones(case: Case, scenario: Scenario, flows: Sequence[Flow]) -> tuple[list[ZoneMark], list[Key]]:
    """The zones, with those that a chosen collection leaves out in colour, and the key to the colours in use."""
    meanings = {GREY: _("Scrap"), PARTLY: _("Partly collected"), CARBON: _("Left out")}
    marks, scrap = [], zone_scrap(case, scenario)
    collected = dict.fromkeys(scrap, 0.0)
    for flow in (flow for flow in flows if flow.leg == PICKUP):
        collected[flow.sender] += flow.tonnes
    for mark in _zones(case, scenario):
        if scenario.is_chosen and collected[mark.id] < _ALL * scenario.collection_rate * scrap[mark.id]:
            tip = f"{mark.tip}\n" + _("{share} collected", share=percent(collected[mark.id] / scrap[mark.id], 2))
            mark = replace(mark, colour=PARTLY if collected[mark.id] else CARBON, radius=mark.radius + 1.5, tip=tip)
        marks.append(mark)
    used = {mark.colour for mark in marks}
    return marks, [Key(dot(colour), text) for colour, text in meanings.items() if colour in used]


def _network_marks(
    case: Case, sites: Collection[str], flows: Sequence[Flow], notes: Mapping[str, str], largest: float
) -> tuple[set[str], list[SiteMark]]:
    """The sites and recyclers in use, and every mark. No plant of less than `largest` tonnes has the full size."""
    received: dict[str, float] = defaultdict(float)
    for flow in flows:
        received[flow.receiver] += flow.tonnes
    used = {*sites, *(one for one in case.recycler_ids if received[one])}
    taken = {site: sum(received[one] for one in counted(case, its)) for site, its in plants_among(case, used).items()}
    most = max(largest, full_size_tonnes(taken.values())) or 1
    notes = {site: str(tonnes(received[site])) for site in used} | dict(notes)
    return used, site_marks(case, used, notes, lambda its: (plant_size(taken[its[0]] / most), yearly(taken[its[0]])))


def flows_map(
    case: Case,
    scenario: Scenario,
    sites: Collection[str],
    flows: Sequence[Flow],
    notes: Mapping[str, str] | None = None,
    largest: float = 0,
) -> MapView:
    """A plan, from no more than its open sites and its flows, which is all that a room keeps."""
    used, marks = _network_marks(case, sites, flows, notes or {}, largest)
    plant_of = {site: plant for plant, its in plants_among(case, used).items() for site in its}
    main_plant = main_plants(flows, plant_of)
    areas = served_areas(case, main_plant)
    shades = {plant: SITE_COLOURS[PLANT if plant in case.tier_of else RECYCLER] for plant in plant_of.values()}
    shades |= {area.plant: area.colour for area in areas}
    lanes = lane_marks(case, flows, {site: shades[plant] for site, plant in (main_plant | plant_of).items()})
    zones, zone_keys = _collected_zones(case, scenario, flows)
    key = count_keys(case, used)
    if areas:
        key += [Key(patch(areas[0].colour), _("Area served")), Key(wedge(areas[0].colour), _("Tonnes a year"))]
    key += [*zone_keys, *detail_keys(marks), *([Key("", CREDIT)] if scenario.distances == "roads" else [])]
    return MapView(case, zones, key, marks, lanes, areas, _anchors(marks))


def _largest(plans: Sequence[Plan]) -> float:
    return max((full_size_tonnes([plant.tonnes for plant in plan.plants]) for plan in plans), default=0)


def plan_map(case: Case, plan: Plan, picked: str | None = None, among: Sequence[Plan] = ()) -> MapView:
    """The maps of plans `among` each other, such as a schedule's years, share one camera and one scale of sizes."""
    capacity, forced = capacities(case, plan.scenario), forced_sites(case, plan.scenario)
    notes = {site: site_state(case, site, plan, forced) for site in (*case.tier_of, *case.recycler_ids)}
    for site, amount in inflows(plan).items():
        notes[site] += f", {tonnes(amount)}"
        if capacity.get(site):
            notes[site] += "\n" + _("{share} of capacity", share=percent(amount / capacity[site], 2))
    view = flows_map(case, plan.scenario, plan.sites, plan.flows, notes, _largest(among))
    marks = [
        replace(mark, size=max(mark.size, _PICKED_SIZE), name=short_name(case, mark.id), is_detail=False)
        if mark.id == picked
        else mark
        for mark in view.sites
    ]
    others = {drawn_positions(case)[plant.id] for other in among for plant in other.plants}
    return replace(view, sites=marks, anchors=(*_anchors(marks), *others))


def change_map(case: Case, plan: Plan, base: Plan) -> MapView:
    """`plan`, with what opens and what closes on the way from `base`."""
    largest = _largest([plan, base])
    view = flows_map(case, plan.scenario, plan.sites, plan.flows, largest=largest)
    _used, base_marks = _network_marks(case, base.sites, base.flows, {}, largest)

    def in_use(marks: Sequence[SiteMark]) -> dict[object, SiteMark]:
        """A new plant stays if its place keeps one, whichever of the sites there leads it."""
        return {m.position if m.name and m.kind == PLANT else m.id: m for m in marks if m.state == "used"}

    after, before = in_use(view.sites), in_use(base_marks)
    ours, theirs = ({*one.sites, *(plant.id for plant in one.plants)} for one in (plan, base))
    changed: dict[str, SiteMark] = {}
    for which, mark in (before | after).items():
        if (which not in after or which not in before) and mark.id in ours ^ theirs:
            is_new, is_recycler = which in after, mark.kind == RECYCLER
            opens, closes = (_("Now used"), _("No longer used")) if is_recycler else (_("Opens"), _("Closes"))
            changed[mark.id] = replace(
                mark,
                state="opens" if is_new else "closes",
                size=max(mark.size, _CHANGING_SITE),
                tip=f"{mark.tip}\n{opens if is_new else closes}",
                note=mark.note if is_new else closes,
            )
    if all(mark.is_detail for mark in changed.values()):  # or the map would seem to show no change
        changed = {site: replace(mark, is_detail=False) for site, mark in changed.items()}
    marks = [changed.get(mark.id, mark) for mark in view.sites]
    shown = {mark.state for mark in changed.values()}
    signs = [Key(icon(PLANT, "opens"), _("Opens"))] * ("opens" in shown)
    signs += [Key(icon(PLANT, "closes"), _("Closes"))] * ("closes" in shown)
    has_landfill = any(mark.kind == "disposal" and not mark.is_detail for mark in marks)
    key = [replace(one, is_detail=False) if has_landfill and one.text == _("Landfill") else one for one in view.key]
    return replace(view, sites=marks, key=[*signs, *key], anchors=_anchors(marks))


def _with_recyclers(marks: Sequence[SiteMark]) -> list[SiteMark]:
    """Small and unnamed, where each future makes its own use of them."""
    return [replace(m, state="used", is_detail=False) if m.kind == RECYCLER and not m.name else m for m in marks]


def sites_map(case: Case, scenario: Scenario, sites: Collection[str]) -> MapView:
    """A set of sites with no flows, since those differ from future to future."""
    marks = _with_recyclers(site_marks(case, sites, {}, lambda _sites: (_UNSIZED_PLANT, "")))
    key = [*count_keys(case, {*sites, *case.recycler_ids}), _scrap_key(), *detail_keys(marks)]
    return MapView(case, _zones(case, scenario), key, marks, anchors=_anchors(marks))


def frequency_map(case: Case, scenario: Scenario, shares: Mapping[str, float]) -> MapView:
    notes = {
        site: _("Open in {share} of the futures that have a plan", share=percent(shares.get(site, 0), 2))
        for site in case.tier_of
    }

    def look(members: list[str]) -> tuple[float, str]:
        share = max(shares[site] for site in members)
        return plant_size(0.6 * share), percent(share, 2)

    marks = [
        replace(mark, size=mark.size * (0.6 + 0.6 * shares[mark.id])) if mark.id in shares and not mark.name else mark
        for mark in _with_recyclers(site_marks(case, {s for s, share in shares.items() if share}, notes, look))
    ]
    key = [
        Key(icon(PLANT), _("New plant, and the share of futures that build it")),
        *recycler_keys(len(case.recycler_ids)),
        Key(small(icon("collection")), _("Collection centre")),
        _scrap_key(),
        *detail_keys(marks),
    ]
    return MapView(case, _zones(case, scenario), key, marks, anchors=_anchors(marks))


def zone_cost_map(case: Case, plan: Plan) -> MapView:
    """Each zone's cost a tonne, coloured by whether one flat fee would charge it less or more."""
    ledger = plan.ledger
    rates = {zone.id: rate for zone in ledger.zones if (rate := zone.cost_per_t) is not None}
    collected = {zone.id: zone.tonnes for zone in ledger.zones if zone.id in rates}
    marks, has_room = [], len(rates) <= MANY_PLACES
    for mark in zone_marks(case, collected, lambda name, amount: f"{name}, {tonnes(amount)}"):
        rate = rates[mark.id]
        above = difference(rate, ledger.mean_cost_per_t or 0.0)
        costs = {"cost": Amount(rate, case.currency), "above": Amount(above, case.currency, signed=True)}
        tip = f"{mark.tip}\n" + _("{cost} a tonne, {above} against the mean", **costs)
        colour = CARBON if above > 0 else SECOND if above else GREY
        mark = replace(mark, tip=tip, colour=colour)
        marks.append(replace(mark, radius=_FIGURE_RADIUS, figure=figure(rate)) if has_room else mark)
    key = [
        Key(dot(CARBON), _("Dearer: gains from a flat fee")),
        Key(dot(SECOND), _("Cheaper: loses")),
        Key("", titled(_("Cost a tonne"), case.currency) if has_room else _("Point at a zone for its cost")),
    ]
    return MapView(case, marks, key)


def candidates_map(case: Case) -> MapView:
    """The recyclers that exist, and one mark for each place with candidates, by the most that could be built there."""
    at, places = drawn_positions(case), defaultdict(list)
    for tier in ("remanufacturing", "dismantling", "collection", "disposal"):
        for site in case.ids[tier]:
            places[at[site]].append(site)
    size, marks = 11 if len(places) <= MANY_PLACES else 8, []
    for position, sites in places.items():
        kind = PLANT if (tier := case.tier_of[sites[0]]) == "dismantling" else tier
        marks.append(SiteMark(sites[0], kind, position, size, "\n".join(site_label(case, s) for s in sites), "unused"))
    meanings = {
        PLANT: _("Place for a new plant"),
        "collection": _("Place for a collection centre"),
        "disposal": _("Landfill"),
    }
    key = [
        Key(small(icon(kind, "unused")), text) for kind, text in meanings.items() if any(m.kind == kind for m in marks)
    ]
    marks += [
        SiteMark(one, RECYCLER, at[one], SMALLEST_PLANT, site_label(case, one), name=short_name(case, one))
        for one in case.recycler_ids
    ]
    key = [*recycler_keys(len(case.recycler_ids)), *key, _scrap_key()]
    return MapView(case, _zones(case, case.default_scenario, 0.7), key, marks)


def zones_map(case: Case) -> MapView:
    """The zones alone, sized by their latest capacity if each has its own, as a preview of imported places."""
    if not case.has_installs_by_zone:
        return MapView(case, _zones(case, case.default_scenario, 1), [_scrap_key()])
    latest = case.tables["installs"].sort_values("year").groupby("zone")["cumulative_mw"].last()
    mw = {zone: float(latest.get(zone, 0)) for zone in case.zones["id"]}
    marks = zone_marks(case, mw, lambda name, amount: f"{name}\n{with_unit(figure(amount), 'MW')}")
    return MapView(case, marks, [Key(dot(GREY), _("Installed capacity"))])
