"""What is reported of a build-out."""

from functools import partial
from typing import Any

from ...case import Case
from ...formulation.horizon import build_horizon
from ...formulation.schedule import Schedule
from ...language.i18n import _, sentences
from ...studies.build_out import BuildOut
from ..exports.document import Document, Section
from ..exports.downloads import origin, writers
from ..exports.drawings import map_html
from ..exports.plan_document import settings_sections, text_notes
from ..plan.provenance import METHOD_NOTES, caveat, plan_record, source_notes
from . import charts, tables
from . import sentences as said


def build_out_document(case: Case, found: BuildOut, schedule: Schedule) -> Document:
    sections = [
        Section(
            _("What to build when"),
            sentences(said.finding(case, schedule), said.start_finding(case, schedule)),
            [said.proof_note(case, schedule), said.waiting_finding(case, found, schedule), *schedule.unused],
            said.headlines(case, schedule),
            lambda: charts.tonnes_chart(build_horizon(case, schedule.scenario), schedule, 300),
            notes=[caveat(case)],
        )
    ]
    if first := next((year for year in schedule.years if year.sites), None):
        peak = said.peak_finding(case, found, schedule)
        sections += [
            Section(_("The network in {year}", year=first.year), "", [peak], (), partial(map_html, case, first.plan)),
            Section(_("Cost by year, without taking down"), drawing=partial(charts.costs_chart, case, schedule, 280)),
            Section(_("Each site's years"), drawing=partial(charts.sites_chart, case, schedule)),
        ]
    method = [said.method_note(schedule), said.FEE_HELP, said.accounts_note(case, schedule), *METHOD_NOTES[1:]]
    sections += [
        Section(
            _("Schedule"), table=partial(tables.schedule_table, case, schedule), sheet=_("Schedule"), layout="appendix"
        ),
        Section(
            _("Year by year"),
            table=partial(tables.years_table, case, schedule),
            sheet=_("Year by year"),
            layout="flowing",
        ),
        Section("", table=partial(tables.costs_table, case, schedule), media=["workbook"], sheet=_("Costs")),
        Section("", table=partial(tables.flows_table, case, schedule), media=["workbook"], sheet=_("Flows")),
        *settings_sections(case, schedule.scenario),
        Section("", notes=method[:3], media=["text"]),
        *text_notes(case, schedule.scenario),
    ]
    sources = [*source_notes(case), *((_("Method"), str(note)) for note in method)]
    return Document(case, sections, sources, plan_record(case, schedule))


def build_out_json(case: Case, found: BuildOut, schedule: Schedule | None = None) -> dict[str, Any]:
    return found.to_dict() | origin(case)


WRITERS = writers(build_out_document, build_out_json)
