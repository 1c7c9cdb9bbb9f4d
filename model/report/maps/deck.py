"""A map drawn with pydeck. It loads nothing from the internet."""

import json
from typing import Any

import pydeck
from pydeck.bindings.json_tools import default_serialize
from pydeck.types import String

from ..style import AREA_OPACITY, FAINT_INK, GREY, GROUND, INK, rgba
from .backdrop import Shape, border_lines, outline_shapes, scale_bar, world_shapes
from .camera import Camera
from .icons import CELL, ICONS, data_address
from .labels import Label, map_labels
from .layout import Offset, Placed, drawing_order, place_marks
from .view import MapView

SITE_LAYER = "sites"
_SHARPNESS = 2  # the icons' pixels for each of their units
_MARGIN = 0.6  # of the view, drawn beyond each edge: enough to zoom out once
# Normalising would send the camera round the world, and blank the map, when it is dragged across 180°.
_CONTROLS = {"scrollZoom": False, "dragRotate": False, "normalize": False}
_PIXELS = String("pixels")
_FONT = String("'Source Sans', 'Noto Sans CJK SC', 'Microsoft YaHei', 'PingFang SC', sans-serif")


class _Deck(pydeck.Deck):  # type: ignore[misc]
    def to_json(self) -> str:
        """Without pydeck's indenting, which takes longer than all the rest of the page."""
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


_ATLAS = data_address(
    "".join(f'<g transform="translate({at * CELL})">{icon}</g>' for at, icon in enumerate(ICONS.values())),
    len(ICONS),
    _SHARPNESS,
)
_SIDE = CELL * _SHARPNESS
_ICON_MAPPING = {name: {"x": at * _SIDE, "y": 0, "width": _SIDE, "height": _SIDE} for at, name in enumerate(ICONS)}


def _inert(text: str) -> str:
    """deck.gl runs a string that starts with @@. An invisible joiner in front stops that."""
    return "\u2060" + text if text.startswith("@@") else text


def _layer(kind: str, name: str, rows: list[dict[str, Any]], **options: Any) -> Any:
    layer = pydeck.Layer(kind, id=name, **options)
    layer.data = rows
    return layer


def _site_layer(view: MapView, marks: dict[str, Placed], camera: Camera) -> Any:
    """Every site keeps its row, with no size if it is not shown, since the browser remembers a click by its row."""
    hidden = {"at": (round(camera.lon), round(camera.lat)), "icon": next(iter(ICONS)), "size": 0, "offset": (0, 0)}
    rows = [
        {
            "at": one.mark.position,
            "icon": f"{one.mark.kind} {one.mark.state}",
            "size": one.size,
            "offset": one.offset,
            "tip": _inert(one.mark.tip),
        }
        if (one := marks.get(site))
        else hidden
        for site in (drawing_order(view.case) if marks else [])
    ]
    icons = {"icon_atlas": String(_ATLAS), "icon_mapping": _ICON_MAPPING, "get_icon": "icon", "get_size": "size"}
    return _layer("IconLayer", SITE_LAYER, rows, get_position="at", get_pixel_offset="offset", pickable=True, **icons)


def _text_layer(name: str, labels: list[Label], **options: Any) -> Any:
    rows = [
        {
            "at": one.position,
            "text": _inert(one.text),
            "offset": one.anchor_offset,
            "anchor": one.anchor,
            "size": one.size,
        }
        for one in labels
    ]
    common = {
        "get_text": "text",
        "get_position": "at",
        "get_pixel_offset": "offset",
        "get_text_anchor": "anchor",
        "get_size": "size",
        "character_set": String("auto"),
        "font_family": _FONT,
    }
    return _layer("TextLayer", name, rows, **common, **options)


def _polygon_layer(name: str, rows: list[dict[str, Any]]) -> Any:
    colours = {"get_fill_color": "fill", "get_line_color": "line"}
    return _layer("PolygonLayer", name, rows, get_polygon="rings", line_width_units=_PIXELS, **colours)


def _ground_layer(name: str, shapes: list[Shape], is_dark: bool) -> Any:
    looks = {kind: {"fill": rgba(fills[is_dark]), "line": rgba(GREY, edge)} for kind, (fills, edge) in GROUND.items()}
    return _polygon_layer(name, [{"rings": shape.rings, **looks[shape.kind]} for shape in shapes])


def _path_layer(name: str, rows: list[dict[str, Any]], **options: Any) -> Any:
    return _layer("PathLayer", name, rows, get_path="path", width_units=_PIXELS, **options)


def _dot_layer(name: str, rows: list[dict[str, Any]], **options: Any) -> Any:
    return _layer("ScatterplotLayer", name, rows, get_position="at", radius_units=_PIXELS, **options)


def deck(view: MapView, camera: Camera, is_dark: bool = False, covered: Offset = (0, 0)) -> Any:
    ink, faint, (paper, _edge) = rgba(INK[is_dark]), rgba(FAINT_INK[is_dark]), GROUND["land"]
    halo = {"background": True, "get_background_color": rgba(paper[is_dark], 0.7)}
    areas = [
        {"rings": a.rings, "fill": rgba(a.colour, AREA_OPACITY[is_dark]), "line": rgba(a.colour, view.edge_opacity)}
        for a in view.areas
    ]
    zones = [
        {"at": z.position, "radius": z.radius, "colour": rgba(z.colour, view.opacity_of(z)), "tip": _inert(z.tip)}
        for z in view.zones
    ]
    lanes = [
        {"path": one.path, "width": one.width * camera.growth, "colour": rgba(one.colour, 0.85), "tip": _inert(one.tip)}
        for one in view.lanes
    ]
    marks = place_marks(view, camera)
    labels = map_labels(view, camera, marks.values(), covered)
    layers = [
        _ground_layer("land", world_shapes(camera, _MARGIN), is_dark),
        _path_layer("borders", [{"path": line} for line in border_lines(camera, _MARGIN)], get_color=rgba(GREY, 0.4)),
        _ground_layer("outline", outline_shapes(view.case), is_dark),
        _polygon_layer("areas", areas),
        _dot_layer("town dots", [{"at": town.position} for town in labels.towns], get_radius=1.8, get_fill_color=faint),
        _dot_layer("zones", zones, get_radius="radius", get_fill_color="colour", pickable=True),
        _path_layer("lanes", lanes, get_width="width", get_color="colour", cap_rounded=True, pickable=True),
        _path_layer("scale bar", [{"path": scale_bar(camera).path}], get_width=1.5, get_color=faint),
        _text_layer("towns", [*labels.towns, labels.scale], get_color=faint),
        _site_layer(view, marks, camera),
        _text_layer("labels", labels.places, get_color=ink, font_weight=500),
        _text_layer("plant labels", labels.plants, get_color=ink, font_weight=700, **halo),
    ]
    return _Deck(
        layers=layers,
        initial_view_state=pydeck.ViewState(
            longitude=camera.lon, latitude=camera.lat, zoom=camera.zoom, min_zoom=camera.zoom - 1
        ),
        views=[pydeck.View(type="MapView", controller=_CONTROLS)],
        map_provider=None,
        tooltip={"text": "{tip}", "style": {"whiteSpace": "pre-line"}},
    )
