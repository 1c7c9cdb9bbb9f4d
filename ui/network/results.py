"""The parts of a page that describe one plan."""

from functools import partial
from typing import Literal

import streamlit as st

from model import Case, Plan
from model.language.i18n import _, sentences
from model.report.accounts.basis import blanks_note, carbon_basis
from model.report.accounts.sentences import NO_MATERIALS, carbon_finding
from model.report.plan import decision, tables
from model.report.plan.balance import BALANCE_NOTE, SIGNS_NOTE, gross_note
from model.report.plan.charts import legs_chart, sankey
from model.report.plan.provenance import METHOD_NOTES
from model.report.plan.sentences import headlines
from ui.widgets.draw import lazy_tabs, show_chart, show_table, show_words
from ui.widgets.materials import offer_materials
from ui.widgets.screen import is_narrow
from ui.widgets.text import heading, md, note, say

_COLOURS: dict[bool, Literal["green", "red"]] = {True: "green", False: "red"}


def show_headlines(case: Case, plan: Plan, base: Plan | None) -> None:
    helps: dict[str, object] = {"extra": BALANCE_NOTE}
    shown = {"extra", "net" if plan.accounts else "haulage", "collected", "public", "plants", "recyclers", "centres"}
    if accounts := plan.accounts:
        helps["net"] = sentences(carbon_finding(accounts), carbon_basis(case, accounts))
    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
        for figure in (one for one in headlines(case, plan, base) if one.key in shown):
            change = figure.change if figure.change and figure.change.value else None
            st.metric(
                md(figure.label),
                md(figure.amount),
                md(_("{change} vs default", change=change) if figure.key == "extra" and not is_narrow() else change)
                if change
                else None,
                delta_arrow="down" if change and change.value < 0 else "up",
                delta_color="gray" if not change or not figure.better else _COLOURS[figure.better * change.value > 0],
                help=md(helps.get(figure.key, "")) or None,
                width=155 if is_narrow() else "content",
            )


def _show_plants(case: Case, plan: Plan) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        heading(_("Plants and recyclers"))
        if plan.plants:
            show_words(tables.as_words(decision.plants_table(case, plan)))
        say(decision.process_finding(case, plan))
        note(sentences(decision.size_note(plan), decision.investment_note(plan.plants), decision.recyclers_note(case)))
    with right:
        heading(_("What becomes of the scrap"))
        show_words(tables.as_words(decision.mass_table(plan).round()))
        say(decision.recovery_finding(case, plan))


def show_details(case: Case, plan: Plan) -> None:
    if plan.tonnes["scrap"]:
        _show_plants(case, plan)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        heading(_("Where the tonnes go"))
        if plan.tonnes["scrap"]:
            show_chart(sankey(plan), "sankey", _("Tonnes flowing from the zones through the four tiers"))
        note(METHOD_NOTES[1])
    with right:
        heading(_("Recovered materials"))
        if accounts := plan.accounts:
            say(carbon_finding(accounts))
            show_table(tables.materials_table(case, plan))
            note(sentences(carbon_basis(case, accounts), blanks_note(accounts)))
        else:
            note(NO_MATERIALS)
            offer_materials(_("Use the bundled materials table"))
    shown = {
        _("Sites"): partial(tables.sites_table, case, plan),
        _("Flows"): partial(tables.flows_table, case, plan),
        _("Zones"): partial(tables.zones_table, case, plan),
        _("Costs"): partial(tables.costs_table, case, plan),
    }
    tabs = lazy_tabs("details", list(shown))
    for tab, table in zip(tabs, shown.values(), strict=True):
        if tab.open:
            with tab:
                show_table(table())
    if tabs[-1].open:
        with tabs[-1]:
            note(sentences(SIGNS_NOTE, gross_note(case, plan)))
            chart = legs_chart(case, plan, 420 if is_narrow() else 320, is_narrow())
            show_chart(chart, "legs", _("Transport and carbon, by leg"))
