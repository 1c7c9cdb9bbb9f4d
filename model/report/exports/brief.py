"""A plan as one HTML file that needs no internet and prints on A4. To add a section, list it in `SECTIONS`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from ...case import Case
from ...formulation.plan import Plan
from ...language.i18n import _, current_language, sentences
from ..accounts import basis
from ..accounts import sentences as said
from ..accounts.charts import waterfall
from ..accounts.tables import fee_table, sensitivity_table, zone_costs_table
from ..figures import Figure
from ..maps.arrows import arrows
from ..maps.backdrop import border_lines, outline_shapes, scale_bar, world_shapes
from ..maps.camera import camera_for
from ..maps.contents import MANY_PLACES, legend_html, plan_map
from ..maps.labels import LABEL_SIZE, TOWN_LABEL_SIZE, map_labels
from ..plan import tables
from ..plan.balance import BALANCE_NOTE, beside_no_recycling
from ..plan.charts import carbon_chart, legs_chart, sankey
from ..plan.distances import distance_note
from ..plan.provenance import caveat, export_notes, plan_record
from ..plan.sentences import Headline, carbon_price_note, finding, proof_note
from ..style import ARROW, FAINT_INK, GREY, GROUND, TIER_STYLES
from .report import Report

PAGE_WIDTH, _MAP_HEIGHT = 680, 440  # pixels; the width of A4 within its margins
_templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)


@dataclass(frozen=True)
class Section:
    """Its parts are shown in this order. Only `drawings` are HTML; all else is escaped."""

    title: str
    finding: str = ""
    paragraphs: Sequence[object] = ()
    headlines: Sequence[Headline] = ()
    drawings: Sequence[str] = ()
    tables: Sequence[pd.DataFrame] = ()
    notes: Sequence[object] = ()
    layout: Literal["whole", "flowing", "appendix"] = "whole"  # on one page, across pages, or from a new page


def _plan(report: Report) -> Iterator[Section]:
    case, plan = report.case, report.plan
    yield Section(
        _("The plan"),
        finding(case, plan),
        [caveat(case) if report.is_first else ""],
        tables=[beside_no_recycling(case, plan)],
        notes=[sentences(BALANCE_NOTE, report.changes_note)],
    )
    yield Section(
        _("The sites"),
        paragraphs=[sentences(proof_note(case, plan), carbon_price_note(case, plan.scenario))],
        drawings=[map_html(case, plan)],
    )


def _accounts(report: Report) -> Iterator[Section]:
    case, plan = report.case, report.plan
    if (accounts := plan.accounts) is None:
        yield Section(_("Net carbon and the fee"), paragraphs=[said.NO_MATERIALS])
        return
    yield Section(
        _("Net carbon"),
        paragraphs=[sentences(said.carbon_finding(accounts), said.saving_finding(case, plan))],
        drawings=[chart_html(carbon_chart(accounts, 110))],
        notes=[basis.carbon_basis(case, accounts)],
    )
    if not plan.ledger.collected_t:
        return
    fee = sentences(said.producers_fee(case, accounts), said.break_even_finding(accounts))
    yield Section(
        _("The fee"),
        paragraphs=[fee, basis.double_count_warning(case, plan)],
        drawings=[chart_html(waterfall(case, plan, accounts, 230))],
        notes=[sentences(said.scope_note(case, accounts), said.CARBON_CHARGE_APART, basis.money_basis(case, accounts))],
    )
    yield Section(
        _("The assumptions that matter most"),
        tables=[sensitivity_table(case, plan, accounts)],
        notes=[sentences(basis.SITES_HELD, basis.blanks_note(accounts))],
    )


def _appendix(report: Report) -> Iterator[Section]:
    case, plan = report.case, report.plan
    yield Section(_("Appendix: costs"), tables=[tables.costs_table(case, plan)], layout="appendix")
    if accounts := plan.accounts:
        yield Section(_("From the costs to the fee"), tables=[fee_table(case, plan, accounts)])
        yield Section(_("Recovered materials"), tables=[tables.materials_table(case, plan)])
    if plan.ledger.collected_t:
        zones = zone_costs_table(case, plan)
        yield Section(
            _("Who gains or loses under one flat fee"),
            paragraphs=[said.flat_fee_finding(case, plan)],
            tables=[zones] if len(zones) <= MANY_PLACES else [],  # the workbook has any number
            notes=[said.zones_note(case, plan)],
        )
        yield Section(_("Where the tonnes go"), drawings=[chart_html(sankey(plan))])
        yield Section(_("Transport and carbon, by leg"), drawings=[chart_html(legs_chart(case, plan))])
    if plan.sites:
        yield Section(_("Sites open"), tables=[tables.sites_table(case, plan, only_open=True)], layout="flowing")
    yield Section(_("Settings"), tables=[tables.settings_table(case, plan.scenario).iloc[:, :3]], layout="flowing")


SECTIONS = (_plan, _accounts, _appendix)


def brief(report: Report, opening: Sequence[Section] = ()) -> bytes:
    case, plan = report.case, report.plan
    dateline = sentences(_("A brief of {date}.", date=report.day.isoformat()), report.year_note)
    sections = [*opening, *(section for write in SECTIONS for section in write(report))]
    return page_of(case, dateline, sections, export_notes(case), plan_record(case, plan))


def page_of(
    case: Case, dateline: str, sections: list[Section], notes: list[tuple[str, str]], record: list[tuple[str, str]]
) -> bytes:
    page = _templates.get_template("brief.html.jinja").render(
        language=current_language(),
        width=PAGE_WIDTH,
        title=_("Recycling solar modules: {region}", region=case.name),
        dateline=dateline,
        sections=sections,
        words=tables.as_words,
        notes_title=_("Assumptions and sources"),
        notes=notes,
        record=record,
        plotly=get_plotlyjs(),
    )
    return page.encode()


def chart_html(chart: Figure) -> str:
    chart.update_layout(width=PAGE_WIDTH)
    return (
        f"<figure>{chart.to_html(full_html=False, include_plotlyjs=False, config={'displayModeBar': False})}</figure>"
    )


def map_html(case: Case, plan: Plan) -> str:
    view, camera = plan_map(case, plan), camera_for(case, PAGE_WIDTH, _MAP_HEIGHT)

    def path(points: Any) -> str:
        return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in camera.pixels(points))

    def pixel(position: Any, offset: Any = (0, 0)) -> str:
        return "{:.1f} {:.1f}".format(*(camera.pixels([position])[0] + offset))

    return _templates.get_template("map.html.jinja").render(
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
        distance_note=distance_note(case, plan),
        path=path,
        pixel=pixel,
        styles=TIER_STYLES,
        arrow_shape=ARROW,
        grey=GREY,
        label_size=LABEL_SIZE,
        town_label_size=TOWN_LABEL_SIZE,
        faint=FAINT_INK[0],
    )
