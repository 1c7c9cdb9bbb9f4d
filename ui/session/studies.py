"""Following a study from a page: starting it, its progress, and stopping it."""

from collections.abc import Hashable
from dataclasses import dataclass
from time import monotonic
from typing import Any, Generic

import streamlit as st

from model import Case, Scenario
from model.formulation.network import build_network
from model.language.i18n import _, sentences
from model.language.units import percent
from model.service.background import Request, Study, T
from model.solving.strategy import is_quick_to_prove
from ui.session.live import rerun_when
from ui.session.services import solvers
from ui.session.visit import visit
from ui.widgets.text import md, note

_REDRAW_SECONDS = 1.0


@dataclass
class Watch(Generic[T]):
    """One visitor's view of a study, which others may share."""

    key: Hashable
    case: Case
    scenario: Scenario
    study: Study[T]
    latest: T | None = None
    is_stopped: bool = False

    @property
    def is_running(self) -> bool:
        return self.study.is_running and not self.is_stopped


def _watches() -> dict[str, Watch[Any]]:
    watches: dict[str, Watch[Any]] = st.session_state.setdefault("watches", {})
    return watches


def _stop(topic: str) -> None:
    if watch := _watches().get(topic):
        watch.is_stopped = True
        watch.study.leave(visit().id)


def stop_studies(visit_id: str) -> None:
    solvers().studies.leave(visit_id)


def start_study(request: Request[Any], further: bool = False) -> None:
    visitor = visit()
    _stop(request.topic)
    study = solvers().studies.join(request, visitor.id, further)
    _watches()[request.topic] = Watch(request.key, visitor.case, visitor.scenario, study)


def show_study(request: Request[T], label: str, by_itself: bool = False, at_any_size: bool = False) -> Watch[T] | None:
    """One that runs `by_itself` follows the levers, but starts on a large case only `at_any_size`. Any other keeps its
    results if they move. One that anyone has finished shows at once.
    """
    visitor, topic, key = visit(), request.topic, request.key
    watch = _watches().get(topic)
    was_left = watch and not (watch.is_stopped or watch.study.is_complete or visitor.id in watch.study.watchers)
    if watch and (watch.case != visitor.case or (by_itself and (watch.key != key or was_left))):
        _stop(topic)
        del _watches()[topic]
    if topic not in _watches() and (
        solvers().studies.is_finished(request)
        or (by_itself and (at_any_size or is_quick_to_prove(build_network(visitor.case, visitor.scenario))))
    ):
        start_study(request)
    watch = _watches().get(topic)
    # Read before the result, so that a study ending in between is drawn once more.
    is_running, is_complete = (
        (watch.is_running, watch.study.is_complete and not watch.is_stopped) if watch else (False, False)
    )
    if watch and not watch.is_stopped:
        watch.latest = watch.study.latest
    with st.container(horizontal=True, vertical_alignment="center"):
        if watch and is_running:
            _show_progress(topic, watch)
        elif not (watch and is_complete and watch.key == key and not watch.study.has_failed):
            st.button(label, key=f"start {topic}", type="primary", on_click=start_study, args=(request,))
            if watch and not is_complete:
                note(
                    _("You stopped it early, so only some of the results are shown.")
                    if watch.latest
                    else _("It was stopped before it had any result.")
                )
        elif watch.study.ran_out_of_time:
            more = _("Go on, with {seconds} s for each plan", seconds=round(watch.study.longer_time))
            st.button(more, key=f"go on {topic}", type="primary", on_click=start_study, args=(request, True))
            note(_("Time ran out before every plan was proven, so these results may change."))
        if watch and watch.key != key:
            note(_("These results are for earlier settings."))
    return watch


def _show_progress(topic: str, watch: Watch[Any]) -> None:
    study, shown = watch.study, watch.latest
    redraw_at = monotonic() + (_REDRAW_SECONDS if shown else 0)
    left = study.seconds_left
    text = sentences(
        _("{share} done.", share=percent(round(study.progress, 2))),
        left is not None and _("About {seconds} s left.", seconds=max(1, round(left))),
    )
    st.button(_("Stop"), key=f"stop {topic}", on_click=_stop, args=(topic,))
    st.progress(study.progress, md(text))
    rerun_when(lambda: not study.is_running or (study.latest is not shown and monotonic() > redraw_at))
