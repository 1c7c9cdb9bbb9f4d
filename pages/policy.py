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
    heading(_("What a retired module costs"))
    show_who_pays(visit().case, plan)
elif mandated and mandated.ledger.collected_t:
    heading(_("What a retired module costs"))
    note(_("Your mix collects nothing, so these figures suppose that the target is required by law."))
    show_who_pays(visit().case, mandated)
