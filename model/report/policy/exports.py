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
    working = {option.instrument: (option, option.plan) for option in policy.options if option.plan}
    option, plan = working.get(instrument or "") or next(iter(working.values()))
    paragraphs = [
        said.public_cost_finding(case, policy),
        said.selling_finding(case, policy),
        said.range_finding(case, policy),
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
        Section(_("The answer"), said.policy_finding(case, policy), paragraphs, notes=[said.OWNERS_NOTE]),
        Section(_("Instruments"), table=table, media=["brief", "text"]),
        Section("", table=partial(table, as_words=False), media=["workbook"], sheet=_("Instruments")),
        Section(
            _("The share collected as the incentive rises"),
            paragraphs=[said.curve_finding(case, policy)],
            drawing=partial(figures.curve_chart, case, policy, 260),
        ),
        Section("", table=partial(figures.curve_table, case, policy), media=["workbook"], sheet=_("Curve")),
        *(replace(one, media=set(one.media) & set(FILES)) for one in plan_sections(case, plan, title)),
        *text_notes(case, plan.scenario),
    ]
    return Document(case, sections, export_notes(case), plan_record(case, plan), year_note(case, plan.scenario))


WRITERS = writers(policy_document, policy_json)
