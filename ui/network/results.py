"""The parts of a page that describe one plan."""

import re
from functools import partial

import streamlit as st

from model import Case, Plan
from model.case.presets import other_carbon_price
from model.language.i18n import _, sentences
from model.language.units import Amount
from model.report.accounts.basis import blanks_note, carbon_basis
from model.report.accounts.sentences import NO_MATERIALS, carbon_finding
from model.report.plan import tables
from model.report.plan.balance import BALANCE_NOTE, GROSS_NOTE
from model.report.plan.charts import legs_chart, sankey
from model.report.plan.provenance import METHOD_NOTES
from model.report.plan.sentences import carbon_price_note, headlines
from ui.session.visit import visit
from ui.widgets.draw import lazy_tabs, show_chart, show_table
from ui.widgets.materials import offer_materials
from ui.widgets.screen import is_narrow
from ui.widgets.text import heading, md, note, say


def show_headlines(case: Case, plan: Plan, base: Plan | None) -> None:
    helps: dict[str, object] = {"extra": BALANCE_NOTE, "total": GROSS_NOTE}
    shown = {"extra", "net" if plan.accounts else "haulage", "collected", "public", "total"}
    if accounts := plan.accounts:
        helps["net"] = sentences(carbon_finding(accounts), carbon_basis(case, accounts))
    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
        for figure in (one for one in headlines(case, plan, base) if one.key in shown):
            has_changed = figure.change is not None and figure.change.value != 0
            st.metric(
                md(figure.label),
                md(figure.amount),
                _delta(figure.change) if figure.change and has_changed else None,
                delta_color="off"
                if not has_changed or not figure.better
                else "normal"
                if figure.better > 0
                else "inverse",
                delta_description=_("vs default") if has_changed and not is_narrow() else None,
                help=md(helps.get(figure.key, "")) or None,
                width=140 if is_narrow() else "content",
            )


def _delta(change: Amount) -> str:
    """Streamlit reads it as Markdown, but takes the arrow's way from a bare minus sign."""
    return re.sub(r"^\\-", "-", md(change))


def show_carbon_price(case: Case, plan: Plan) -> None:
    """How it compares with the market's, and one click to the other."""
    if other := other_carbon_price(case, plan.scenario):
        action, price = other
        label = f"{md(carbon_price_note(case, plan.scenario))} **{md(action)}**"
        changes = {"carbon_price": price}
        st.button(
            label,
            "other price",
            type="tertiary",
            icon=":material/swap_horiz:",
            on_click=visit().change,
            args=(changes,),
            wrap=True,
        )


def show_details(case: Case, plan: Plan) -> None:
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
            chart = legs_chart(case, plan, 420 if is_narrow() else 320, is_narrow())
            show_chart(chart, "legs", _("Transport and carbon, by leg"))
