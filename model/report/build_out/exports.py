"""What is reported of a scheme, and of a build-out, which has no fund."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ...case import Case
from ...formulation.fund import Fund
from ...formulation.schedule import Schedule
from ...language.i18n import _, sentences
from ...studies.build_out import BuildOut
from ...studies.levy_ranges import can_be_repriced, levy_range
from ..exports.document import FILES, Document, Section
from ..exports.downloads import origin, writers
from ..exports.drawings import map_html
from ..exports.plan_document import settings_sections, text_notes
from ..plan.decision import investment_note, recyclers_note
from ..plan.provenance import METHOD_NOTES, caveat, plan_record, source_notes
from ..studies.forecast_report import scrap_range
from . import charts, levy, plants, tables
from . import sentences as said


def build_out_document(case: Case, found: BuildOut, schedule: Schedule, fund: Fund | None = None) -> Document:
    waiting = said.waiting_finding(case, found, schedule) if schedule.scenario.max_wait else ""
    proof = sentences(said.proof_note(case, schedule), fund and levy.gap_note(case, schedule, fund))
    scrap = scrap_range(case, schedule.scenario, range(schedule.years[0].year, schedule.years[-1].year + 1))
    risks = [levy.range_finding(case, levy_range(case, schedule)), levy.unfunded_finding(case, fund)] if fund else []
    answer = Section(
        _("The levy and the plants") if fund else _("What to build when"),
        sentences(
            levy.levy_finding(case, schedule, fund) if fund else said.finding(case, schedule),
            plants.plants_finding(case, schedule),
        ),
        [*risks, scrap, waiting, *schedule.unused],
        () if fund else said.headlines(case, schedule),
        partial(charts.scrap_chart, schedule, 260),
        notes=[sentences(caveat(case), fund and levy.sales_note(case, schedule, fund), proof)],
    )
    method = [said.method_note(schedule), said.accounts_note(case, schedule), *([] if fund else [said.FEE_HELP])]
    sections = [
        answer,
        *_schedule(case, schedule),
        *(_fund(case, schedule, fund) if fund else ()),
        *_map(case, schedule),
        *_every_year(case, schedule, fund),
        *settings_sections(case, schedule.scenario),
        Section("", notes=[*method, recyclers_note(case)], media=["text"]),
        *text_notes(case, schedule.scenario),
    ]
    sources = [*source_notes(case), *((_("Method"), str(note)) for note in (*method, *METHOD_NOTES[1:]))]
    return Document(case, sections, sources, plan_record(case, schedule))


def _schedule(case: Case, schedule: Schedule) -> Iterator[Section]:
    if built := plants.lives(schedule):
        note = investment_note([life.plant for life in built])
        yield Section(
            _("The plants to build"),
            table=partial(plants.plants_table, case, schedule),
            notes=[note],
            sheet=_("Plants"),
        )
    yield Section(
        _("Each five years"), table=partial(plants.periods_table, case, schedule), notes=[plants.PERIODS_NOTE]
    )


def _map(case: Case, schedule: Schedule) -> Iterator[Section]:
    if (last := schedule.years[-1]).sites:
        yield Section(_("The network in {year}", year=last.year), drawing=partial(map_html, case, last.plan))


def _fund(case: Case, schedule: Schedule, fund: Fund) -> Iterator[Section]:
    yield Section(
        _("The fund"),
        paragraphs=levy.risk_findings(case, schedule, fund),
        drawing=partial(charts.fund_chart, case, fund, 240),
        table=partial(levy.levies_table, case, schedule, fund),
    )
    yield Section(
        _("Who pays"),
        drawing=partial(charts.who_pays_chart, case, schedule, fund, 200),
        table=partial(levy.who_pays_table, case, schedule, fund),
        notes=[levy.who_pays_note(schedule)],
    )
    if fund.levy.level_per_w and can_be_repriced(schedule):
        table = partial(levy.swings_table, case, schedule)
        yield Section(_("The assumptions that matter most"), table=table, notes=[levy.swings_note(case)], media=FILES)


def _every_year(case: Case, schedule: Schedule, fund: Fund | None) -> Iterator[Section]:
    title = _("Year by year")
    yield Section(title, table=partial(tables.years_table, case, schedule), sheet=title, layout="appendix")
    if fund:
        yield Section(_("The fund, year by year"), table=partial(levy.fund_table, case, fund), sheet=_("Fund"))
    sheets = {
        _("Plants by year"): tables.plant_years_table,
        _("Schedule"): tables.schedule_table,
        _("Costs"): tables.costs_table,
        _("Flows"): tables.flows_table,
    }
    for name, table in sheets.items():
        yield Section("", table=partial(table, case, schedule), media=["workbook"], sheet=name)


def build_out_json(
    case: Case, found: BuildOut, schedule: Schedule | None = None, fund: Fund | None = None
) -> dict[str, Any]:
    return (fund.added_to(found.to_dict()) if fund else found.to_dict()) | origin(case)


WRITERS = writers(build_out_document, build_out_json)
