"""An arrow halfway along each flow that is long enough to hold one."""

from dataclasses import dataclass
from math import atan2, degrees, dist

import shapely

from ...places.geography import Point
from .camera import Camera
from .contents import MapView

_SHORTEST_WITH_ARROW = 26  # pixels


@dataclass(frozen=True)
class Arrow:
    position: Point
    tier: str
    size: float
    angle: float  # degrees anticlockwise from east


def arrows(view: MapView, camera: Camera) -> list[Arrow]:
    found = []
    for lane in view.lanes:
        if dist(*camera.pixels([lane.path[0], lane.path[-1]])) >= _SHORTEST_WITH_ARROW:
            along = shapely.line_interpolate_point(shapely.LineString(lane.path), [0.45, 0.5, 0.55], normalized=True)
            before, (lon, lat), after = shapely.get_coordinates(along).tolist()
            start, end = camera.pixels([before, after])
            angle = degrees(atan2(start[1] - end[1], end[0] - start[0]))
            found.append(Arrow((lon, lat), lane.tier, 8 + 1.6 * lane.width, angle))
    return found
