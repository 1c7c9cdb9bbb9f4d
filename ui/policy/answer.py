"""What reaches the target: one instrument's level, its curve, and who pays."""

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
from model.scenario import INSTRUMENTS, LEVERS
from model.service.page_studies import policy_request
from model.studies.incentives import MANDATE
from model.studies.policy import InstrumentResult
from ui.session.studies import show_study
from ui.session.visit import visit
from ui.widgets.downloads import download, file_name
from ui.widgets.draw import show_chart, show_words
from ui.widgets.headline import headline
from ui.widgets.materials import offer_materials
from ui.widgets.mirror import mirror
from ui.widgets.screen import grown, side_by_side
from ui.widgets.text import bullets, heading, md, note, say, stressed

_PICKED = "picked instrument"


def show_answer() -> PolicyResult | None:
    """Every part keeps its place while the results arrive, so that the target's slider is not drawn anew."""
    visitor = visit()
    case, top = visitor.case, st.container(gap="xxsmall")
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        _show_target()
        picker = st.container(width="content")
        request = policy_request(case, visitor.scenario, visitor.target)
        watch = show_study(request, _("Find the answer"), by_itself=True, at_any_size=True)
    policy, body = watch.latest if watch else None, st.container(gap="xsmall")
    with picker:
        instrument = _pick_instrument(policy)
    with top:
        headline(said.policy_finding(case, policy, instrument) if policy else said.question(visitor.target))
        if policy:
            _show_summary(policy, instrument)
            if ends := said.range_finding(case, policy, instrument):
                st.markdown(stressed(ends))
            year = scrap_range(case, visitor.scenario) or year_note(case, visitor.scenario)
            note(sentences(year, said.carbon_charge_note(case, policy)))
    if policy and not policy.no_plan and (option := policy.option(instrument)):
        with body:
            _show_figures(policy, option)
    return policy


def _pick_instrument(policy: PolicyResult | None) -> str:
    """Until the visitor picks one, it is the one that their scenario uses, or else the first that works."""
    visitor = visit()
    first = policy and policy.option()
    usual = (policy and policy.applied_in(visitor.scenario)) or (first.instrument if first else INSTRUMENTS[0])
    instrument: str = st.session_state.get(_PICKED, usual)
    st.segmented_control(
        _("How to get there"),
        INSTRUMENTS,
        format_func=lambda key: str(LEVERS[key].label),
        required=True,
        **mirror(
            f"instrument {visitor.language}", instrument, partial(st.session_state.__setitem__, _PICKED), "default"
        ),
    )
    return instrument


def _show_target() -> None:
    visitor = visit()
    shown = round(100.0 * visitor.target, 10)
    bound = mirror("target", shown, lambda share: setattr(visitor, "target", round(share / 100, 12)))
    st.slider(_("Target: the share to collect"), 0.0, 100.0, step=1.0, format="%g%%", width=280, **bound)


def _show_summary(policy: PolicyResult, instrument: str) -> None:
    visitor = visit()
    if policy.no_plan:
        st.warning(bullets(_("Why"), policy.no_plan.reasons))
        with st.container(horizontal=True):
            for at, fix in enumerate(policy.no_plan.fixes):
                label = md(describe_fix(visitor.case, policy.no_plan.scenario, fix))
                st.button(label, key=f"policy fix {at}", type="primary", on_click=_take_fix, args=(dict(fix),))
    elif costs := said.payers_finding(visitor.case, policy, instrument):
        say(sentences(costs, said.selling_finding(visitor.case, policy)))
    elif policy.options and policy.base and (scale := said.lower_price_scale(policy.base)):
        label = _("What if materials sold for {share} of the listed prices?", share=percent(scale))
        st.button(md(label), type="primary", on_click=visitor.change, args=({"material_price_scale": scale},))


def _take_fix(fix: dict[str, float]) -> None:
    visitor = visit()
    visitor.target = fix.get(MANDATE, visitor.target)
    visitor.change({key: value for key, value in fix.items() if key != MANDATE})


def _show_figures(policy: PolicyResult, option: InstrumentResult) -> None:
    visitor = visit()
    case, is_needed = visitor.case, bool(policy.incentive_per_t and option.plan)
    left, right = side_by_side(0.56)
    if option.curve:
        with left, st.container(gap="xxsmall"):
            heading(title := _("The share collected at each level"))
            show_chart(figures.curve_chart(case, policy, option, grown(250)), "curve", title)
            note(said.curve_finding(case, policy, option))
    if is_needed:
        with right if option.curve else left, st.container(gap="xxsmall"):
            heading(title := _("Who pays in a year, against no policy"))
            show_chart(figures.payers_chart(case, policy, option, grown(250)), "payers", title)
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        if is_needed:
            label = _("Apply this policy on every page")
            st.button(label, key="use policy", type="primary", on_click=visitor.change, args=(option.changes,))
        for suffix in (".html", ".xlsx"):
            write = partial(exports.WRITERS[suffix], case, policy, option.instrument)
            download(str(FILE_LABELS[suffix]), file_name("policy", suffix), write)
    with st.expander(_("All four instruments side by side")):
        show_words(figures.options_table(case, policy))
        for obstacle in said.obstacles(policy):
            note(obstacle)
    note(sentences(said.proof_note(policy), said.OWNERS_NOTE))
    if case.tables["materials"].empty:
        note(NO_MATERIALS)
        offer_materials(_("Use the bundled materials table"))
    elif case.tables["materials"]["price_per_t"].isna().all():
        offer_materials(_("No material has a price. Use the bundled prices"))
