"""What a room holds, as plain data."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal

from ...case import Case
from ...formulation.plan import Plan, Result, settings_used
from ...language.i18n import _
from ...scenario import Scenario

Stage = Literal["sending", "voting", "ended"]


@dataclass(frozen=True)
class Figures:
    """What the server worked out for an entry. With no plan, it has only a status."""

    status: str
    extra_cost: float | None = None
    public_cost: float | None = None
    carbon_t: float | None = None  # net, or of haulage alone if the case has no materials
    collected_share: float | None = None
    gap: float | None = None
    sites: tuple[str, ...] = ()
    recyclers: tuple[str, ...] = ()  # those in use
    start: tuple[float, float, float] | None = None  # the round's starting `point`. Earlier releases kept none

    @classmethod
    def of(cls, result: Result, start: Result | None = None) -> "Figures":
        if not isinstance(result, Plan):
            return cls(result.status)
        balance = result.balance
        carbon = result.emissions_t if balance.net_emissions_t is None else balance.net_emissions_t
        money = (balance.extra_cost, balance.public_cost)
        used, began = (result.sites, result.recyclers), cls.of(start).point if start else None
        return cls(result.status, *money, carbon, balance.collected_share, result.gap, *used, began)

    @property
    def point(self) -> tuple[float, float, float] | None:
        """Cost, carbon and the share collected."""
        if self.extra_cost is None or self.carbon_t is None or self.collected_share is None:
            return None
        return self.extra_cost, self.carbon_t, self.collected_share


@dataclass(frozen=True)
class Entry:
    id: str  # new whenever its levers change, so that no vote passes to a plan that its voter has not seen
    name: str  # empty once it has been removed
    moves: Mapping[str, Any]  # from the round's start
    figures: Figures | None  # None until they are worked out
    votes: int = 0
    place: int = 0  # in the order of sending

    @property
    def label(self) -> str:
        return self.name or _("Unnamed entry {number}", number=self.place)

    @property
    def point(self) -> tuple[float, float, float] | None:
        return self.figures.point if self.figures else None


@dataclass(frozen=True)
class Question:
    text: str  # the facilitator's words, or a ready question's in English
    start: Scenario
    levers: tuple[str, ...]
    goal: float = 0.0  # the share that an entry must collect
    is_ready_made: bool = False


@dataclass(frozen=True)
class Round:
    number: int
    question: Question
    stage: Stage
    is_hidden: bool
    entries: tuple[Entry, ...]
    choice: Entry | None  # the one that everyone was sent to
    turn: int  # rises whenever everyone's levers are set

    def scenario(self, moves: Mapping[str, Any]) -> Scenario:
        return self.question.start.changed(moves)

    @property
    def start_point(self) -> tuple[float, float, float] | None:
        """The figures of the starting scenario, if they are known. The earliest serve every entry."""
        known = (entry.figures.start if entry.moves else entry.point for entry in self.entries if entry.figures)
        return next(filter(None, known), None)

    @property
    def has_finished_vote(self) -> bool:
        """Then its votes stay as they are."""
        return self.stage == "ended" and any(entry.votes for entry in self.entries)

    @property
    def most_voted(self) -> list[Entry]:
        most = max((entry.votes for entry in self.entries), default=0)
        return [entry for entry in self.entries if entry.votes == most > 0]


@dataclass(frozen=True)
class Room:
    code: str
    case: Case
    is_closed: bool
    rounds: tuple[Round, ...]

    @property
    def round(self) -> Round:
        return self.rounds[-1]

    def to_dict(self) -> dict[str, Any]:
        return {"code": self.code, "closed": self.is_closed, "rounds": [_round_record(one) for one in self.rounds]}


@dataclass(frozen=True)
class Seat:
    """One participant's screen, as they left it."""

    name: str = ""
    zone: str | None = None
    moves: Mapping[str, Any] | None = None  # None until they have moved a lever in this turn
    entry: str | None = None  # the id of what they sent in this round
    vote: str | None = None  # and of what they voted for


def _round_record(one: Round) -> dict[str, Any]:
    question = one.question
    entries = [
        {"name": entry.label, "settings": dict(entry.moves), "votes": entry.votes}
        | asdict(entry.figures or Figures("pending"))
        for entry in one.entries
    ]
    return {
        "question": question.text,
        "goal": question.goal,
        "levers": list(question.levers),
        "settings": settings_used(question.start),
        "entries": entries,
        "choice": one.choice and one.choice.label,
    }
