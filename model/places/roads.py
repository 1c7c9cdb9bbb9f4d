"""Distances and routes by road. The graph knows no borders, and no long ferries."""

import threading
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import scipy  # which loads each of its parts on first use
import shapely
from cachetools import LRUCache, cached

from ..arrays import Floats, Mask, Positions
from .geography import EARTH_RADIUS_KM, Point, beside, great_circle_km, in_space
from .land import sea_shares
from .road_graph import SHORTEST_KM, road_graph

_JOINS = 8  # the nearest nodes, by which a place enters and leaves the graph
_JOIN_DETOUR = 1.3
_WIDEST_STRAIT_KM = 50  # as in the graph itself
_BENDS, _BENDS_FROM_KM = 0.07, 100  # what a long route gains from the bends that the graph smooths away
_FIRST_REACH = 1.5  # times the farthest straight line. Only a search that falls short goes on without a limit
_DETAIL = 0.002  # of a drawn route's extent

Journey = tuple[Point, Point]
_routes: LRUCache[Journey, list[Point] | None] = LRUCache(20_000)
_searching = threading.Lock()  # or each thread that waits for the graph would load its own, and search again


def _joins(places: Floats) -> tuple[Positions, Floats]:
    """Each place's nearest nodes, and the km to them, which is infinite across the sea."""
    graph = road_graph()
    chords, nearest = graph.tree.query(in_space(places), k=_JOINS)
    km, nodes = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.asarray(chords) / 2, 1)), np.asarray(nearest)
    if (is_far := km > _WIDEST_STRAIT_KM).any():
        at_sea = sea_shares(places[np.nonzero(is_far)[0]], graph.points[nodes[is_far]]) * km[is_far]
        km[is_far] = np.where(at_sea > _WIDEST_STRAIT_KM, np.inf, km[is_far])
    return nodes, km * _JOIN_DETOUR + SHORTEST_KM


def _with_sources(sources: Floats) -> "scipy.sparse.csr_array":
    """The graph with a last node for each source. Edges only leave these, so no route passes through one."""
    roads, (nodes, km) = road_graph().km, _joins(sources)
    firsts = np.append(roads.indptr, roads.nnz + _JOINS * np.arange(1, len(sources) + 1)).astype(np.int32)
    size = len(firsts) - 1
    return scipy.sparse.csr_array(
        (np.append(roads.data, km), np.append(roads.indices, nodes).astype(np.int32), firsts), (size, size)
    )


def _linked(sources: Floats, nodes: Positions, joins: Floats) -> Mask:
    """For each source, the places that some road leads to, so that no search goes round a continent for an island."""
    lands, (own_nodes, own_joins) = road_graph().lands, _joins(sources)
    touched = (lands[own[np.isfinite(km)]] for own, km in zip(own_nodes, own_joins, strict=True))
    return np.array([(np.isin(lands[nodes], own) & np.isfinite(joins)).any(axis=1) for own in touched])


def _within(graph: "scipy.sparse.csr_array", first_source: int, km: float) -> Positions:
    """The nodes so near to any source. Each search takes time for every node of its graph, reached or not."""
    sources = np.arange(first_source, graph.shape[0])
    return np.flatnonzero(np.isfinite(scipy.sparse.csgraph.dijkstra(graph, indices=sources, limit=km, min_only=True)))


def road_km(sources: Floats, places: Floats) -> Floats:
    """The km from each source to each place, or infinity with no route. Both are rows of latitude and longitude.

    It takes one search for each source, so those should be the fewer.
    """
    with _searching:
        return searched_km(sources, places)


@cached(LRUCache(16), key=lambda sources, places: (sources.tobytes(), places.tobytes()))
def searched_km(sources: Floats, places: Floats) -> Floats:
    graph, (nodes, joins) = _with_sources(sources), _joins(places)
    first, is_linked = len(road_graph().points), _linked(sources, nodes, joins)
    reach = _FIRST_REACH * (great_circle_km(sources, places) * is_linked).max(axis=1) + _WIDEST_STRAIT_KM
    near = np.unique(np.concatenate([_within(graph, first, reach.max()), nodes.ravel()]))
    nearby, near_nodes = graph[near][:, near], np.searchsorted(near, nodes)
    km = np.empty((len(sources), len(places)))
    for at, source in enumerate(range(first, graph.shape[0])):
        start = int(np.searchsorted(near, source))
        km[at] = (scipy.sparse.csgraph.dijkstra(nearby, indices=start, limit=reach[at])[near_nodes] + joins).min(axis=1)
        if (km[at, is_linked[at]] > reach[at]).any():
            km[at] = (scipy.sparse.csgraph.dijkstra(graph, indices=source)[nodes] + joins).min(axis=1)
    return np.asarray(km * (1 + _BENDS - _BENDS * _BENDS_FROM_KM / (km + _BENDS_FROM_KM)))


def road_routes(journeys: Iterable[tuple[Journey, float]]) -> dict[Journey, list[Point] | None]:
    """The way by road of each journey, which is given with its km. Its longitudes run on past 180°."""
    lengths = dict(journeys)
    with _searching:
        found = {journey: _routes[journey] for journey in lengths if journey in _routes}
        starts: dict[Point, list[Point]] = defaultdict(list)
        for start, end in lengths.keys() - found.keys():
            starts[end].append(start)
        graph = _with_sources(np.array(list(starts))[:, ::-1]) if starts else None
        for at, (end, own) in enumerate(starts.items()):  # from the receivers, which are fewer
            limit = max(lengths[start, end] for start in own) + 1
            km, before = scipy.sparse.csgraph.dijkstra(
                graph, indices=len(road_graph().points) + at, limit=limit, return_predecessors=True
            )
            for start, nodes, joins in zip(own, *_joins(np.array(own)[:, ::-1]), strict=True):
                ways = km[nodes] + joins
                way = _walked(start, nodes[ways.argmin()], before, end) if ways.min() < np.inf else None
                found[start, end] = _routes[start, end] = way
    return found


def _walked(start: Point, node: int, before: Positions, end: Point) -> list[Point]:
    points, nodes = road_graph().points, []
    while node < len(points):
        nodes.append(node)
        node = before[node]
    way = np.vstack([start, points[nodes][:, ::-1], end])
    way[:, 0] = beside(way[:, 0], start[0])
    simple = shapely.simplify(shapely.LineString(way), _DETAIL * np.ptp(way, axis=0).max())
    return [(lon, lat) for lon, lat in shapely.get_coordinates(simple).round(5).tolist()]
