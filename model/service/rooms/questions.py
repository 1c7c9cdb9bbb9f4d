"""The questions that come with a room, and the levers that it can offer."""

from dataclasses import dataclass

from ...formulation.forecast import FORECAST_LEVERS
from ...language.errors import InputError
from ...language.i18n import Text
from ...scenario import INSTRUMENTS, LEVERS, Scenario
from ..names import one_line
from ..store import limits
from .room import Question

OFFERED_LEVERS = tuple(
    dict.fromkeys(
        key for key in (*INSTRUMENTS, *LEVERS) if LEVERS[key].is_for_one_year and key not in (*FORECAST_LEVERS, "plan")
    )
)


@dataclass(frozen=True)
class ReadyQuestion:
    text: Text
    levers: tuple[str, ...]
    goal: float = 0.0


READY_QUESTIONS = (
    ReadyQuestion(
        Text("Cut the most carbon for the least cost"), ("carbon_price", "max_collection", "max_remanufacturing")
    ),
    ReadyQuestion(Text("Collect 80% at the least public cost"), INSTRUMENTS[:3], 0.8),
    ReadyQuestion(Text("Which places should host a site, and what does that cost?"), ("open_sites", "closed_sites")),
    ReadyQuestion(
        Text("How many new plants do we need, and where?"), ("max_remanufacturing", "open_sites", "closed_sites")
    ),
)


def new_question(text: Text | str, start: Scenario, levers: tuple[str, ...], goal: float = 0.0) -> Question:
    """Raises InputError. With an instrument among the levers, collection is chosen, or it would change nothing."""
    words = text.template if isinstance(text, Text) else one_line(text)
    if not 0 < len(words) <= limits.LONGEST_QUESTION:
        raise InputError(Text("Type a question of up to {most} characters.", most=limits.LONGEST_QUESTION))
    if not 0 < len(levers) <= limits.MOST_LEVERS or not set(levers) <= set(OFFERED_LEVERS):
        raise InputError(Text("Pick from 1 to {most} levers for people to move.", most=limits.MOST_LEVERS))
    if set(levers) & set(INSTRUMENTS):
        start = start.changed({"collection": "chosen"})
    return Question(words, start, levers, goal, isinstance(text, Text))
