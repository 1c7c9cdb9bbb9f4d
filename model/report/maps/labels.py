"""Names on a map, each where it covers no other and no open site."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from math import dist

import numpy as np

from ...arrays import Floats
from ...places.geography import Point
from .backdrop import scale_bar, towns_in_view
from .camera import Camera
from .contents import MANY_PLACES, OPEN_SIZE, MapView

LABEL_SIZE = 12
TOWN_LABEL_SIZE = 11
_PIXELS_A_TOWN = 20_000
_SAME_PLACE = 16  # pixels
_AS_NEAR = 5  # pixels
_KIND_OF_PLACE = re.compile("(?<=..)(?:省|市|(?:维吾尔|壮族|回族)?自治区)$")

Offset = tuple[float, float]


@dataclass(frozen=True)
class Label:
    text: str
    position: Point
    offset: Offset


@dataclass(frozen=True)
class Labels:
    places: list[Label]
    towns: list[Label]
    scale: Label


def half_width(text: str, size: float) -> float:
    return sum(1 if unicodedata.east_asian_width(c) == "W" else 0.56 for c in text) * size / 2 + 1


def _short(name: object) -> str:
    """新疆 for 新疆维吾尔自治区. The tooltip has it in full."""
    text = _KIND_OF_PLACE.sub("", str(name))
    return text if len(text) <= 18 else text[:17] + "…"


class _Room:
    """The boxes taken so far, in pixels: a centre, half the width and half the height."""

    def __init__(self, camera: Camera) -> None:
        self.camera = camera
        self.taken: list[tuple[float, float, float, float]] = []

    def is_free(self, x: float, y: float, wide: float, high: float) -> bool:
        is_inside = wide <= x <= self.camera.width - wide and high <= y <= self.camera.height - high
        return is_inside and not any(abs(x - a) < wide + w and abs(y - b) < high + h for a, b, w, h in self.taken)

    def take(self, x: float, y: float, wide: float, high: float, offsets: Iterable[Offset]) -> Offset | None:
        """The first offset at which the box fits, if any."""
        for across, down in offsets:
            if self.is_free(x + across, y + down, wide, high):
                self.taken.append((x + across, y + down, wide, high))
                return across, down
        return None


def map_labels(view: MapView, camera: Camera) -> Labels:
    """Open sites choose first, then zones, then towns."""
    room, bar = _Room(camera), scale_bar(camera)
    (left, y), (right, _y) = camera.pixels(bar.path[1:3]).tolist()
    wide = half_width(bar.text, TOWN_LABEL_SIZE)
    room.taken.append((left, y - 6, max(right - left, 2 * wide) + 6, 14))
    places = _place_labels(view, room)
    return Labels(places, _town_labels(places, room), Label(bar.text, bar.path[1], (wide + 4, -11)))


def _place_labels(view: MapView, room: _Room) -> list[Label]:
    solid = [mark for mark in view.sites if mark.is_solid or mark.badge or mark.size >= OPEN_SIZE]
    for (x, y), mark in zip(room.camera.pixels([mark.position for mark in solid]).tolist(), solid, strict=True):
        room.taken.append((x + mark.offset[0], y + mark.offset[1], mark.size * 0.4, mark.size * 0.4))
    zones = sorted(view.zones, key=lambda zone: -zone.radius) if len(view.zones) <= MANY_PLACES else []
    centres = room.camera.pixels([zone.position for zone in zones])
    named: dict[Point, str] = {zone.position: str(view.case.names[zone.id]) for zone in zones}
    wanted = {
        mark.position: named.get(mark.position) or str(view.case.names[mark.id]) for mark in solid[: 2 * MANY_PLACES]
    } | named
    labels = [
        Label(zone.figure, zone.position, (0, 0))
        for zone, (x, y) in zip(zones, centres.tolist(), strict=True)
        if zone.figure and room.take(x, y, zone.radius - 2, zone.radius - 4, [(0, 0)])
    ]
    for (position, name), (x, y) in zip(wanted.items(), room.camera.pixels(list(wanted)).tolist(), strict=True):
        text = _short(name)
        wide = half_width(text, LABEL_SIZE)
        sideways = [(way * (wide + gap), 0) for gap in (18, 24) for way in (1, -1)]
        offsets = [(0, 17), (0, -17), (0, 25), (0, -25), *sideways, (0, 30), (0, -30)]
        clear = (offset for offset in offsets if _is_nearest(offset, wide, centres - (x, y)))
        if offset := room.take(x, y, wide, LABEL_SIZE / 2 + 1, clear):
            labels.append(Label(text, position, offset))
    return labels


def _is_nearest(offset: Offset, wide: float, zones: Floats) -> bool:
    """A name beside another zone would be taken for that one's. `zones` are in pixels from the name's own place."""
    gaps = np.maximum(np.abs(np.vstack([(0, 0), zones]) - offset) - (wide, 0), 0)
    own, *others = np.hypot(*gaps.T).tolist()
    return bool(own <= min(others, default=own) + _AS_NEAR)


def _town_labels(places: list[Label], room: _Room) -> list[Label]:
    """A town that the case has named already is left out."""
    camera, labels = room.camera, []
    towns, names = towns_in_view(camera), {place.text for place in places}
    named = camera.pixels([place.position for place in places]).tolist()
    for town, (x, y) in zip(towns, camera.pixels([town.position for town in towns]).tolist(), strict=True):
        text = _short(town.name)
        is_named = text in names or any(dist((x, y), at) < _SAME_PLACE for at in named)
        if is_named or not room.is_free(x, y, 2, 2):
            continue
        wide = half_width(text, TOWN_LABEL_SIZE) + 2
        if offset := room.take(x, y, wide, TOWN_LABEL_SIZE / 2 + 2, [(wide + 3, 0), (-wide - 3, 0), (0, -10), (0, 10)]):
            room.taken.append((x, y, 2, 2))
            labels.append(Label(text, town.position, offset))
            if len(labels) * _PIXELS_A_TOWN >= camera.width * camera.height:
                break
    return labels
