"""What the user knows better than the forecast: the tonnes of some years, and the capacity that is planned."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
import streamlit as st

from model import InputError
from model.files.cells.yearly import yearly_figures
from model.files.editing.planned import built_capacity, planned_capacity, with_planned_capacity
from model.formulation.fitting import TOTAL, as_totals, fit_life, without_totals
from model.language.i18n import Text, _
from model.language.units import exact, figure, titled
from model.report.studies.fit_report import TOTALS_NOTE, fit_chart, fit_finding
from ui.data.costs import apply_change, show_refusal
from ui.session.visit import visit
from ui.widgets.draw import show_chart
from ui.widgets.mirror import pressed
from ui.widgets.text import bullets, note, say

TYPED = "typed by year"  # in the session: each editor's rows, so that they outlast a visit to another page
_FIRST_ROWS = "first rows by year"
_WIDTH = 340


def show_known_tonnes() -> None:
    label = _("Match a known figure, such as an official forecast")
    with st.expander(label, key="known tonnes", on_change="rerun", icon=":material/target:") as fold:
        if fold.open:
            _show_matching()


def show_planned_capacity() -> None:
    label = _("Capacity planned for future years")
    with st.expander(label, key="planned capacity", on_change="rerun", icon=":material/solar_power:") as fold:
        if fold.open:
            _show_planning()


def _show_matching() -> None:
    visitor = visit()
    case, scenario = visitor.case, visitor.scenario
    left, right = st.columns([3, 4], gap="medium")
    known, fit = {}, None
    with left:
        note(_("Type the tonnes that retire in one year or more. Give each year's own tonnes, not a running total."))
        heading, in_use = titled(_("Scrap in the year"), "t"), scenario.paths.get(TOTAL, {})
        rows = _typed_rows(f"tonnes {case.name.plain}", heading, in_use or {scenario.year: None})
        try:
            known = yearly_figures(rows)
            fit = fit_life(case, scenario, known) if known else None
        except InputError as error:
            st.warning(bullets(_("Please mend these first"), error.problems))
        if fit:
            say(fit_finding(fit))
        choices = {
            "fit": (_("Use the fitted life"), fit.changes(scenario) if fit else {}),
            "take": (_("Take the figures as they are"), as_totals(scenario, known) if known else {}),
        }
        if in_use or scenario.total_scrap_t is not None:
            choices["drop"] = (_("Go back to the forecast"), without_totals(scenario))
        with st.container(horizontal=True):
            for key, (label, changes) in choices.items():
                is_idle = scenario.changed(changes) == scenario
                st.button(label, key=f"{key} known", on_click=visitor.change_years, args=(changes,), disabled=is_idle)
        note(TOTALS_NOTE)
    with right:
        show_chart(fit_chart(case, scenario, known, fit, 320), "fit", _("The forecast beside the known figures"))


def _show_planning() -> None:
    case = visit().case
    (last, mw), planned = built_capacity(case), planned_capacity(case)
    say(
        _(
            "The region had {mw} MW by the end of {year}. Type all the capacity that should stand by the end of some "
            "later years. The levy falls on new modules, so it depends on these figures.",
            mw=figure(mw),
            year=last,
        )
    )
    heading = titled(_("Capacity by the year's end"), "MW")
    rows = _typed_rows(f"capacity {case.fingerprint}", heading, planned or {max(visit().scenario.year, last + 1): None})
    with st.container(horizontal=True):
        if pressed(_("Use this capacity"), key="use planned", disabled=not rows):
            news = Text("The planned capacity is in use.")
            apply_change("planned", lambda: with_planned_capacity(case, yearly_figures(rows)), news)
        if planned and pressed(_("Remove the planned capacity"), key="remove planned"):
            apply_change("planned", partial(with_planned_capacity, case, {}), Text("The planned capacity is removed."))
    show_refusal("planned")
    note(
        _("This edits your copy of the case. Each zone keeps its share, and the years between follow a straight line.")
    )


def _typed_rows(name: str, heading: str, start: Mapping[int, float | None]) -> list[tuple[str, str]]:
    """The years that have a figure. The editor's first rows stay fixed while it is shown, to keep its focus."""
    key = f"{name} {visit().language}"
    typed, first = st.session_state.setdefault(TYPED, {}), st.session_state.setdefault(_FIRST_ROWS, {})
    if key not in st.session_state or key not in first:
        first[key] = pd.DataFrame(typed.get(name) or list(start.items()), columns=["year", "value"], dtype=float)
    columns = {
        "year": st.column_config.NumberColumn(_("Year"), format="%d", step=1),
        "value": st.column_config.NumberColumn(heading, format="localized"),
    }
    table = st.data_editor(
        first[key], key=key, num_rows="dynamic", hide_index=True, column_config=columns, placeholder="", width=_WIDTH
    )
    typed[name] = table.to_numpy(dtype=float).tolist()
    return [("" if pd.isna(year) else exact(year), exact(value)) for year, value in typed[name] if pd.notna(value)]
