"""Charts and maps as HTML that needs no internet."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...case import Case
from ...formulation.plan import Plan
from ..figures import Figure
from ..maps.arrows import arrows
from ..maps.backdrop import border_lines, outline_shapes, scale_bar, world_shapes
from ..maps.camera import camera_for
from ..maps.contents import legend_html, plan_map
from ..maps.labels import LABEL_SIZE, TOWN_LABEL_SIZE, map_labels
from ..plan.decision import finding
from ..style import ARROW, FAINT_INK, GREY, GROUND, TIER_STYLES

PAGE_WIDTH, _MAP_HEIGHT = 680, 440  # pixels; the width of A4 within its margins
templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)


def chart_html(chart: Figure) -> str:
    chart.update_layout(width=PAGE_WIDTH)
    drawn = chart.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False})
    return f"<figure>{drawn}</figure>"


def map_html(case: Case, plan: Plan) -> str:
    view, camera = plan_map(case, plan), camera_for(case, PAGE_WIDTH, _MAP_HEIGHT)

    def path(points: Any) -> str:
        return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in camera.pixels(points))

    def pixel(position: Any, offset: Any = (0, 0)) -> str:
        return "{:.1f} {:.1f}".format(*(camera.pixels([position])[0] + offset))

    return templates.get_template("map.html.jinja").render(
        finding=finding(case, plan),
        camera=camera,
        view=view,
        world=world_shapes(camera, 0),
        borders=border_lines(camera, 0),
        outline=outline_shapes(case),
        ground=GROUND,
        scale_bar=scale_bar(camera),
        arrows=arrows(view, camera),
        labels=map_labels(view, camera),
        legend=legend_html(view),
        path=path,
        pixel=pixel,
        styles=TIER_STYLES,
        arrow_shape=ARROW,
        grey=GREY,
        label_size=LABEL_SIZE,
        town_label_size=TOWN_LABEL_SIZE,
        faint=FAINT_INK[0],
    )
