"""The timeline on the Build-out page."""

from functools import partial

import streamlit as st

from model import InputError, NoPlan
from model.formulation.horizon import Horizon
from model.formulation.schedule import Schedule
from model.language.i18n import _, sentences
from model.report.build_out import charts, exports, tables
from model.report.build_out import sentences as said
from model.report.exports.downloads import FILE_LABELS
from model.report.maps.contents import open_sites_map
from model.report.plan.balance import BALANCE_NOTE, GROSS_NOTE
from model.report.plan.sentences import STATUS_LABELS, describe_fix, provisional
from model.report.studies.forecast_report import wave_finding
from model.scenario import LEVERS
from model.service.page_studies import BUILD_OUT_SECONDS, build_out_request, horizon_for
from model.studies.build_out import BuildOut
from ui.session.live import planner
from ui.session.studies import show_study, start_study
from ui.session.visit import in_visitors_language, visit
from ui.widgets.downloads import download, file_name
from ui.widgets.draw import show_chart, show_map, show_table
from ui.widgets.headline import headline
from ui.widgets.levers import show_lever
from ui.widgets.mirror import show_choice
from ui.widgets.screen import grown, is_narrow
from ui.widgets.text import bullets, heading, md, note, say

_MOST_SECONDS = 480
_MAP_SHARE, _CHART_HEIGHT, _SLIDER_AND_KEY = 0.5, 370, 60
_YEARS_OFFERED = range(2020, 2101)
_AUTOMATIC = 0


def show_build_out() -> None:
    """Every part keeps its place while the results arrive, so that neither a lever nor the map is drawn anew."""
    visitor = visit()
    case, wave = visitor.case, wave_finding(visitor.case, visitor.scenario)
    with st.container(gap="xsmall"):
        top, levers, body = st.container(gap="xxsmall"), st.container(), st.container()
    try:
        horizon = horizon_for(case, visitor.scenario)
    except InputError as refusal:
        with top:
            headline(wave)
            _show_refusal(refusal)
        with levers:
            _show_levers(None)
        return
    with levers:
        _show_levers(horizon)
    with body:
        figures, progress, details = st.container(), st.container(), st.container()
    with progress:
        request = build_out_request(horizon, planner().cache)
        watch = show_study(request, _("Plan the build-out"), by_itself=True, at_any_size=True)
    found = watch.latest if watch else None
    schedule = found.result if found and isinstance(found.result, Schedule) else None
    is_running = bool(watch and watch.is_running)
    with top:
        headline(sentences(_finding(found, is_running), wave))
        if found and schedule:
            if not is_running or schedule.status == "optimal":
                say(said.start_finding(case, schedule, 5))
            _show_status(horizon, found, is_running)
            _show_headlines(schedule)
        elif found and isinstance(found.result, NoPlan) and (found.result.status == "infeasible" or not is_running):
            _show_no_plan(horizon, found.result, is_running)
    with figures:
        _show_year(horizon, schedule)
    if found and schedule:
        with details:
            _show_details(found, schedule)


def _finding(found: BuildOut | None, is_running: bool) -> str:
    if found and isinstance(found.result, Schedule):
        return provisional(said.finding(visit().case, found.result), is_running and found.result.status != "optimal")
    if found and found.result.status == "infeasible":
        return _("No build-out fits these settings.")
    return _("Working out what to build when…") if is_running else _("No build-out was found.")


def _show_refusal(refusal: InputError) -> None:
    st.warning(bullets(_("There is no build-out with these settings"), refusal.problems))
    if visit().scenario.objective != "cost":
        st.button(_("Aim at the least cost"), on_click=visit().change, args=({"objective": "cost"},))


def _offer_more_time(horizon: Horizon, result: Schedule | NoPlan) -> None:
    seconds = min(_MOST_SECONDS, 2 * max(BUILD_OUT_SECONDS, round(result.seconds, -1)))
    request, label = (
        build_out_request(horizon, planner().cache, seconds),
        _("Go on for {seconds} s", seconds=round(seconds)),
    )
    st.button(label, key="go on build-out", type="tertiary", on_click=start_study, args=(request, True))


def _show_status(horizon: Horizon, found: BuildOut, is_running: bool) -> None:
    schedule = found.result
    assert isinstance(schedule, Schedule)
    if schedule.status == "optimal":
        badge = f":green-badge[:material/check: {STATUS_LABELS['optimal']}]"
    elif is_running:
        badge = f":orange-badge[:material/hourglass_top: {_('Still improving')}]"
    else:
        badge = f":orange-badge[{STATUS_LABELS['feasible']}]"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"{badge} {md(said.proof_note(horizon.case, schedule))}", width="content")
        if schedule.status != "optimal" and not is_running:
            _offer_more_time(horizon, schedule)


