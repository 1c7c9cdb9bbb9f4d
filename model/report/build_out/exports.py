"""A build-out as files to take away."""

from collections.abc import Callable
from datetime import date
from typing import Any

from ...case import Case
from ...files.formats.spreadsheets import Book
from ...formulation.horizon import build_horizon
from ...formulation.schedule import Schedule
from ...language.i18n import _, sentences
from ...studies.build_out import BuildOut
from ..exports.brief import Section, chart_html, map_html, page_of
from ..exports.downloads import encoded, origin
from ..plan.provenance import METHOD_NOTES, caveat, plan_record, source_notes
from ..plan.tables import settings_table
from . import charts, tables
from . import sentences as said


def _notes(case: Case, schedule: Schedule) -> list[tuple[str, str]]:
    method = [said.method_note(schedule), said.FEE_HELP, said.accounts_note(case, schedule), *METHOD_NOTES[1:]]
    return [*source_notes(case), *((_("Method"), str(note)) for note in method)]


def workbook(case: Case, found: BuildOut, schedule: Schedule) -> bytes:
    book = Book()
    summary: list[tuple[object, ...]] = [
        (case.name,),
        (_("Finding"), sentences(said.finding(case, schedule), said.start_finding(case, schedule, 99))),
        (_("Proof"), said.proof_note(case, schedule)),
        (_("Waiting"), said.waiting_finding(case, found, schedule)),
        (_("The first sites"), said.peak_finding(case, found, schedule)),
        (_("Please note"), caveat(case)),
        (),
        *((figure.label, figure.amount.value, figure.amount.unit) for figure in said.headlines(case, schedule)),
        (),
        *plan_record(case, schedule),
    ]
    book.add_prose(_("Summary"), summary, (24, 80, 10))
    book.add_table(_("Schedule"), tables.schedule_table(case, schedule))
    book.add_table(_("Year by year"), tables.years_table(case, schedule), rounded=True)
    book.add_table(_("Costs"), tables.costs_table(case, schedule), rounded=True)
    book.add_table(_("Flows"), tables.flows_table(case, schedule), rounded=True)
    book.add_table(_("Settings"), settings_table(case, schedule.scenario))
    book.add_prose(_("Sources"), _notes(case, schedule), (24, 100))
    return book.to_bytes()


def brief(case: Case, found: BuildOut, schedule: Schedule) -> bytes:
    tonnes = charts.tonnes_chart(build_horizon(case, schedule.scenario), schedule, 300)
    sections = [
        Section(
            _("What to build when"),
            sentences(said.finding(case, schedule), said.start_finding(case, schedule)),
            [said.proof_note(case, schedule), said.waiting_finding(case, found, schedule)],
            said.headlines(case, schedule),
            [chart_html(tonnes)],
            notes=[caveat(case)],
        )
    ]
    if first := next((year for year in schedule.years if year.sites), None):
        peak = said.peak_finding(case, found, schedule)
        sections += [
            Section(_("The network in {year}", year=first.year), "", [peak], drawings=[map_html(case, first.plan)]),
            Section(
                _("Cost by year, without taking down"), drawings=[chart_html(charts.costs_chart(case, schedule, 280))]
            ),
            Section(_("Each site's years"), drawings=[chart_html(charts.sites_chart(case, schedule))]),
            Section(_("Schedule"), tables=[tables.schedule_table(case, schedule)], layout="appendix"),
        ]
    sections += [
        Section(_("Year by year"), tables=[tables.years_table(case, schedule)], layout="flowing"),
        Section(_("Settings"), tables=[settings_table(case, schedule.scenario).iloc[:, :3]], layout="flowing"),
    ]
    dateline = _("A brief of {date}.", date=date.today().isoformat())
    return page_of(case, dateline, sections, _notes(case, schedule), plan_record(case, schedule))


def build_out_json(case: Case, found: BuildOut) -> dict[str, Any]:
    return found.to_dict() | origin(case)


def _json(case: Case, found: BuildOut, _schedule: Schedule) -> bytes:
    return encoded(build_out_json(case, found))


Writer = Callable[[Case, BuildOut, Schedule], bytes]
WRITERS: dict[str, Writer] = {".html": brief, ".xlsx": workbook, ".json": _json}
