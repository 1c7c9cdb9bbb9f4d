"""What the user sets for the years: the paths, the span, and the fund."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from model import InputError, Scenario
from model.formulation.fund import FUND_LEVERS
from model.language.i18n import _, sentences
from model.report.build_out.charts import path_chart
from model.report.build_out.paths import VARYING_LEVERS, path_changes, path_table, paths_note, value_heading
from model.scenario import LEVERS
from model.studies.scheme import TARGET, has_target
from ui.session.visit import visit
from ui.widgets.draw import show_chart
from ui.widgets.levers import show_lever
from ui.widgets.mirror import checksum, show_choice
from ui.widgets.text import bullets, md, note

_YEARS_OFFERED = range(2020, 2101)
_AUTOMATIC = 0
_PATH_HEIGHT = 180
_EDITED = "path edited"


def change_from(asked: Scenario, changes: Mapping[str, Any]) -> None:
    """The targets that the page filled in become the visitor's own once one of them changes."""
    is_target = any(key.startswith(TARGET) for key in changes) and not has_target(visit().scenario)
    visit().change_years({**({"first_year": asked.first_year, **asked.points} if is_target else {}), **changes})


def show_levers(asked: Scenario, years: range | None) -> None:
    visitor = visit()
    kinds = {"scheme": _("A target for each year, paid by a levy"), "build-out": _("A fixed share, and scrap may wait")}
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        show_choice("over the years", kinds, visitor.over_years, visitor.plan_as, label=_("What to plan"), width=300)
        _show_year_lever("first_year", years[0] if years else None)
        _show_year_lever("last_year", years[-1] if years else None)
        if visitor.over_years == "scheme":
            with st.popover(_("The fund")):
                for key in FUND_LEVERS:
                    show_lever(key, "build-out")
        else:
            show_lever("max_wait", "build-out", width=170)
        with st.popover(_("More settings")):
            waiting = ["storage_cost"] if visitor.over_years == "build-out" else []
            show_lever("backlog", "build-out", shown=asked.backlog if asked.backlog is not None else 1.0)
            for key in ("site_life", "discount_rate", *waiting):
                show_lever(key, "build-out")
    if years:
        _show_path(asked, years)


def _show_year_lever(key: str, used: int | None) -> None:
    visitor, lever = visit(), LEVERS[key]
    chosen = getattr(visitor.scenario, key) or _AUTOMATIC
    labels = {year: str(year) for year in sorted({_AUTOMATIC, chosen, *_YEARS_OFFERED})}
    labels[_AUTOMATIC] = _("{year} (automatic)", year=used) if used and not chosen else lever.show(None)
    options = {"label": md(lever.label), "help": md(lever.help), "width": 170}
    show_choice(f"build-out {key}", labels, chosen, lambda year: visitor.change({key: year or None}), **options)


def _show_path(asked: Scenario, years: range) -> None:
    visitor = visit()
    currency, first = visitor.case.currency, TARGET if asked.is_chosen else "collection_rate"
    key = st.session_state.get(_EDITED, first)
    labels = {one: LEVERS[one].title(currency) for one in (first, *VARYING_LEVERS)}
    labels[TARGET] = _("Target: the share to collect")
    is_example = key == TARGET and key in asked.paths and not has_target(visitor.scenario)
    choosing, editing, drawing = st.columns([3, 3, 4])
    with choosing:
        show_choice(
            "path", labels, key, lambda one: st.session_state.update({_EDITED: one}), label=_("What changes by year")
        )
        note(_("Type values for a few years. The years between follow a straight line, and the last value stays."))
        note(sentences(is_example and _("These targets are only an example."), paths_note(asked, key)))
    table = path_table(asked, key, years[0])
    name = f"path {key} {checksum(table.to_numpy().tolist(), visitor.language)}"

    with editing:
        rows = _show_editor(table, value_heading(key, currency), name)
        try:
            changes = {} if rows.dropna().equals(table) else path_changes(asked, key, rows.itertuples(index=False))
            if asked.changed(changes) != asked:
                change_from(asked, changes)
                st.rerun()
        except InputError as error:
            st.error(bullets(_("Please mend these first"), error.problems))
    with drawing:
        show_chart(path_chart(asked, key, years, currency, _PATH_HEIGHT), "path", labels[key])


def _show_editor(table: pd.DataFrame, heading: str, key: str) -> pd.DataFrame:
    columns = {
        "year": st.column_config.NumberColumn(_("Year"), format="%d", step=1),
        "value": st.column_config.NumberColumn(heading, format="%.12g"),
    }
    return st.data_editor(table, key=key, num_rows="dynamic", hide_index=True, column_config=columns, placeholder="")
