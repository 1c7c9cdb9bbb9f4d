"""The facilitator's form for a question, and the way into a room."""

from collections.abc import Callable

import streamlit as st

from model import Case, InputError, Scenario
from model.language.i18n import _
from model.language.units import percent
from model.report.plan.sentences import settings_in_words
from model.report.policy.sentences import lower_price_scale
from model.report.room.sentences import question_text
from model.scenario import LEVERS
from model.service.rooms.questions import OFFERED_LEVERS, READY_QUESTIONS, new_question
from model.service.rooms.room import Question
from model.service.rooms.rooms import as_code
from model.service.store import limits
from model.studies.policy import WITHOUT_POLICY
from ui.room.state import act, rooms
from ui.session.live import ask
from ui.session.visit import visit
from ui.widgets.mirror import checksum, pressed
from ui.widgets.text import heading, lead, md, note, say


def show_lobby() -> None:
    visitor = visit()
    lead(_("Put a whole workshop's answers on one board."))
    say(
        _(
            "People scan a code, move a few levers on their phones, and send their plan for “{name}”.",
            name=visitor.case.name,
        )
    )

    def start(key: str, question: Question, is_hidden: bool) -> None:
        visitor.room = rooms().start(key, visitor.case, question, is_hidden)

    left, right = st.columns([3, 2], gap="large")
    with left:
        show_question_form(visitor.case, {}, _("Start a room"), start)
    with right:
        show_code_field()
        if own := rooms().led_by(visitor.tab.key) if visitor.tab.key else []:
            heading(_("Your rooms"))
        for room in own:
            label = md(f"{room.code} · {room.case.name} · {question_text(room.round.question)}")
            st.button(label, key=f"room {room.code}", on_click=setattr, args=(visitor, "room", room.code), wrap=True)


def show_code_field() -> None:
    def join() -> None:
        visit().room = as_code(st.session_state["typed code"]) or None

    st.text_input(_("Or join a room by its code"), key="typed code", on_change=join, max_chars=40, width=260)


def show_question_form(
    case: Case, starts: dict[str, Scenario], action: str, pose: Callable[[str, Question, bool], None]
) -> None:
    """`starts` are offered before the facilitator's own scenarios. `pose` is given the browser's key."""
    language = visit().language
    labels = [*(str(ready.text) for ready in READY_QUESTIONS), _("A question of your own")]
    at = st.selectbox(_("Question"), range(len(labels)), format_func=labels.__getitem__, key=f"question {language}")
    ready = READY_QUESTIONS[at] if at < len(READY_QUESTIONS) else None
    typed = "" if ready else st.text_input(_("Your question"), key="own question", max_chars=limits.LONGEST_QUESTION)
    starts = starts | _own_starts(case)
    start = starts[st.selectbox(_("Starting scenario"), list(starts), key=f"start {checksum(*starts)}")]
    levers = st.multiselect(
        _("Levers that people may move"),
        OFFERED_LEVERS,
        (ready or READY_QUESTIONS[0]).levers,
        lambda key: LEVERS[key].title(case.currency),
        key=f"room levers {at} {language}",
        max_selections=limits.MOST_LEVERS,
        wrap=True,
    )
    if ready and ready.goal:
        bare = start.changed(WITHOUT_POLICY)
        if dropped := {key: value for key, value in start.differences(bare).items() if key != "collection"}:
            settings = _("; ").join(settings_in_words(case, dropped))
            st.info(md(_("This question starts with no policy, so it leaves out: {settings}.", settings=settings)))
        start = _in_need_of_policy(case, bare)
    is_hidden = st.checkbox(_("Hide the entries until I reveal them"), key="starts hidden")
    # Not in a callback, which would not see a field that was left only by this click.
    if pressed(action, type="primary", key="pose"):
        try:
            question = new_question(ready.text if ready else typed, start, tuple(levers), ready.goal if ready else 0.0)
        except InputError as error:
            visit().tell("question", error)
        else:
            act(pose, question, is_hidden)
            st.rerun()
    for fault in visit().told("question"):
        st.warning(md(fault))


def _own_starts(case: Case) -> dict[str, Scenario]:
    visitor, found = visit(), {}
    if visitor.case == case:
        found[_("Your current scenario")] = visitor.scenario
        for name, saved in visitor.workspace.saved_scenarios.items():
            try:
                found[_("Saved: {name}", name=name)] = case.scenario(base=saved)
            except InputError:
                continue  # it names another case's sites
    return found | {_("The case's own settings"): case.default_scenario}


def _in_need_of_policy(case: Case, start: Scenario) -> Scenario:
    """Where recycling already pays, the question has no point, so the facilitator may assume lower prices."""
    plan = ask(start.changed({"collection": "fixed"}), "room start", case).plan
    if not (plan and (scale := lower_price_scale(plan))):
        return start
    label = _("Assume that materials sell for {share} of the listed prices", share=percent(scale))
    is_lowered = st.checkbox(md(label), True, key="lower prices")
    note(
        _(
            "At the listed prices recycling already pays, so no policy would be needed and the question would be too "
            "easy."
        )
    )
    return start.changed({"material_price_scale": scale}) if is_lowered else start
