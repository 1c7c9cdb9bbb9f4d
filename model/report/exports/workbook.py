"""A plan as a workbook. To add a sheet, write a function and list it in `SHEETS`."""

from ...files.formats.spreadsheets import Book
from ...language.i18n import _, sentences
from ..accounts import basis
from ..accounts import sentences as said
from ..accounts.tables import fee_table, other_figures, sensitivity_table, zone_costs_table
from ..plan import tables
from ..plan.balance import balance_rows
from ..plan.distances import distance_note
from ..plan.provenance import caveat, export_notes, plan_record
from ..plan.sentences import finding, headlines, proof_note
from .report import Report


def _summary(book: Book, report: Report) -> None:
    case, plan, accounts = report.case, report.plan, report.plan.accounts
    rows: list[tuple[object, ...]] = [
        (case.name,),
        (_("Finding"), finding(case, plan)),
        (_("Proof"), proof_note(case, plan)),
        (_("Please note"), sentences(caveat(case), distance_note(case, plan), basis.double_count_warning(case, plan))),
        (),
        *((row.label, row.money, case.currency) for row in balance_rows(plan)),
        (),
        *(
            (one.label, one.amount.value, one.amount.unit)
            for one in headlines(case, plan)
            if one.amount.unit != case.currency
        ),
        (),
        (_("Who pays"), said.fee_finding(case, accounts) if accounts else said.NO_MATERIALS),
        (_("Year"), report.year_note),
        (_("Date"), report.day.isoformat()),
        *plan_record(case, plan),
    ]
    book.add_prose(_("Summary"), rows, (24, 80, 10))


def _plan(book: Book, report: Report) -> None:
    case, plan = report.case, report.plan
    book.add_table(_("Settings"), tables.settings_table(case, plan.scenario))
    book.add_table(_("Sites"), tables.sites_table(case, plan), rounded=True)
    book.add_table(_("Flows"), tables.flows_table(case, plan), rounded=True)
    if len(materials := tables.materials_table(case, plan)):
        book.add_table(_("Materials"), materials, rounded=True)


def _accounts(book: Book, report: Report) -> None:
    case, plan = report.case, report.plan
    if (accounts := plan.accounts) is None:
        return
    weights = sensitivity_table(case, plan, accounts)
    rows: list[tuple[object, ...]] = [
        (_("Net carbon"), sentences(said.carbon_finding(accounts), said.saving_finding(case, plan))),
        (_("Who pays"), sentences(said.fee_finding(case, accounts), said.scope_note(case, accounts))),
        (_("Zones"), sentences(said.flat_fee_finding(case, plan), said.zones_note(case, plan))),
        (),
        *other_figures(case, plan, accounts),
        (),
        (_("What the figures rest on"),),
        (_("Fee"), basis.money_basis(case, accounts)),
        (_("Net carbon"), basis.carbon_basis(case, accounts)),
        *((_("Materials"), note) for note in [basis.blanks_note(accounts)] if note),
        (),
        tuple(weights.columns),
        *weights.itertuples(index=False),
    ]
    book.add_prose(_("Accounts"), rows, (32, 80, 16, 32))
    book.add_table(_("Fee"), fee_table(case, plan, accounts), rounded=True)
    book.add_table(_("Zones"), zone_costs_table(case, plan), rounded=True)


def _sources(book: Book, report: Report) -> None:
    counts = tables.sources_table(report.case)
    rows = [*export_notes(report.case), (), tuple(counts.columns), *counts.itertuples(index=False)]
    book.add_prose(_("Sources"), rows, (24, 100, 10))


SHEETS = (_summary, _plan, _accounts, _sources)


def workbook(report: Report, opening: Book | None = None) -> bytes:
    book = opening or Book()
    for add in SHEETS:
        add(book, report)
    return book.to_bytes()
