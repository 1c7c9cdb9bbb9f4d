"""A schedule's charts, map and tables."""

from functools import partial

import streamlit as st

from model.formulation.fund import Fund
from model.formulation.schedule import Schedule
from model.language.i18n import _, sentences
from model.report.build_out import charts, exports, levy, plants, tables
from model.report.build_out import sentences as said
from model.report.exports.downloads import FILE_LABELS
from model.report.maps.contents import plan_map
from model.report.plan.decision import investment_note
from model.report.plan.tables import as_words
from model.studies.build_out import BuildOut
from ui.session.visit import in_visitors_language, visit
from ui.widgets.downloads import download, file_name
from ui.widgets.draw import show_chart, show_map, show_table, show_words
from ui.widgets.screen import grown, is_narrow
from ui.widgets.text import heading, md, note, say

_MAP_SHARE, _CHART_HEIGHT, _SLIDER_AND_KEY = 0.5, 420, 95


def show_year(schedule: Schedule) -> None:
    """A fragment, so that the slider redraws only the map and the chart."""

    @st.fragment
    @in_visitors_language
    def show() -> None:
        first, last = schedule.years[0].year, schedule.years[-1].year
        year, (left, right) = last, st.columns([1 - _MAP_SHARE, _MAP_SHARE])
        with right, st.container(gap=None):
            if last > first:
                label, key = _("Year on the map"), f"map year {first} {last}"
                year = st.slider(label, first, last, last, key=key)
            plans = [one.plan for one in schedule.years]
            view = plan_map(visit().case, plans[year - first], among=plans)
            show_map(view, "build-out map", _MAP_SHARE, height=grown(_CHART_HEIGHT) - _SLIDER_AND_KEY)
        with left:
            chart = charts.scrap_chart(schedule, grown(_CHART_HEIGHT), year)
            show_chart(chart, "tonnes by year", _("Where each year's scrap goes"))

    show()


def show_details(found: BuildOut, schedule: Schedule, fund: Fund | None, is_settled: bool) -> None:
    case = visit().case
    with st.container(horizontal=True, gap="xsmall"):
        for suffix, write in exports.WRITERS.items():
            name = file_name("scheme" if fund else "build-out", suffix)
            download(str(FILE_LABELS[suffix]), name, partial(write, case, found, schedule, fund))
    if is_settled and (built := plants.lives(schedule)):
        heading(_("The plants to build"))
        show_words(as_words(plants.plants_table(case, schedule)))
        note(investment_note([life.plant for life in built]))
    heading(_("Each five years"))
    show_words(as_words(plants.periods_table(case, schedule)))
    note(plants.PERIODS_NOTE)
    if fund:
        _show_fund(schedule, fund)
    else:
        _show_totals(found, schedule)
    with st.expander(_("Every year's figures, and the method"), key="build-out tables", on_change="rerun") as fold:
        if fold.open:
            for table in (tables.years_table, tables.costs_table, tables.schedule_table):
                show_table(table(case, schedule))
            if fund:
                show_table(levy.fund_table(case, fund))
            note(sentences(said.method_note(schedule), said.accounts_note(case, schedule)))


def _show_totals(found: BuildOut, schedule: Schedule) -> None:
    case = visit().case
    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
        for figure in said.headlines(case, schedule):
            tip = md(said.FEE_HELP) if figure.key == "fee" else None
            st.metric(md(figure.label), md(figure.amount), help=tip, width=140 if is_narrow() else "content")
    say(sentences(said.waiting_finding(case, found, schedule), said.method_note(schedule)))


def _show_fund(schedule: Schedule, fund: Fund) -> None:
    case = visit().case
    left, right = st.columns(2, gap="medium")
    with left:
        heading(_("The fund"))
        show_chart(charts.fund_chart(case, fund, 300), "fund", _("What the fund takes in, pays out and has left"))
        note(levy.sales_note(case, schedule, fund))
    with right:
        heading(_("Who pays"))
        show_chart(charts.who_pays_chart(case, schedule, fund, 300), "who pays", _("Who pays"))
        note(levy.who_pays_note(schedule))
    say(sentences(*levy.risk_findings(case, schedule, fund)))
    heading(_("Three ways to set the levy"))
    show_words(levy.levies_table(case, schedule, fund))
    if fund.levy.level_per_w:
        with st.expander(_("The assumptions that matter most"), key="levy swings", on_change="rerun") as fold:
            if fold.open:
                show_words(levy.swings_table(case, schedule))
                note(levy.swings_note(case))
