"""What a round's question asks about: the two figures that its board plots, and which entries are the best by them."""

from typing import Literal

from ...case import Case
from ...service.rooms.room import Entry, Question, Round
from ..plan.counts import Counts
from ..plan.sentences import difference

Topic = Literal["goal", "wishes", "plants", "carbon"]

_WISHES = {"open_sites", "closed_sites"}
_PLANT_LIMITS = {"max_dismantling", "max_remanufacturing"}
_SHORTFALL = 1e-6


def topic_of(question: Question) -> Topic:
    """It follows from the levers, so that a facilitator's own question gets the right board too."""
    if question.goal:
        return "goal"
    if set(question.levers) <= _WISHES:
        return "wishes"
    return "plants" if set(question.levers) <= _WISHES | _PLANT_LIMITS else "carbon"


def meets_goal(question: Question, share: float) -> bool:
    return share > 0 and share >= question.goal - _SHORTFALL


def public_cost(entry: Entry) -> float:
    return (entry.figures.public_cost or 0.0) if entry.figures else 0.0


def used_by(entry: Entry) -> tuple[str, ...]:
    return (*entry.figures.sites, *entry.figures.recyclers) if entry.figures else ()


def from_start(one: Round, entry: Entry) -> tuple[float, float]:
    """Its extra cost and its extra carbon. Where the start's are not known, they are against no recycling."""
    (cost, carbon, _share), start = entry.point or (0.0, 0.0, 0.0), one.start_point or (0.0, 0.0, 0.0)
    return difference(cost, start[0]), difference(carbon, start[1])


def place_of(case: Case, one: Round, entry: Entry) -> tuple[float, float]:
    """The figure across the board, and the cost that runs down it."""
    cost, carbon = from_start(one, entry)
    match topic_of(one.question):
        case "goal":
            return 100 * (entry.point or (0.0, 0.0, 0.0))[2], public_cost(entry)
        case "wishes":
            scenario = one.scenario(entry.moves)
            return len(scenario.open_sites) + len(scenario.closed_sites), cost
        case "plants":
            return Counts.among(case, used_by(entry)).new_plants, cost
        case "carbon":
            return carbon, cost


def unbeaten(case: Case, one: Round) -> list[Entry]:
    """Those that collect enough, and that no other entry matches on the board and in its share, and betters in one.

    A question with a goal asks for the least public cost, and only that counts.
    """
    shares = {e.id: e.point[2] for e in one.entries if e.point and meets_goal(one.question, e.point[2])}
    reaching, topic = [entry for entry in one.entries if entry.id in shares], topic_of(one.question)
    if topic == "goal":
        least = min(map(public_cost, reaching), default=0.0)
        return [entry for entry in reaching if not difference(public_cost(entry), least)]
    points = {entry.id: (*place_of(case, one, entry), shares[entry.id]) for entry in reaching}
    ways = (1 if topic == "wishes" else -1, -1, 1)

    def beats(other: tuple[float, ...], ours: tuple[float, ...]) -> bool:
        gains = [way * difference(a, b) for way, a, b in zip(ways, other, ours, strict=True)]
        return min(gains) >= 0 and max(gains) > 0

    return [entry for entry in reaching if not any(beats(other, points[entry.id]) for other in points.values())]
