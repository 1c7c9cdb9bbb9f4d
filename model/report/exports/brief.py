"""A plan as one HTML file that needs no internet and prints on A4."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from ...case import Case
from ...formulation.plan import Plan
from ...language.i18n import _, current_language
from ..figures import Figure
from ..maps.backdrop import outline_shapes, scale_bar, world_shapes
from ..maps.camera import camera_for
from ..maps.contents import arrows, legend_html, plan_map
from ..maps.crossings import sea_note
from ..maps.labels import LABEL_SIZE, TOWN_LABEL_SIZE, map_labels
from ..plan import tables
from ..plan.charts import breakdown, sankey
from ..plan.provenance import caveat, export_notes, plan_record
from ..plan.sentences import finding, headlines, proof_note
from ..style import ARROW, FAINT_INK, GREY, GROUND, TIER_STYLES

_WIDTH, _MAP_HEIGHT = 680, 440  # pixels; the width of A4 within its margins
_templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)


def brief(case: Case, plan: Plan) -> bytes:
    view, camera = plan_map(case, plan), camera_for(case, _WIDTH, _MAP_HEIGHT)

    def path(points: Any) -> str:
        return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in camera.pixels(points))

    def pixel(position: Any, offset: Any = (0, 0)) -> str:
        return "{:.1f} {:.1f}".format(*(camera.pixels([position])[0] + offset))

    charts = [(_("Cost and carbon"), _chart(breakdown(case, plan, 400)))]
    charts += [(_("Where the tonnes go"), _chart(sankey(plan)))] if plan.tonnes["scrap"] else []
    shown = {
        _("Sites open"): tables.sites_table(case, plan, only_open=True),
        _("Recovered materials"): tables.materials_table(case, plan),
        _("Settings"): tables.settings_table(case, plan.scenario).iloc[:, :3],
    }
    page = _templates.get_template("brief.html.jinja").render(
        language=current_language(),
        title=case.name,
        finding=finding(case, plan),
        proof=proof_note(case, plan),
        caveat=caveat(case),
        headlines=headlines(case, plan),
        camera=camera,
        view=view,
        shapes=[*world_shapes(camera, 0), *outline_shapes(case)],
        ground=GROUND,
        scale_bar=scale_bar(camera),
        arrows=arrows(view, camera),
        labels=map_labels(view, camera),
        legend=legend_html(view),
        sea_note=sea_note(case, plan),
        path=path,
        pixel=pixel,
        styles=TIER_STYLES,
        arrow_shape=ARROW,
        grey=GREY,
        label_size=LABEL_SIZE,
        town_label_size=TOWN_LABEL_SIZE,
        faint=FAINT_INK[0],
        charts=charts,
        tables={title: tables.as_words(table) for title, table in shown.items() if len(table)},
        notes_title=_("Assumptions and sources"),
        notes=export_notes(case),
        record=plan_record(case, plan),
        plotly=get_plotlyjs(),
    )
    return page.encode()


def _chart(chart: Figure) -> str:
    chart.update_layout(width=_WIDTH)
    return str(chart.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False}))
