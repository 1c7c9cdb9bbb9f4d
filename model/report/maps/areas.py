"""The area that each plant serves: the ground nearest to the zones that send it most of their tonnes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...arrays import Floats
from ...case import Case
from ...formulation.plan import Flow
from ...places.land import land_within
from ...places.outline import polygons_beside
from ...tiers import PICKUP, TO_DISMANTLING, ZONE
from ..style import NEW_SHADES, RECYCLER_SHADES
from .camera import drawn_positions, longer_side, map_middle, project, scrap_box, unproject
from .view import Area

# With no outline, an area reaches most of the way from a zone to the next, within limits, and spans narrow gaps.
_SHORTEST_REACH, _LONGEST_REACH, _GAP = 0.022, 0.1, 0.2  # as shares of the region's width
_LEAST_REACH = 0.1  # projected units, of about 78 km at the equator


def main_plants(flows: Sequence[Flow], plant_of: Mapping[str, str]) -> dict[str, str]:
    """The plant that takes the most from each collection centre and each zone. A centre mixes what it collects."""
    sent: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for flow in flows:
        if flow.leg == TO_DISMANTLING and flow.tonnes and flow.receiver in plant_of:
            sent[flow.sender][plant_of[flow.receiver]] += flow.tonnes
    for flow in flows:
        if flow.leg == PICKUP and (onward := sent.get(flow.receiver)):
            for plant, amount in onward.items():
                sent[flow.sender][plant] += flow.tonnes * amount / sum(onward.values())
    return {sender: max(amounts, key=amounts.__getitem__) for sender, amounts in sent.items()}


def served_areas(case: Case, main_plant: Mapping[str, str]) -> list[Area]:
    return _areas(case, tuple(main_plant.get(zone, "") for zone in case.ids[ZONE]))


@lru_cache(maxsize=64)
def _areas(case: Case, plant_by_zone: tuple[str, ...]) -> list[Area]:
    cells, cell_of_zone, ground = _cells(case)
    owners = {cell: plant for cell, plant in zip(cell_of_zone, plant_by_zone, strict=True) if plant}
    areas: list[Area] = []
    coloured: list[tuple[Any, str]] = []
    for plant in dict.fromkeys(owners.values()):
        shape = shapely.union_all(cells[[cell for cell, owner in owners.items() if owner == plant]])
        beside = [colour for other, colour in coloured if other.intersects(shape)]
        colour = min(NEW_SHADES if plant in case.tier_of else RECYCLER_SHADES, key=beside.count)
        coloured.append((shape, colour))
        for part in _polygons(shape.intersection(ground)):
            rings = [unproject(shapely.get_coordinates(ring)).round(3).tolist() for ring in shapely.get_rings(part)]
            areas.append(Area(plant, colour, rings))
    return areas


def _polygons(shape: Any) -> list[Any]:
    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area]


@lru_cache(maxsize=8)
def _cells(case: Case) -> tuple[Any, list[int], Any]:
    """Voronoi cells, the cell of each zone, and the ground to which they are cut, all projected."""
    at = drawn_positions(case)
    points, cell_of_zone = np.unique(project([at[z] for z in case.ids[ZONE]]).round(3), axis=0, return_inverse=True)
    far = points.mean(axis=0) + 2000 * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])  # so that every cell is closed
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints([*points, *far]), ordered=True))
    # Rounding can leave a cell with a spike or a twist, which its hull has not.
    return shapely.convex_hull(cells), cell_of_zone.ravel().tolist(), _ground(case, points)


def _ground(case: Case, points: Floats) -> Any:
    """The study area, or else the land near the zones."""
    if outline := [rings for inside, rings in polygons_beside(case.outline, map_middle(case)) if inside]:
        return _joined(outline)
    width = longer_side(scrap_box(case))
    gaps = KDTree(points).query(points, k=[2])[0].ravel()
    reach = np.maximum(_LEAST_REACH, np.clip(0.7 * gaps, _SHORTEST_REACH * width, _LONGEST_REACH * width))
    least = float(reach.min())
    further = max(least, _GAP * width / 2)  # growing further and then shrinking fills the gaps
    near = shapely.union_all(shapely.buffer(shapely.points(points), reach + further, quad_segs=12)).buffer(-further)
    (west, north), (east, south) = unproject(np.array(near.bounds)).tolist()
    land = near.intersection(_joined(land_within(west, south, east, north, least / 30)))
    # An island with no zone of its own is not served. A zone on the shore may lie just off the drawn land.
    zones = shapely.multipoints(points)
    return shapely.MultiPolygon([part for part in _polygons(land) if part.dwithin(zones, least / 4)])


def _joined(polygons: Sequence[Sequence[Floats]]) -> Any:
    shapes = [
        shapely.Polygon(project(shell), [project(hole) for hole in holes if len(hole) > 3])
        for shell, *holes in polygons
        if len(shell) > 3
    ]
    parts = [part for shape in shapes for part in _polygons(shapely.make_valid(shape))]
    return shapely.union_all(parts) if parts else shapely.MultiPolygon()
