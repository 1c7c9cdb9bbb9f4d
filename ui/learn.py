"""One exercise at a time: a guess, then the answer with its picture."""

from functools import partial

import streamlit as st

from model import Case, Plan
from model.language.i18n import _, sentences
from model.report.learn.exercises import GUESSES, exercises_for, guess_verdict
from model.report.maps.contents import change_map
from model.report.plan.comparison import costs_chart
from model.report.sides import EXTRA
from ui.session.live import ask
from ui.session.visit import visit
from ui.widgets.draw import show_chart, show_map
from ui.widgets.mirror import show_choice
from ui.widgets.screen import grown
from ui.widgets.text import md, say

_CHOSEN = "chosen exercise"


def show_exercise(example: Case) -> None:
    """A link that sets an exercise's scenario opens on that exercise."""
    visitor, exercises = visit(), exercises_for(example)
    scenarios = [example.scenario(exercise.changes) for exercise in exercises]
    is_example = visitor.case == example
    applied = scenarios.index(visitor.scenario) if is_example and visitor.scenario in scenarios else None
    at = st.session_state.setdefault(_CHOSEN, applied or 0)
    labels = {number: f"{number + 1}. {exercise.question}" for number, exercise in enumerate(exercises)}
    choose = partial(st.session_state.__setitem__, _CHOSEN)
    show_choice("exercise", labels, at, choose, label=_("Exercise"), label_visibility="collapsed")
    exercise = exercises[at]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        guess = st.segmented_control(
            _("Guess first. After sales, the cost will be"),
            list(GUESSES),
            format_func=lambda sign: str(GUESSES[sign]),
            key=f"guess {at} {visitor.language}",
        )
        st.button(
            md(exercise.action),
            key=f"exercise {at}",
            type="primary",
            help=md(_("It sets a scenario of “{name}”, which you can then see on every page.", name=example.name)),
            on_click=visitor.show_example,
            args=(example, scenarios[at], scenarios),
        )
    if applied == at:
        plan, base = ask().plan, ask(example.scenario(exercise.against), "exercise").plan
        if plan and base:
            verdict = guess is not None and guess_verdict(guess, plan, base)
            _show_answer(example, sentences(verdict, exercise.answer(example, plan, base)), plan, base)


def _show_answer(case: Case, answer: str, plan: Plan, base: Plan) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        say(answer)
        show_chart(costs_chart(case, {_("Before"): base, _("After"): plan}, grown(170)), "exercise", str(EXTRA.title))
    with right:
        show_map(change_map(case, plan, base), "exercise map", 0.5, height=grown(300))
