import streamlit as st

from model.language.i18n import _, sentences
from model.report.accounts.basis import double_count_warning, money_basis
from model.report.accounts.sentences import NO_MATERIALS, fee_finding, scope_note
from ui.session.live import ask, show_no_plan, show_status
from ui.session.visit import visit
from ui.who_pays import offer_materials, show_basis, show_fee, show_saving, show_zones
from ui.widgets.text import lead, md, note

case, answer = visit().case, ask()

if (plan := answer.plan) is None:
    show_no_plan(answer)
else:
    accounts = plan.accounts
    with st.container(gap="xxsmall"):
        lead(fee_finding(case, accounts) if accounts else NO_MATERIALS)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            show_status(answer)
        if accounts is None:
            offer_materials(_("Use the bundled materials table"))
        else:
            note(sentences(scope_note(case, accounts), money_basis(case, accounts)))
            if case.tables["materials"]["price_per_t"].isna().all():
                offer_materials(_("No material has a price. Use the bundled prices"))
        if warning := double_count_warning(case, plan):
            st.warning(md(warning))
    if plan.ledger.collected_t:
        if accounts:
            show_fee(case, plan, accounts)
            show_saving(case, plan)
        show_zones(case, plan)
        if accounts:
            show_basis(case, plan, accounts)
