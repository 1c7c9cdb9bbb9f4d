"""A map drawn with pydeck. It loads nothing from the internet."""

import base64
import json
from typing import Any

import pydeck
from pydeck.bindings.json_tools import default_serialize
from pydeck.types import String

from ...tiers import TIERS
from ..style import ARROW, FAINT_INK, GREY, GROUND, INK, TIER_STYLES, rgba
from .arrows import arrows
from .backdrop import Shape, border_lines, outline_shapes, scale_bar, world_shapes
from .camera import camera_for
from .contents import MapView
from .labels import LABEL_SIZE, TOWN_LABEL_SIZE, Label, map_labels

SITE_LAYER = "sites"
_CELL = 64
_MARGIN = 0.6  # of the view, drawn beyond each edge: enough to zoom out once
# Normalising would send the camera round the world, and blank the map, when it is dragged across 180°.
_CONTROLS = {"scrollZoom": False, "dragRotate": False, "normalize": False}
_PIXELS = String("pixels")
_FONT = String("'Source Sans', 'Noto Sans CJK SC', 'Microsoft YaHei', 'PingFang SC', sans-serif")


class _Deck(pydeck.Deck):  # type: ignore[misc]
    def to_json(self) -> str:
        """Without pydeck's indenting, which takes longer than all the rest of the page."""
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


def _icons() -> tuple[str, dict[str, Any]]:
    shapes = {}
    for tier in TIERS:
        style = TIER_STYLES[tier]
        shapes[f"{tier} solid"] = f'<path d="{style.outline}" fill="{style.colour}" stroke="#fff" stroke-width="5"/>'
        edge = f'stroke="{style.colour}" stroke-width="13"'
        shapes[f"{tier} hollow"] = f'<path d="{style.outline}" fill="#fff" fill-opacity=".4" {edge}/>'
        shapes[f"{tier} closing"] = f'<path d="{style.outline}" fill="{GREY}" fill-opacity=".7"/>'
        shapes[f"{tier} arrow"] = f'<path d="{ARROW}" fill="{style.colour}"/>'
    cells = "".join(f'<g transform="translate({at * _CELL})">{shape}</g>' for at, shape in enumerate(shapes.values()))
    sheet = f'<svg xmlns="http://www.w3.org/2000/svg" width="{_CELL * len(shapes)}" height="{_CELL}">{cells}</svg>'
    mapping = {name: {"x": at * _CELL, "y": 0, "width": _CELL, "height": _CELL} for at, name in enumerate(shapes)}
    return "data:image/svg+xml;base64," + base64.b64encode(sheet.encode()).decode(), mapping


_ATLAS, _ICON_MAPPING = _icons()


def _inert(text: str) -> str:
    """deck.gl runs a string that starts with @@. An invisible joiner in front stops that."""
    return "\u2060" + text if text.startswith("@@") else text


def _layer(kind: str, name: str, rows: list[dict[str, Any]], **options: Any) -> Any:
    layer = pydeck.Layer(kind, id=name, **options)
    layer.data = rows
    return layer


def _icon_layer(name: str, rows: list[dict[str, Any]], **options: Any) -> Any:
    common = {
        "icon_atlas": String(_ATLAS),
        "icon_mapping": _ICON_MAPPING,
        "get_icon": "icon",
        "get_position": "at",
        "get_size": "size",
    }
    return _layer("IconLayer", name, rows, **common, **options)


def _text_layer(name: str, rows: list[dict[str, Any]], **options: Any) -> Any:
    common = {
        "get_text": "text",
        "get_position": "at",
        "get_pixel_offset": "offset",
        "character_set": String("auto"),
        "font_family": _FONT,
    }
    return _layer("TextLayer", name, rows, **common, **options)


