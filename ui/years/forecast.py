"""The forecast behind a plan over the years."""

from functools import partial

import streamlit as st

from model import NoPlan
from model.files.formats.spreadsheets import csv_bytes
from model.formulation.forecast import forecasting
from model.language.i18n import _, sentences
from model.report.plan.decision import finding
from model.report.studies import forecast_report
from ui.session.live import ask, show_status
from ui.session.visit import visit
from ui.widgets.downloads import download
from ui.widgets.draw import show_chart, show_table
from ui.widgets.levers import show_forecast_levers
from ui.widgets.text import heading, md, note, say
from ui.years.figures import show_known_tonnes, show_planned_capacity


def show_forecast() -> None:
    case, scenario = visit().case, visit().scenario
    heading(_("The forecast behind it"))
    say(forecast_report.forecast_finding(case, scenario))
    note(forecast_report.scrap_range(case, forecasting(scenario)))
    show_forecast_levers()
    answer = ask()
    with st.container(gap="xxsmall"):
        if scenario.scrap_model == "table":
            say(
                _(
                    "The other pages plan for the case's own scrap table. Choose a model or a year to plan for the "
                    "forecast."
                )
            )
        elif answer.plan:
            say(finding(case, answer.plan))
            note(
                _(
                    "That is the Network page's plan. It looks at this year alone, so its plants "
                    "may differ from those above."
                )
            )
            show_status(answer)
        elif isinstance(answer.result, NoPlan):
            st.warning(md(sentences(_("There is no plan for {year}.", year=scenario.year), *answer.result.reasons)))
    left, right = st.columns([5, 3], gap="medium")
    with left:
        show_chart(
            forecast_report.forecast_chart(case, scenario, 380), "forecast", _("Capacity installed and retired by year")
        )
        note(forecast_report.forecast_caveat(case, scenario))
    with right:
        heading(_("Scrap by zone in {year}", year=scenario.year))
        show_table(forecast_report.forecast_zones(case, scenario), height=360)

    show_known_tonnes()
    show_planned_capacity()
    with st.expander(_("The forecast as a table")):
        show_table(table := forecast_report.forecast_table(case, scenario))
        download(_("Results as CSV"), "pvloop-forecast.csv", partial(csv_bytes, table))
