"""What is reported of one plan."""

from collections.abc import Iterator
from functools import partial

from ...case import Case
from ...formulation.plan import NoPlan, Plan
from ...language.i18n import _, sentences
from ...scenario import Scenario, as_text
from ..accounts import basis
from ..accounts import sentences as said
from ..accounts.charts import waterfall
from ..accounts.tables import fee_table, other_figures, sensitivity_table, zone_costs_table
from ..maps.view import MANY_PLACES
from ..plan import decision, tables
from ..plan.balance import BALANCE_NOTE, SIGNS_NOTE, beside_no_recycling, gross_note
from ..plan.charts import carbon_chart, legs_chart, sankey
from ..plan.cost_range import cost_range_finding
from ..plan.counts import Counts
from ..plan.distances import distance_note, roads_credit
from ..plan.provenance import borrows_from_shandong, caveat, currency_warning, export_notes, plan_record
from ..plan.sentences import carbon_price_note, describe_fix, headlines, proof_note, settings_in_words, year_note
from ..studies.forecast_report import scrap_range
from .document import FILES, Document, Section
from .drawings import map_html


def plan_document(case: Case, plan: Plan) -> Document:
    first_notes = scrap_range(case, plan.scenario), caveat(case)
    sections = [*plan_sections(case, plan, _("The plan"), *first_notes), *text_notes(case, plan.scenario)]
    return Document(case, sections, export_notes(case), plan_record(case, plan), year_note(case, plan.scenario))


def plan_sections(case: Case, plan: Plan, title: str, *first_notes: str) -> Iterator[Section]:
    changes = _("; ").join(settings_in_words(case, plan.scenario.differences(case.default_scenario)))
    changed = changes and _("These differ from the case's own settings: {settings}.", settings=changes)
    yield Section(
        title,
        sentences(decision.finding(case, plan, decision.contracting_alone(case, plan)), cost_range_finding(case, plan)),
        [*first_notes, *plan.unused, basis.double_count_warning(case, plan)],
        table=partial(beside_no_recycling, case, plan),
        notes=[sentences(BALANCE_NOTE, changed)],
    )
    if plan.plants:
        yield Section(
            _("Plants and recyclers"),
            paragraphs=[decision.process_finding(case, plan)],
            table=partial(decision.plants_table, case, plan),
            notes=[decision.size_note(plan), decision.investment_note(plan.plants), decision.recyclers_note(case)],
            sheet=_("Plants"),
        )
    if plan.tonnes["scrap"]:
        recovery = [decision.recovery_finding(case, plan)]
        yield Section(_("What becomes of the scrap"), paragraphs=recovery, table=partial(decision.mass_table, plan))
    yield Section(
        _("The sites"),
        paragraphs=[_("The plan has {counts}.", counts=Counts.of(case, plan))],
        drawing=partial(map_html, case, plan),
        notes=[sentences(proof_note(case, plan), carbon_price_note(case, plan.scenario)), distance_note(case, plan)],
    )
    yield Section("", table=partial(tables.open_sites_table, case, plan), media=["text"])
    others = [one for one in headlines(case, plan) if one.amount.unit != case.currency]
    yield Section(_("Tonnes and carbon"), headlines=others, media=["workbook", "text"])
    yield from _accounts(case, plan)
    yield from _appendix(case, plan)


