"""The policy study for a terminal, and as files to take away."""

from collections.abc import Callable
from typing import Any

from ...case import Case
from ...files.formats.spreadsheets import Book
from ...formulation.plan import Plan
from ...language.i18n import _, sentences
from ...studies.policy import PolicyResult
from ..accounts.sentences import NO_MATERIALS
from ..exports.brief import Section, brief, chart_html
from ..exports.downloads import encoded, origin
from ..exports.report import Report
from ..exports.workbook import workbook
from ..plan.provenance import caveat
from ..plan.terminal import result_text, table_text
from . import figures
from . import sentences as said


def policy_json(case: Case, policy: PolicyResult) -> dict[str, Any]:
    return policy.to_dict() | origin(case)


def _paragraphs(case: Case, policy: PolicyResult) -> list[str]:
    no_materials = str(NO_MATERIALS) if case.tables["materials"].empty else ""
    found = [
        said.public_cost_finding(case, policy),
        said.range_finding(case, policy),
        *said.obstacles(policy),
        no_materials,
        said.proof_note(policy),
    ]
    return list(filter(None, found))


def policy_text(case: Case, policy: PolicyResult) -> str:
    if policy.no_plan:
        return f"{said.policy_finding(case, policy)}\n{result_text(case, policy.no_plan)}"
    lines = [str(case.name), said.policy_finding(case, policy), *_paragraphs(case, policy)]
    lines += [table_text(figures.options_table(case, policy)) + "\n", said.curve_finding(case, policy)]
    return "\n".join(filter(None, [*lines, str(said.OWNERS_NOTE), caveat(case)]))


def _report(case: Case, policy: PolicyResult) -> Report:
    """The report of the plan under the first instrument that works."""
    plan: Plan = next(option.plan for option in policy.options if option.plan)
    return Report(case, plan, is_first=False)


def _brief(case: Case, policy: PolicyResult) -> bytes:
    answer = Section(
        _("The answer"),
        said.policy_finding(case, policy),
        [*_paragraphs(case, policy), caveat(case)],
        tables=[figures.options_table(case, policy)],
        notes=[said.OWNERS_NOTE],
    )
    curve = Section(
        _("The share collected as the incentive rises"),
        paragraphs=[said.curve_finding(case, policy)],
        drawings=[chart_html(figures.curve_chart(case, policy, 260))],
    )
    return brief(_report(case, policy), [answer, curve])


def _workbook(case: Case, policy: PolicyResult) -> bytes:
    book, table = Book(), figures.options_table(case, policy, as_words=False)
    rows: list[tuple[object, ...]] = [
        (case.name,),
        (_("Finding"), sentences(said.policy_finding(case, policy), *_paragraphs(case, policy))),
        (_("Please note"), sentences(said.OWNERS_NOTE, caveat(case))),
    ]
    book.add_prose(_("The answer"), rows, (24, 100))
    book.add_table(_("Instruments"), table, rounded=True)
    book.add_table(_("Curve"), figures.curve_table(case, policy), rounded=True)
    return workbook(_report(case, policy), book)


WRITERS: dict[str, Callable[[Case, PolicyResult], bytes]] = {
    ".html": _brief,
    ".xlsx": _workbook,
    ".json": lambda case, policy: encoded(policy_json(case, policy)),
}
