"""What is reported of the policy study."""

from dataclasses import replace
from functools import partial
from typing import Any

from ...case import Case
from ...language.i18n import _
from ...scenario import LEVERS
from ...studies.policy import PolicyResult
from ..accounts.sentences import NO_MATERIALS
from ..exports.document import FILES, Document, Section
from ..exports.downloads import origin, writers
from ..exports.plan_document import plan_sections, text_notes
from ..plan.provenance import caveat, export_notes, plan_record
from ..plan.sentences import year_note
from ..studies.forecast_report import scrap_range
from . import figures
from . import sentences as said


def policy_json(case: Case, policy: PolicyResult, instrument: str | None = None) -> dict[str, Any]:
    return policy.to_dict() | origin(case)


def policy_document(case: Case, policy: PolicyResult, instrument: str | None = None) -> Document:
    """The answer, and then the plan under this instrument, or else under the first that works."""
    option = policy.option(instrument)
    option = option if option and option.plan else policy.option()
    assert option and option.plan  # a mandate works wherever there is an answer
    plan, instrument = option.plan, option.instrument
    paragraphs = [
        said.payers_finding(case, policy, instrument),
        said.selling_finding(case, policy),
        said.range_finding(case, policy, instrument),
        scrap_range(case, plan.scenario),
        said.carbon_charge_note(case, policy),
        *said.obstacles(policy),
        NO_MATERIALS if case.tables["materials"].empty else "",
        said.proof_note(policy),
        caveat(case),
        *policy.unused,
    ]
    table = partial(figures.options_table, case, policy)
    title = _("The plan under “{instrument}”", instrument=LEVERS[option.instrument].label)
    sections = [
        Section(
            _("The policy that reaches the target"),
            said.policy_finding(case, policy, instrument),
            paragraphs,
            notes=[said.OWNERS_NOTE],
        ),
        Section(
            _("Who pays in a year, against no policy"),
            drawing=partial(figures.payers_chart, case, policy, option, 200),
            media=["brief"] if policy.incentive_per_t else [],
        ),
        Section(
            _("The share collected at each level"),
            paragraphs=[said.curve_finding(case, policy, option)],
            drawing=partial(figures.curve_chart, case, policy, option, 240),
            media=["brief", "workbook", "text"] if option.curve else [],
        ),
        Section(_("All four instruments side by side"), table=table, media=["brief", "text"]),
        Section("", table=partial(table, as_words=False), media=["workbook"], sheet=_("Instruments")),
        Section("", table=partial(figures.curve_table, case, policy), media=["workbook"], sheet=_("Curve")),
        *(replace(one, media=set(one.media) & set(FILES)) for one in plan_sections(case, plan, title)),
        *text_notes(case, plan.scenario),
    ]
    return Document(case, sections, export_notes(case), plan_record(case, plan), year_note(case, plan.scenario))


WRITERS = writers(policy_document, policy_json)