def _show_no_plan(horizon: Horizon, result: NoPlan, is_running: bool) -> None:
    st.warning(bullets(_("Why"), result.reasons))
    if result.fixes or is_running:
        note(_("Each of these gives a plan:") if result.fixes else _("Looking for changes that give a plan…"))
    with st.container(horizontal=True):
        for at, fix in enumerate(result.fixes):
            label = md(describe_fix(horizon.case, result.scenario, fix))
            st.button(label, key=f"build-out fix {at}", type="primary", on_click=visit().change, args=(fix,), wrap=True)
        if not is_running and not result.fixes:
            _offer_more_time(horizon, result)


def _show_headlines(schedule: Schedule) -> None:
    case = visit().case
    helps = {
        "net": said.accounts_note(case, schedule),
        "fee": said.FEE_HELP,
        "extra": sentences(BALANCE_NOTE, said.method_note(schedule)),
        "total": GROSS_NOTE,
    }
    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
        for figure in said.headlines(case, schedule):
            tip, width = md(helps.get(figure.key, "")) or None, 140 if is_narrow() else None
            st.metric(md(figure.label), md(figure.amount), help=tip, width=width or "content")


def _show_levers(horizon: Horizon | None) -> None:
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        _show_year_lever("first_year", horizon.years[0] if horizon else None)
        _show_year_lever("last_year", horizon.years[-1] if horizon else None)
        for key in ("max_wait", "site_life"):
            show_lever(key, "build-out", width=170)
        with st.popover(_("Storage and discounting")):
            for key in ("storage_cost", "discount_rate"):
                show_lever(key, "build-out")


def _show_year_lever(key: str, used: int | None) -> None:
    visitor, lever = visit(), LEVERS[key]
    chosen = getattr(visitor.scenario, key) or _AUTOMATIC
    labels = {year: str(year) for year in sorted({_AUTOMATIC, chosen, *_YEARS_OFFERED})}
    labels[_AUTOMATIC] = _("{year} (automatic)", year=used) if used and not chosen else lever.show(None)
    options = {"label": md(lever.label), "help": md(lever.help), "width": 175}
    show_choice(f"build-out {key}", labels, chosen, lambda year: visitor.change({key: year or None}), **options)


def _show_year(horizon: Horizon, schedule: Schedule | None) -> None:
    """A fragment, so that the slider redraws only the map and the chart."""
    alt = _("Scrap arriving, handled and waiting in each year, against the capacity open")

    @st.fragment
    @in_visitors_language
    def show() -> None:
        years = horizon.years
        year, (left, right) = None, st.columns([1 - _MAP_SHARE, _MAP_SHARE])
        if schedule:
            with right, st.container(gap=None):
                year = years[0]
                if len(years) > 1:
                    label, key = _("Year on the map"), f"map year {years}"
                    year = st.slider(label, years[0], years[-1], key=key, label_visibility="collapsed")
                view = open_sites_map(horizon.case, schedule.years[years.index(year)].plan)
                show_map(view, "build-out map", _MAP_SHARE, height=grown(_CHART_HEIGHT) - _SLIDER_AND_KEY)
        with left:
            show_chart(charts.tonnes_chart(horizon, schedule, grown(_CHART_HEIGHT), year), "tonnes by year", alt)

    show()


def _show_details(found: BuildOut, schedule: Schedule) -> None:
    case = visit().case
    left, right = st.columns(2, gap="medium")
    if schedule.open_periods:
        with left:
            heading(_("Each site's years"))
            show_chart(charts.sites_chart(case, schedule), "sites by year", _("Each site's years"))
    with right:
        heading(_("Waiting"))
        say(said.waiting_finding(case, found, schedule))
        if peak := said.peak_finding(case, found, schedule):
            heading(_("The first sites"))
            say(peak)
        heading(_("Cost by year"))
        with_removal = st.toggle(_("With taking down"), key="build-out removal")
        show_chart(charts.costs_chart(case, schedule, 320, with_removal), "cost by year", _("Cost by year"))
        with st.container(horizontal=True, gap="xsmall"):
            for suffix, write in exports.WRITERS.items():
                download(
                    str(FILE_LABELS[suffix]), file_name("build-out", suffix), partial(write, case, found, schedule)
                )
    note(sentences(said.method_note(schedule), said.accounts_note(case, schedule)))
    with st.expander(_("The build-out as tables"), key="build-out tables", on_change="rerun") as fold:
        if fold.open:
            for table in (tables.schedule_table, tables.years_table, tables.costs_table):
                show_table(table(case, schedule))
