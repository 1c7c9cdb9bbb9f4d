from model.language.i18n import _
from ui.policy.answer import show_answer
from ui.policy.mix import show_mix
from ui.policy.who_pays import show_who_pays
from ui.session.visit import visit
from ui.widgets.text import heading, note

policy = show_answer()
plan = show_mix()
mandated = policy.options[-1].plan if policy and policy.options else None
if plan and plan.ledger.collected_t:
    heading(_("Who pays"))
    show_who_pays(visit().case, plan)
elif mandated and mandated.ledger.collected_t:
    heading(_("Who pays"))
    note(_("Your mix collects nothing, so these figures are for the mandate above."))
    show_who_pays(visit().case, mandated)
