"""What reaches the target: the finding, the instruments and the curve."""

from functools import partial

import streamlit as st

from model import PolicyResult
from model.language.i18n import _, sentences
from model.language.units import percent
from model.report.accounts.sentences import NO_MATERIALS
from model.report.exports.downloads import FILE_LABELS
from model.report.plan.sentences import describe_fix, year_note
from model.report.policy import exports, figures
from model.report.policy import sentences as said
from model.report.studies.forecast_report import scrap_range
from model.scenario import LEVERS
from model.service.page_studies import policy_request
from model.studies.incentives import MANDATE
from ui.session.studies import show_study
from ui.session.visit import visit
from ui.widgets.downloads import download, file_name
from ui.widgets.draw import show_chart, show_words
from ui.widgets.headline import headline
from ui.widgets.materials import offer_materials
from ui.widgets.mirror import mirror
from ui.widgets.screen import grown, side_by_side
from ui.widgets.text import bullets, md, note, say


def show_answer() -> PolicyResult | None:
    """Every part keeps its place while the results arrive, so that the target's slider is not drawn anew."""
    visitor = visit()
    case, top = visitor.case, st.container(gap="xxsmall")
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        _show_target()
        request = policy_request(case, visitor.scenario, visitor.target)
        watch = show_study(request, _("Find the answer"), by_itself=True, at_any_size=True)
    policy, body = watch.latest if watch else None, st.container(gap="xsmall")
    with top:
        headline(said.policy_finding(case, policy) if policy else said.question(visitor.target))
        if policy:
            _show_summary(policy)
            if ends := said.range_finding(case, policy):
                say(ends)
            year = scrap_range(case, visitor.scenario) or year_note(case, visitor.scenario)
            note(sentences(year, said.carbon_charge_note(case, policy)))
    if policy and policy.curve:
        with body:
            _show_figures(policy)
    return policy


def _show_target() -> None:
    visitor = visit()
    shown = round(100.0 * visitor.target, 10)
    bound = mirror("target", shown, lambda share: setattr(visitor, "target", round(share / 100, 12)))
    st.slider(_("Target: the share to collect"), 0.0, 100.0, step=1.0, format="%g%%", width=320, **bound)


def _show_summary(policy: PolicyResult) -> None:
    visitor = visit()
    if policy.no_plan:
        st.warning(bullets(_("Why"), policy.no_plan.reasons))
        with st.container(horizontal=True):
            for at, fix in enumerate(policy.no_plan.fixes):
                label = md(describe_fix(visitor.case, policy.no_plan.scenario, fix))
                st.button(label, key=f"policy fix {at}", type="primary", on_click=_take_fix, args=(dict(fix),))
    elif costs := said.public_cost_finding(visitor.case, policy):
        say(sentences(said.selling_finding(visitor.case, policy), costs))
    elif policy.options and policy.base and (scale := said.lower_price_scale(policy.base)):
        label = _("What if materials sold for {share} of the listed prices?", share=percent(scale))
        st.button(md(label), type="primary", on_click=visitor.change, args=({"material_price_scale": scale},))


def _take_fix(fix: dict[str, float]) -> None:
    visitor = visit()
    visitor.target = fix.get(MANDATE, visitor.target)
    visitor.change({key: value for key, value in fix.items() if key != MANDATE})


def _show_figures(policy: PolicyResult) -> None:
    visitor = visit()
    case = visitor.case
    left, right = side_by_side(0.64)
    with right:
        show_chart(
            figures.curve_chart(case, policy, grown(290)), "curve", _("The share collected as the incentive rises")
        )
        note(said.curve_finding(case, policy))
    if not policy.options:
        return
    with left, st.container(gap="xsmall"):
        show_words(figures.options_table(case, policy))
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
            for option in (option for option in policy.options if option.level and policy.incentive_per_t != 0):
                label = md(_("Use: {name}", name=LEVERS[option.instrument].label))
                st.button(label, key=f"use {option.instrument}", on_click=visitor.change, args=(option.changes,))
    for obstacle in said.obstacles(policy):
        note(obstacle)
    if case.tables["materials"].empty:
        note(NO_MATERIALS)
        offer_materials(_("Use the bundled materials table"))
    elif case.tables["materials"]["price_per_t"].isna().all():
        offer_materials(_("No material has a price. Use the bundled prices"))
    applied = policy.applied_in(visitor.scenario)
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        for suffix in (".html", ".xlsx"):
            download(
                str(FILE_LABELS[suffix]),
                file_name("policy", suffix),
                partial(exports.WRITERS[suffix], case, policy, applied),
            )
        note(sentences(said.proof_note(policy), said.OWNERS_NOTE))
