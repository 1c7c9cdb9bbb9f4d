"""The answer for the years: what to build when, and the levy that pays for it."""

from dataclasses import replace

import streamlit as st

from model import InputError, NoPlan, Scenario
from model.formulation.fund import Fund, fund_of
from model.formulation.horizon import Horizon
from model.formulation.schedule import Schedule
from model.language.i18n import _, sentences
from model.report.build_out import levy, plants
from model.report.build_out import sentences as said
from model.report.plan.decision import FIRM_GAP
from model.report.plan.sentences import STATUS_LABELS, describe_fix, provisional
from model.report.studies.forecast_report import scrap_range
from model.service.page_studies import (
    BUILD_OUT_SECONDS,
    build_out_request,
    horizon_for,
    levy_range_of,
    over_the_years,
    with_fund_of,
)
from ui.session.live import planner
from ui.session.studies import show_study, start_study
from ui.session.visit import visit
from ui.widgets.headline import show_caveat
from ui.widgets.text import bullets, lead, md, note, say, stressed
from ui.years.details import show_details, show_year
from ui.years.levers import change_from, show_levers

_MOST_SECONDS = 480


def show_schedule() -> None:
    """Every part keeps its place while the results arrive, so that neither a lever nor the map is drawn anew."""
    visitor = visit()
    case = visitor.case
    with st.container(gap="xsmall"):
        top, levers, body = st.container(gap="xxsmall"), st.container(gap="xsmall"), st.container()
    asked = visitor.scenario
    try:
        asked = over_the_years(case, visitor.scenario, visitor.over_years)
        horizon = horizon_for(case, asked)
    except InputError as refusal:
        with top:
            _lead(_("These settings give no plan over the years."))
            _show_refusal(refusal)
        with levers:
            show_levers(asked, None)
        return
    with levers:
        show_levers(asked, horizon.years)
    with body:
        figures, progress, details = st.container(), st.container(), st.container()
    with progress:
        request = build_out_request(horizon, planner().cache)
        watch = show_study(request, _("Plan the years"), by_itself=True, at_any_size=True)
    found, is_running = watch.latest if watch else None, bool(watch and watch.is_running)
    if not found or isinstance(found.result, NoPlan):
        with top:
            _show_no_plan(
                horizon, asked, found.result if found and isinstance(found.result, NoPlan) else None, is_running
            )
        return
    schedule = with_fund_of(asked, found.result)
    fund = fund_of(case, schedule) if visitor.over_years == "scheme" else None
    with top:
        _show_answer(horizon, schedule, fund, is_running)
    with figures:
        show_year(schedule)
    with details:
        show_details(replace(found, result=schedule), schedule, fund, not is_running or schedule.status == "optimal")


def _lead(*findings: str) -> None:
    lead(sentences(*findings, said.scrap_finding(visit().case, visit().scenario)))


def _show_answer(horizon: Horizon, schedule: Schedule, fund: Fund | None, is_running: bool) -> None:
    case, is_settled = horizon.case, not is_running or schedule.status == "optimal"
    first = levy.levy_finding(case, schedule, fund) if fund else said.finding(case, schedule)
    _lead(provisional(first, not is_settled), plants.plants_finding(case, schedule, is_settled))
    spread = levy.range_finding(case, levy_range_of(case, schedule)) if fund and is_settled else ""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if spread:
            st.markdown(stressed(spread), width="content")
        show_caveat(in_full=not spread)
    if fund and is_settled:
        say(levy.unfunded_finding(case, fund))
    note(scrap_range(case, schedule.scenario, horizon.years))
    if schedule.status == "optimal":
        badge = f":gray-badge[:material/check: {STATUS_LABELS['optimal']}]"
    elif is_running:
        badge = f":orange-badge[:material/hourglass_top: {_('Still improving')}]"
    else:
        badge = f":{'gray' if schedule.gap <= FIRM_GAP else 'orange'}-badge[{_('Best found, not proven')}]"
    proof = sentences(said.proof_note(case, schedule), fund and levy.gap_note(case, schedule, fund))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"{badge} :small[{md(proof)}]", width="content")
        if schedule.status != "optimal" and not is_running:
            _offer_more_time(horizon, schedule)


def _show_refusal(refusal: InputError) -> None:
    st.warning(bullets(_("Why"), refusal.problems))
    if visit().scenario.objective != "cost":
        st.button(_("Aim at the least cost"), on_click=visit().change, args=({"objective": "cost"},))


def _offer_more_time(horizon: Horizon, result: Schedule | NoPlan) -> None:
    seconds = min(_MOST_SECONDS, 2 * max(BUILD_OUT_SECONDS, round(result.seconds, -1)))
    request, label = (
        build_out_request(horizon, planner().cache, seconds),
        _("Go on for {seconds} s", seconds=round(seconds)),
    )
    st.button(
        label,
        key="go on build-out",
        type="tertiary",
        icon=":material/play_arrow:",
        on_click=start_study,
        args=(request, True),
    )


def _show_no_plan(horizon: Horizon, asked: Scenario, result: NoPlan | None, is_running: bool) -> None:
    if result and result.status == "infeasible":
        _lead(_("These settings give no plan over the years."))
    else:
        _lead(_("Working out what to build when…") if is_running else _("No plan over the years was found."))
    if result is None or (is_running and result.status != "infeasible"):
        return
    st.warning(bullets(_("Why"), result.reasons))
    if result.fixes or is_running:
        note(
            _("Any one of these changes makes a plan possible:")
            if result.fixes
            else _("Looking for changes that give a plan…")
        )
    with st.container(horizontal=True):
        for at, fix in enumerate(result.fixes):
            label = md(describe_fix(horizon.case, result.scenario, fix))
            st.button(
                label, key=f"build-out fix {at}", type="primary", on_click=change_from, args=(asked, fix), wrap=True
            )
        if not is_running and not result.fixes:
            _offer_more_time(horizon, result)
