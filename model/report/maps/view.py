"""What a map shows, whichever way it is then drawn."""

from dataclasses import dataclass, field, replace
from typing import Literal

from ...case import Case
from ...places.geography import Point
from ..style import GREY

MANY_PLACES = 40
PLANT, RECYCLER = "remanufacturing", "recycler"  # a mark's kind is one of these, or another tier

Rings = list[list[list[float]]]
State = Literal["used", "unused", "opens", "closes"]


@dataclass(frozen=True)
class SiteMark:
    id: str  # of the site that a click picks
    kind: str
    position: Point
    size: float  # pixels across, on a laptop
    tip: str
    state: State = "used"
    name: str = ""  # written beside it, with the note below
    note: str = ""
    is_detail: bool = False  # shown only when asked for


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
    colour: str
    tip: str
    is_detail: bool = False


@dataclass(frozen=True)
class Area:
    """One piece of the ground that a plant serves."""

    plant: str
    colour: str
    rings: Rings


@dataclass(frozen=True)
class Key:
    """An entry of the legend."""

    sign: str  # SVG, from `icons`
    text: str
    is_detail: bool = False


@dataclass(frozen=True)
class MapView:
    case: Case
    zones: list[ZoneMark]
    key: list[Key]
    sites: list[SiteMark] = field(default_factory=list)
    lanes: list[LaneMark] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    anchors: tuple[Point, ...] = ()  # the camera takes these in, if they are near the scrap

    @property
    def has_details(self) -> bool:
        return any(mark.is_detail for mark in self.sites)

    def without_details(self) -> "MapView":
        return replace(
            self,
            key=[key for key in self.key if not key.is_detail],
            sites=[mark for mark in self.sites if not mark.is_detail],
            lanes=[lane for lane in self.lanes if not lane.is_detail],
        )

    @property
    def edge_opacity(self) -> float:
        """Of the areas. With no outline their reach is a guess, and a line would pass for a border."""
        return 0.8 if self.case.outline else 0.15

    def opacity_of(self, zone: ZoneMark) -> float:
        """Plain zones stay behind the sites."""
        return 0.35 if self.sites and zone.colour == GREY else 0.6
