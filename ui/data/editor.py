"""Editing a case's tables in place: checked first, then applied."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from model import Case, InputError
from model.case.schema import CASE_KEYS, TABLES, Column, Table
from model.files.editing.edits import as_typed, edited
from model.language.i18n import Listed, Text, _, current_language
from model.report.plan.tables import SOURCE_LABELS, source_label
from model.scenario import LEVERS
from model.tiers import TIER_LABELS, TIERS
from ui.session.visit import Draft, visit
from ui.widgets.text import bullets, md


def _label(column: Column) -> str:
    """The name in the files stays in sight, because messages use it."""
    chinese = next((name for name in column.also.split(",") if not name.isascii()), "")
    return f"{chinese} {column.name}" if current_language() == "zh" else column.name


def column_config(table: Table, rows: pd.DataFrame) -> dict[str, Any]:
    case = visit().case
    places = [*case.names, *(str(name) for name in case.names.values())]
    choices: dict[str, tuple[list[str], Any]] = {
        "tier": (list(TIERS), lambda tier: str(TIER_LABELS[tier])),
        "source": ([*filter(None, SOURCE_LABELS), *rows.get("source", [])], source_label),
        "key": (
            [*CASE_KEYS, *LEVERS, *case.default_scenario.points],
            lambda key: f"{LEVERS[key].title(case.currency)} · {key}" if key in LEVERS else key,
        ),
        "zone": (["", *case.zones["id"]], lambda zone: str(case.names.get(zone, zone))),
        "site": (list(case.tier_of), str),
        "from": (places, str),
        "to": (places, str),
    }
    config: dict[str, Any] = {}
    for column in table.columns:
        common: dict[str, Any] = {"label": _label(column), "help": md(column.help)}
        if column.name in choices:
            options, label = choices[column.name]
            options = list(dict.fromkeys(options))
            config[column.name] = st.column_config.SelectboxColumn(options=options, format_func=label, **common)
        else:
            config[column.name] = st.column_config.TextColumn(
                alignment="right" if column.is_numeric else None, **common
            )
    return config


def show_editor(name: str, height: int) -> Case:
    """Returns the case as it would be with the changes typed so far, if they are sound."""
    visitor, table = visit(), TABLES[name]
    case, rows = visitor.case, visitor.case.tables[name]
    key = f"editor {name} {case.fingerprint} {st.session_state.setdefault('discards', 0)}"
    start, is_resumed = _start_of(name, key)
    draft = st.data_editor(
        start,
        key=key,
        num_rows="dynamic",
        hide_index=True,
        column_config=column_config(table, rows),
        height=height,
        placeholder="–",
    )
    changed = case
    problems: Sequence[object] = ()
    visitor.entry.drop_draft(case, name)
    if is_touched := is_resumed or any(st.session_state[key].values()):
        visitor.entry.drafts.append(Draft(name, rows, draft))
        try:
            changed = edited(case, name, draft)
        except InputError as error:
            problems = error.problems
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        st.button(
            _("Apply changes"),
            type="primary",
            disabled=changed == case,
            on_click=_apply,
            args=(name, changed),
        )
        st.button(_("Discard"), disabled=not is_touched, on_click=_discard, args=(name,))
        st.button(_("Undo last change"), disabled=not visitor.workspace.history, on_click=visitor.undo)
        if waiting := unapplied_tables():
            st.badge(md(_("Not applied yet: {tables}", tables=Listed(waiting))), color="orange")
    if problems:
        st.error(bullets(_("Please mend these first"), problems))
    elif changed != case and changed.warnings:
        st.warning(bullets(_("Please note"), changed.warnings))
    return changed


def unapplied_tables() -> list[Text]:
    drafts = visit().entry.drafts_on(visit().case)
    return [table.label for name, table in TABLES.items() if name in drafts]


def _apply(name: str, changed: Case) -> None:
    visit().entry.drop_draft(visit().case, name)
    visit().edit_case(changed, Text("Your changes to “{table}” are applied.", table=TABLES[name].label))


def _start_of(name: str, key: str) -> tuple[pd.DataFrame, bool]:
    """What the editor starts from, and whether that is an earlier edit. Streamlit forgets a hidden widget."""
    if key not in st.session_state:
        draft = visit().entry.drafts_on(visit().case).get(name)
        start = as_typed(visit().case.tables[name]) if draft is None else draft.rows.reset_index(drop=True)
        st.session_state["editor start"] = start, draft is not None
    found: tuple[pd.DataFrame, bool] = st.session_state["editor start"]
    return found


def _discard(name: str) -> None:
    visit().entry.drop_draft(visit().case, name)
    st.session_state["discards"] += 1
