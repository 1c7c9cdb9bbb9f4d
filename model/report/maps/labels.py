"""Names on a map, each where it covers no other and no plant."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from math import dist

import numpy as np

from ...arrays import Floats
from ...places.geography import Point
from .backdrop import scale_bar, towns_in_view
from .camera import Camera
from .layout import Offset, Placed
from .view import MANY_PLACES, MapView

_PLANT_SIZE, _ZONE_SIZE, _TOWN_SIZE = 14, 12, 11
_LONGEST = 11  # in ems
# Where a plant's name may stand, the plainest first: squarely beside it, then slid along a side, then at a corner.
_SIDES = np.array(
    [
        *[(0, 1), (0, -1), (1, 0), (-1, 0)],
        *[(slide, way) for way in (1, -1) for slide in (-0.45, 0.45)],
        *[(way, slide) for way in (1, -1) for slide in (-0.35, 0.35)],
        *[(across, down) for down in (0.9, -0.9) for across in (0.92, -0.92)],
    ]
)
_PIXELS_A_TOWN = 28_000
_SAME_PLACE = 16  # pixels
_AS_NEAR = 5  # pixels
_KIND_OF_PLACE = re.compile("(?<=..)(?:省|市|(?:维吾尔|壮族|回族)?自治区)$")


@dataclass(frozen=True)
class Label:
    text: str
    position: Point
    offset: Offset  # of its middle
    size: float
    side: int = 0  # 1 to the right of its mark, -1 to the left

    @property
    def anchor(self) -> str:
        """Fonts differ in width, so a name beside its mark is held by the end nearest to it."""
        return ("end", "middle", "start")[self.side + 1]

    @property
    def anchor_offset(self) -> Offset:
        return self.offset[0] - self.side * half_width(self.text, self.size), self.offset[1]


@dataclass(frozen=True)
class Labels:
    plants: list[Label]
    places: list[Label]
    towns: list[Label]
    scale: Label


def half_width(text: str, size: float) -> float:
    return sum(1 if unicodedata.east_asian_width(c) == "W" else 0.56 for c in text) * size / 2 + 1


def _short(name: object) -> str:
    """新疆 for 新疆维吾尔自治区. The tooltip has it in full."""
    text = _KIND_OF_PLACE.sub("", str(name))
    while half_width(text, 2) - 1 > _LONGEST:
        text = text[:-2] + "…"
    return text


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


def map_labels(view: MapView, camera: Camera, marks: Collection[Placed], covered: Offset = (0, 0)) -> Labels:
    """Plants choose first, then zones, then towns. `covered` is the size of what lies over the top left corner."""
    room, bar = _Room(camera), scale_bar(camera)
    (left, y), (right, _y) = camera.pixels(bar.path[1:3]).tolist()
    wide = half_width(bar.text, _TOWN_SIZE)
    room.taken += [(left, y - 6, max(right - left, 2 * wide) + 6, 14), (0, 0, *covered)]
    named = [one for one in marks if one.mark.name and camera.sees([one.mark.position])[0]]
    room.taken += [(*one.pixel, 0.42 * one.size, 0.42 * one.size) for one in named]
    lanes = camera.pixels([point for lane in view.lanes for point in lane.path[:: len(lane.path) // 9 + 1]])
    plants = [label for one in named for label in _plant_label(one, named, lanes, room)]
    room.taken += [(*one.pixel, 2, 2) for one in marks if not one.mark.name and one.mark.state != "unused"]
    places = _zone_labels(view, {label.position for label in plants}, room)
    scale = Label(bar.text, bar.path[1], (wide + 4, -11), _TOWN_SIZE)
    return Labels(plants, places, _town_labels([*plants, *places], room), scale)


def _plant_label(one: Placed, named: list[Placed], lanes: Floats, room: _Room) -> list[Label]:
    """Its name over its note. Where there is no room it is smaller, and then the name alone."""
    name, note, full = _short(one.mark.name), one.mark.note, round(_PLANT_SIZE * room.camera.growth)
    others = np.array([(*other.pixel, other.size / 2) for other in named if other is not one]).reshape(-1, 3)
    others[:, :2] -= one.pixel
    for lines, size in (([name, note], full), ([name, note], full - 2), ([name], full - 2)):
        lines = list(filter(None, lines))
        wide, high = max(half_width(line, 1.06 * size) for line in lines), 0.56 * size * len(lines)
        if offset := room.take(*one.pixel, wide, high, _best_first(one.size, wide, high, others, lanes - one.pixel)):
            x, y = one.offset[0] + offset[0], one.offset[1] + offset[1] - high
            side = int(np.sign(offset[0])) if abs(offset[0]) > wide else 0
            middles = [x - side * (wide - 1 - half_width(line, size)) for line in lines]
            return [
                Label(line, one.mark.position, (middles[row], y + (row + 0.5) * 1.12 * size), size, side)
                for row, line in enumerate(lines)
            ]
    return []


def _best_first(size: float, wide: float, high: float, plants: Floats, lanes: Floats) -> list[Offset]:
    """Where a name may stand: never much nearer to another plant, and if possible clear of the others and of flows.

    `plants` have a centre and a radius, and `lanes` are points along the flows, in pixels from the name's own plant.
    """
    offsets = _SIDES * (wide + size / 2 + 1, high + size / 2 + 1)
    touches = (np.abs(plants[:, None, :2] - offsets) - plants[:, None, 2:] < (wide + 1, high + 1)).all(2).any(0)
    covered = (np.abs(lanes[:, None] - offsets) < (wide, high)).all(2).sum(0)
    flaws = 100 * touches + np.minimum(covered, 12) + np.arange(len(offsets))
    nearest = np.linalg.norm(plants[:, None, :2] - offsets, axis=2).min(axis=0, initial=np.inf)
    is_its_own = nearest > 0.6 * np.linalg.norm(offsets, axis=1)
    return [(offsets[at, 0].item(), offsets[at, 1].item()) for at in np.argsort(flaws, kind="stable") if is_its_own[at]]


def _zone_labels(view: MapView, named: Collection[Point], room: _Room) -> list[Label]:
    zones = sorted(view.zones, key=lambda zone: -zone.radius) if len(view.zones) <= MANY_PLACES else []
    centres, size = room.camera.pixels([zone.position for zone in zones]), round(_ZONE_SIZE * room.camera.growth)
    labels = [
        Label(zone.figure, zone.position, (0, 0), _ZONE_SIZE)
        for zone, (x, y) in zip(zones, centres.tolist(), strict=True)
        if zone.figure and room.take(x, y, zone.radius - 2, zone.radius - 4, [(0, 0)])
    ]
    for zone, (x, y) in zip(zones, centres.tolist(), strict=True):
        if zone.position in named:
            continue
        text = _short(view.case.names[zone.id])
        wide = half_width(text, size)
        ways = ((0, 1), (0, -1), (1, 0), (-1, 0))
        offsets = [(a * (wide + gap), b * (size / 2 + gap)) for gap in (7, 12, 18) for a, b in ways]
        clear = (offset for offset in offsets if _is_nearest(offset, wide, centres - (x, y)))
        if offset := room.take(x, y, wide, size / 2 + 1, clear):
            labels.append(Label(text, zone.position, offset, size))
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
        wide = half_width(text, _TOWN_SIZE) + 2
        if offset := room.take(x, y, wide, _TOWN_SIZE / 2 + 2, [(wide + 3, 0), (-wide - 3, 0), (0, -10), (0, 10)]):
            room.taken.append((x, y, 2, 2))
            labels.append(Label(text, town.position, offset, _TOWN_SIZE))
            if len(labels) * _PIXELS_A_TOWN >= camera.width * camera.height:
                break
    return labels
