from model.language.i18n import _
from ui.uncertainty.parts import show_robustness, show_sweep, show_tornado
from ui.widgets.draw import lazy_tabs

parts = {_("What matters most"): show_tornado, _("Try a range of values"): show_sweep, _("Safe bets"): show_robustness}
for tab, show in zip(lazy_tabs("uncertainty", list(parts)), parts.values(), strict=True):
    if tab.open:
        with tab:
            show()