def _ground_layer(name: str, shapes: list[Shape], is_dark: bool) -> Any:
    looks = {kind: {"fill": rgba(fills[is_dark]), "line": rgba(GREY, edge)} for kind, (fills, edge) in GROUND.items()}
    rows = [{"rings": shape.rings, **looks[shape.kind]} for shape in shapes]
    colours = {"get_fill_color": "fill", "get_line_color": "line"}
    return _layer("PolygonLayer", name, rows, get_polygon="rings", line_width_units=_PIXELS, **colours)


def _label_rows(labels: list[Label]) -> list[dict[str, Any]]:
    return [{"at": label.position, "text": _inert(label.text), "offset": label.offset} for label in labels]


def deck(view: MapView, width: int, height: int, is_dark: bool = False) -> Any:
    camera = camera_for(view.case, width, height)
    ink, (paper, _edge) = INK[is_dark], GROUND["land"]
    halo = {"background": True, "get_background_color": rgba(paper[is_dark], 0.55)}
    opacity = 0.3 if view.sites else 0.55
    zones = [
        {"at": zone.position, "radius": zone.radius, "colour": rgba(zone.colour, opacity), "tip": _inert(zone.tip)}
        for zone in view.zones
    ]
    lanes = [
        {
            "path": lane.path,
            "width": lane.width,
            "colour": rgba(TIER_STYLES[lane.tier].colour, 0.9 if is_dark else 0.7),
            "tip": _inert(lane.tip),
        }
        for lane in view.lanes
    ]
    sites = [
        {
            "at": s.position,
            "icon": f"{s.tier} {'solid' if s.is_solid else 'closing' if s.badge else 'hollow'}",
            "size": s.size,
            "offset": s.offset,
            "tip": _inert(s.tip),
        }
        for s in view.sites
    ]
    badges = [{"at": site.position, "text": site.badge, "offset": site.offset} for site in view.sites if site.badge]
    labels, faint = map_labels(view, camera), rgba(FAINT_INK[is_dark])
    heads = [
        {"at": a.position, "icon": f"{a.tier} arrow", "size": a.size, "angle": a.angle} for a in arrows(view, camera)
    ]
    layers = [
        _ground_layer("land", world_shapes(camera, _MARGIN), is_dark),
        _layer(
            "PathLayer",
            "borders",
            [{"path": line} for line in border_lines(camera, _MARGIN)],
            get_path="path",
            width_units=_PIXELS,
            get_color=rgba(GREY, 0.5),
        ),
        _ground_layer("outline", outline_shapes(view.case), is_dark),
        _layer(
            "ScatterplotLayer",
            "town dots",
            [{"at": town.position} for town in labels.towns],
            get_position="at",
            get_radius=1.8,
            radius_units=_PIXELS,
            get_fill_color=faint,
        ),
        _layer(
            "ScatterplotLayer",
            "zones",
            zones,
            get_position="at",
            get_radius="radius",
            radius_units=_PIXELS,
            get_fill_color="colour",
            pickable=True,
        ),
        _layer(
            "PathLayer",
            "lanes",
            lanes,
            get_path="path",
            get_width="width",
            width_units=_PIXELS,
            get_color="colour",
            pickable=True,
        ),
        _icon_layer("arrows", heads, get_angle="angle"),
        _layer(
            "PathLayer",
            "scale bar",
            [{"path": scale_bar(camera).path}],
            get_path="path",
            get_width=1.5,
            width_units=_PIXELS,
            get_color=faint,
        ),
        _text_layer(
            "towns", _label_rows([*labels.towns, labels.scale]), get_size=TOWN_LABEL_SIZE, get_color=faint, **halo
        ),
        _icon_layer(SITE_LAYER, sites, get_pixel_offset="offset", pickable=True),
        _text_layer("badges", badges, get_size=20, get_color=rgba(ink), font_weight=700),
        _text_layer(
            "labels",
            _label_rows(labels.places),
            get_size=LABEL_SIZE,
            get_color=rgba(ink),
            font_weight=600,
            **halo,
        ),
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
