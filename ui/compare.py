"""The scenarios that a visitor has kept: choosing among them, and their file."""

from functools import partial

import streamlit as st

from model import InputError, Scenario
from model.case.limits import MOST_UPLOAD_MB
from model.files.scenario_files import read_scenario_file, write_scenario_file
from model.language.i18n import Text, _, speaking
from model.report.plan.comparison import origin_note
from ui.session.stored import keeping_note
from ui.session.visit import visit
from ui.widgets.downloads import download
from ui.widgets.mirror import checksum, mirror
from ui.widgets.text import bullets, heading, md, note
from ui.widgets.uploads import take_uploads

MOST_COMPARED = 4
_DEFAULT, _CURRENT = " default", " current"  # no kept name starts with a space


def choose_scenarios() -> dict[str, Scenario]:
    """Until the visitor chooses, the latest ones kept are shown with the default and the current one."""
    visitor = visit()
    saved = visitor.workspace.saved_scenarios
    known = {_DEFAULT: visitor.case.default_scenario, **saved, _CURRENT: visitor.scenario}
    labels = {name: name for name in known}
    for name, label in ((_DEFAULT, _("Default")), (_CURRENT, _("Current"))):
        labels[name] = f"{label} *" if label in saved else label
    if visitor.compared is None:
        distinct = [name for name in known if name in saved or known[name] not in saved.values()]
        chosen = [name for name in distinct if name != _CURRENT or visitor.scenario != known[_DEFAULT]][-MOST_COMPARED:]
    else:
        chosen = [name for name in visitor.compared if name in known]
    st.multiselect(
        _("Compare up to four"),
        list(known),
        format_func=labels.__getitem__,
        max_selections=MOST_COMPARED,
        placeholder=_("Choose scenarios"),
        **mirror(f"compared {checksum(*labels.values())}", chosen, partial(setattr, visitor, "compared"), "default"),
    )
    fitting = {}
    for name in chosen:
        if name in saved:
            note(origin_note(visitor.case, name, visitor.workspace.saved[name]))
        try:
            fitting[labels[name]] = visitor.case.scenario(base=known[name])
        except InputError as error:
            st.warning(bullets(_("“{name}” does not fit this case", name=name), error.problems))
    return fitting


def show_scenario_files() -> None:
    visitor = visit()
    heading(_("Saved scenarios"))
    left, right = st.columns(2, gap="medium")
    with left:
        if saved := visitor.workspace.saved_scenarios:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                name = st.selectbox(_("Scenario"), list(saved))
                st.button(_("Make it current"), on_click=_make_current, args=(name,))
                st.button(_("Remove"), on_click=visitor.remove_scenario, args=(name,))
        if visitor.removed:
            label = md(_("Bring back “{name}”", name=visitor.removed[0]))
            st.button(label, on_click=visitor.bring_back_scenario, type="tertiary", icon=":material/undo:")
        note(keeping_note())
        saved = saved or {_("Current"): visitor.scenario}
        download(_("Save as a file"), "pvloop-scenarios.json", partial(write_scenario_file, visitor.case, saved))
    with right:
        if files := take_uploads("scenarios", _("Load a scenario file"), type="json", max_upload_size=MOST_UPLOAD_MB):
            st.session_state["scenario file notes"] = _load(*files[0])
            st.rerun()
        if notes := st.session_state.get("scenario file notes"):
            st.warning(bullets(_("Please note"), notes))


def _make_current(name: str) -> None:
    visitor = visit()
    if scenario := visitor.workspace.saved_scenarios.get(name):
        visitor.use(scenario)
        with speaking(visitor.language):
            visitor.notices += filter(None, [origin_note(visitor.case, name, visitor.workspace.saved[name])])


def _load(file: str, content: bytes) -> list[object]:
    """What the visitor should know of it."""
    visitor = visit()
    try:
        saved = read_scenario_file(file, content).in_currency_of(visitor.case)
        visitor.keep(
            {name: visitor.case.default_scenario.changed(settings) for name, settings in saved.scenarios.items()}
        )
    except InputError as error:
        return [Text("The file was not loaded."), *error.problems]
    return list(filter(None, [saved.mismatch(visitor.case)]))
