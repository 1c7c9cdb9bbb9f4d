"""Charts and maps as HTML that needs no internet."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...case import Case
from ...formulation.plan import Plan
from ..figures import Figure
from ..maps.backdrop import border_lines, outline_shapes, scale_bar, world_shapes
from ..maps.contents import plan_map
from ..maps.icons import CELL, icon
from ..maps.labels import map_labels
from ..maps.layout import camera_of, place_marks
from ..maps.legend import legend_html
from ..maps.view import MapView
from ..plan.decision import finding
from ..style import AREA_OPACITY, FAINT_INK, GREY, GROUND

PAGE_WIDTH, _MAP_HEIGHT = 680, 440  # pixels; the width of A4 within its margins
templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)


def chart_html(chart: Figure) -> str:
    chart.update_layout(width=PAGE_WIDTH)
    drawn = chart.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False})
    return f"<figure>{drawn}</figure>"


def map_html(case: Case, plan: Plan) -> str:
    return view_html(plan_map(case, plan).without_details(), finding(case, plan))


def view_html(view: MapView, description: str, width: int = PAGE_WIDTH, height: int = _MAP_HEIGHT) -> str:
    camera = camera_of(view, width, height)
    marks = place_marks(view, camera).values()

    def path(points: Any) -> str:
        return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in camera.pixels(points))

    def pixel(position: Any, offset: Any = (0, 0)) -> str:
        return "{:.1f} {:.1f}".format(*(camera.pixels([position])[0] + offset))

    return templates.get_template("map.html.jinja").render(
        description=description,
        camera=camera,
        view=view,
        world=world_shapes(camera, 0),
        borders=border_lines(camera, 0),
        outline=outline_shapes(view.case),
        ground=GROUND,
        scale_bar=scale_bar(camera),
        marks=reversed(list(marks)),
        labels=map_labels(view, camera, marks),
        legend=legend_html(view, camera),
        path=path,
        pixel=pixel,
        icon=icon,
        cell=CELL,
        grey=GREY,
        area_opacity=AREA_OPACITY[0],
        faint=FAINT_INK[0],
    )