def _accounts(case: Case, plan: Plan) -> Iterator[Section]:
    if (accounts := plan.accounts) is None:
        yield Section(_("Net carbon, and the cost of a retired module"), paragraphs=[said.NO_MATERIALS])
        yield Section(
            "", notes=[_("pvloop convert CASE OUT --add-materials gives it the bundled one.")], media=["text"]
        )
        return
    yield Section(
        _("Net carbon"),
        paragraphs=[sentences(said.carbon_finding(accounts), said.saving_finding(case, plan))],
        drawing=partial(carbon_chart, accounts, 110),
        notes=[basis.carbon_basis(case, accounts), basis.blanks_note(accounts)],
    )
    yield Section(_("Accounts"), headlines=other_figures(case, plan, accounts), media=["workbook"])
    if plan.ledger.collected_t:
        yield Section(
            _("The cost of a retired module"),
            paragraphs=[sentences(said.retired_module_cost(case, accounts), said.break_even_finding(accounts))],
            drawing=partial(waterfall, case, plan, accounts, 230),
            notes=[
                sentences(
                    said.scope_note(case, accounts),
                    said.carbon_charge_note(accounts),
                    basis.money_basis(case, accounts),
                )
            ],
        )
        yield Section("", notes=[said.removal_finding(case, accounts)], media=FILES)
        weights = partial(sensitivity_table, case, plan, accounts)
        yield Section(_("The assumptions that matter most"), table=weights, notes=[basis.SITES_HELD], media=FILES)


def _appendix(case: Case, plan: Plan) -> Iterator[Section]:
    costs, gross = partial(tables.costs_table, case, plan), gross_note(case, plan)
    yield Section(_("The costs in full"), table=costs, notes=[SIGNS_NOTE, gross], media=FILES, layout="appendix")
    yield Section("", notes=[gross], media=["text"])
    yield from settings_sections(case, plan.scenario)
    yield Section("", table=partial(tables.sites_table, case, plan), media=["workbook"], sheet=_("Sites"))
    yield Section("", table=partial(tables.flows_table, case, plan), media=["workbook"], sheet=_("Flows"))
    if accounts := plan.accounts:
        materials, fee = partial(tables.materials_table, case, plan), partial(fee_table, case, plan, accounts)
        yield Section(_("Recovered materials"), table=materials, media=FILES, sheet=_("Materials"))
        yield Section(_("What makes up the cost of a retired module"), table=fee, media=FILES, sheet=_("Fee"))
        zones = partial(zone_costs_table, case, plan)
        yield Section(
            _("Who gains or loses under one flat fee"),
            paragraphs=[said.flat_fee_finding(case, plan)],
            table=zones if len(case.zones) <= MANY_PLACES else None,
            notes=[said.zones_note(case, plan)],
            media=["brief", "text"] if plan.ledger.collected_t else [],
        )
        yield Section("", table=zones, media=["workbook"], sheet=_("Zones"))
    if plan.sites:
        yield Section(_("Where the tonnes go"), drawing=partial(sankey, plan), media=["brief"])
        yield Section(_("Transport and carbon, by leg"), drawing=partial(legs_chart, case, plan), media=["brief"])
        opened = partial(tables.sites_table, case, plan, only_open=True)
        yield Section(_("Every site that the plan uses"), table=opened, media=["brief"], layout="flowing")


def settings_sections(case: Case, scenario: Scenario) -> Iterator[Section]:
    table = partial(tables.settings_table, case, scenario)
    in_use = partial(tables.settings_in_use, case, scenario)
    left_out = _(
        "Settings that are switched off or left at their neutral value are not listed. The workbook has them all."
    )
    yield Section(_("Settings"), table=in_use, notes=[left_out], media=["brief"], layout="flowing")
    yield Section("", table=table, media=["workbook"], sheet=_("Settings"))


def text_notes(case: Case, scenario: Scenario) -> Iterator[Section]:
    """What the files say among their sources."""
    assumed = borrows_from_shandong(case) and _(
        "pvloop check lists what is assumed for Shandong, and convert --costs replaces it."
    )
    yield Section("", notes=[roads_credit(scenario), assumed, currency_warning(case)], media=["text"])


def no_plan_text(case: Case, result: NoPlan) -> str:
    lines = [str(case.name), _("There is no plan.") if result.status == "infeasible" else _("No plan was found.")]
    lines += [
        *result.reasons,
        *result.warnings,
        *(["", _("Any one of these changes makes a plan possible:")] if result.fixes else []),
    ]
    for fix in result.fixes:
        options = " ".join(f"--set {key}={as_text(value)}" for key, value in fix.items())
        lines.append(f"  {describe_fix(case, result.scenario, fix)}  ({options})")
    return "\n".join(lines)
