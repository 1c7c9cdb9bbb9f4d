from pathlib import Path

import streamlit as st

from model.language.i18n import _, sentences
from ui.session.visit import visit
from ui.widgets.text import lead, say
from ui.years.forecast import show_forecast
from ui.years.schedule import show_schedule

if obstacle := visit().case.forecast_obstacle:
    lead(_("This case has no forecast."))
    say(sentences(obstacle, _("You can do that on the Data page.")))
    say(_("That page can also import a published plant list or yearbook, which gives the installs of each zone."))
    st.page_link(Path(__file__).with_name("data.py"), label=_("Go to the Data page"), icon=":material/upload:")
else:
    show_schedule()
    show_forecast()
