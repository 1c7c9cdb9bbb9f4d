"""Results that arrive by themselves: a plan at once, then its proof."""

from collections.abc import Callable
from time import monotonic

import streamlit as st

from model import Case, NoPlan, Scenario
from model.language.i18n import _
from model.report.plan.sentences import describe_fix, proof_note, status_label
from model.service.planner import Answer, Planner, longer_time
from ui.session.actions import not_an_action
from ui.session.services import solvers
from ui.session.visit import visit
from ui.widgets.text import bullets, lead, md, note

# Each poll has the browser render the page again, on cores that the solver may need.
_POLL_SECONDS = {"soon": 0.3, "later": 1.0}
_IS_WAITING = "<style>:root { --pvloop-waiting: 1; }</style>"  # for ui/server/link.js


def planner() -> Planner:
    return solvers().planner


def ask(scenario: Scenario | None = None, topic: str = "current", case: Case | None = None) -> Answer:
    """The best answer so far. The page runs again when a better one is in."""
    visitor, shared = visit(), planner()
    case, asked = case or visitor.case, scenario or visitor.scenario
    answer = shared.ask(case, asked, visitor.id, topic)
    if answer.is_checking:
        rerun_when(lambda: not shared.is_checking(case, asked))
        if answer.is_due_soon:
            st.session_state["due"] = "soon"
    return answer


def rerun_when(is_ready: Callable[[], bool]) -> None:
    st.session_state.setdefault("awaited", []).append(is_ready)


def rerun_after(seconds: float) -> None:
    due = monotonic() + seconds
    rerun_when(lambda: monotonic() > due)


def poll_every(seconds: float) -> None:
    st.session_state["poll seconds"] = seconds


def forget_awaited() -> None:
    st.session_state.update({"awaited": [], "due": "later", "poll seconds": None})


def keep_watch() -> None:
    """Polls in a fragment that draws nothing, so the page neither dims nor loses its focus."""
    awaited = st.session_state.get("awaited", [])
    is_first_run = True

    @st.fragment(run_every=st.session_state.get("poll seconds") or _POLL_SECONDS[st.session_state.get("due", "later")])
    def watch() -> None:
        if not is_first_run and any(is_ready() for is_ready in awaited):
            not_an_action()
            st.rerun()

    if awaited:
        st.html(_IS_WAITING)
        watch()
    is_first_run = False


def show_status(answer: Answer, topic: str = "current") -> None:
    """How far the plan can be trusted, on one line."""
    visitor, result = visit(), answer.result
    if answer.is_checking:
        badge = f":orange-badge[:material/hourglass_top: {_('Being checked')}]"
        st.markdown(f"{badge} {md(_('This plan works, but a cheaper one may still be found.'))}", width="content")
    elif answer.plan:
        proof = md(proof_note(visitor.case, answer.plan))
        if answer.plan.status == "optimal":
            st.markdown(f":gray-badge[:material/check: {status_label(answer.plan)}]", help=proof, width="content")
        else:
            st.markdown(f":orange-badge[{_('Not proven')}] {proof}", width="content")
    if result and answer.ran_out_of_time:
        label = _("Go on for {seconds} s", seconds=round(longer_time(result)))
        st.button(
            label,
            key=f"go on {topic}",
            on_click=planner().go_on,
            args=(visitor.case, result.scenario, visitor.id, topic),
        )


def show_no_plan(answer: Answer, title: Callable[[object], None] = lead) -> None:
    """The reason, and a button for each fix."""
    visitor, result = visit(), answer.result
    if not isinstance(result, NoPlan):
        title(_("Looking for a plan with these settings…"))
        return
    title(_("No plan fits these settings.") if result.status == "infeasible" else _("No plan was found."))
    st.warning(bullets(_("Why"), result.reasons))
    if result.fixes:
        note(_("Any one of these changes makes a plan possible:"))
    with st.container(horizontal=True):
        for at, fix in enumerate(result.fixes):
            label = md(describe_fix(visitor.case, result.scenario, fix))
            st.button(label, key=f"fix {at}", type="primary", on_click=visitor.change, args=(fix,), wrap=True)
        show_status(answer)
