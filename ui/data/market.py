"""What happens to the region's scrap today: the recyclers that exist, and whether owners pay or are paid."""

from functools import partial

import streamlit as st

from model import Case
from model.files.editing.additions import AUTO, recyclers_within_reach, with_recycler, with_recyclers
from model.files.editing.edits import with_settings
from model.language.i18n import Listed, Text, _
from model.report.plan.costs import sale_price_note, suggested_sale_price
from model.report.plan.decision import recyclers_note
from model.report.plan.sentences import process_name
from model.scenario import LEVERS
from ui.data.costs import apply_change, show_refusal
from ui.session.visit import visit
from ui.widgets.mirror import pressed
from ui.widgets.text import heading, md, note, say


def show_market() -> None:
    label = _("Recyclers that exist, and what owners do today")
    with st.expander(label, key="market", on_change="rerun", icon=":material/factory:") as fold:
        if fold.open:
            _show_recyclers(visit().case)
            _show_selling(visit().case)


def _show_recyclers(case: Case) -> None:
    heading(_("Add a recycler"))
    with st.form("recycler", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        labels = [
            _("Firm (optional)"),
            _("Town"),
            _("Tonnes a year"),
            _("Price a tonne ({currency})", currency=case.currency),
        ]
        typed = [
            st.text_input(md(label), key=f"recycler {at} {case.fingerprint}", width=170)
            for at, label in enumerate(labels)
        ]
        process = (
            st.selectbox(_("Process"), case.processes, format_func=process_name, width=140) if case.processes else ""
        )
        is_sent = st.form_submit_button(_("Add it"), type="primary")
    note(
        _(
            "Give the whole price that it charges, with nothing more to pay. If it pays for modules, type the price "
            "with a minus sign."
        )
    )
    if is_sent:
        name, town, tonnes, price = typed
        apply_change(
            "recycler", partial(with_recycler, case, name, town, tonnes, price, process), Text("The recycler is added.")
        )
    if case.exchange_rate and len(known := recyclers_within_reach(case)):
        say(_("pvloop knows of these within reach: {names}.", names=Listed(known["name"])))
        if pressed(_("Add these, with assumed fees")):
            apply_change("recycler", partial(with_recyclers, case, AUTO), Text("The recyclers are added."))
    show_refusal("recycler")
    note(recyclers_note(case))


def _show_selling(case: Case) -> None:
    heading(_("Do owners pay to be rid of their modules, or are they paid?"))
    now, answers = case.default_scenario, {False: _("They pay to landfill them"), True: _("They are paid for them")}
    sells = st.radio(
        _("What owners do today"),
        list(answers),
        int(now.sold_share > 0),
        answers.__getitem__,
        horizontal=True,
        label_visibility="collapsed",
    )
    settings = {"sold_share": 0.0, "sale_price": 0.0}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if sells:
            share = st.number_input(
                _("Share that they sell (%)"), 1.0, 100.0, max(1.0, 100 * (now.sold_share or 1.0)), 5.0, "%g", width=200
            )
            price, label = now.sale_price or suggested_sale_price(case), md(LEVERS["sale_price"].title(case.currency))
            settings = {
                "sold_share": share / 100,
                "sale_price": st.number_input(label, 0.0, value=price, format="%g", width=220),
            }
        if pressed(_("Use this answer"), disabled=all(now.value(key) == value for key, value in settings.items())):
            apply_change("selling", partial(with_settings, case, settings), Text("Your answer is in use."))
    show_refusal("selling")
    note(sale_price_note(case))
