"""How long a solve may go on."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from time import monotonic

from ..language.errors import InputError
from ..language.i18n import Text

DEFAULT_TIME_LIMIT = 60.0
_GRACE_SECONDS = 0.25


class OutOfTimeError(Exception):
    """A question that needs a yes or a no was still open at the deadline."""


def _never() -> bool:
    return False


@dataclass(frozen=True)
class Budget:
    deadline: float
    is_cancelled: Callable[[], bool] = _never

    @classmethod
    def of(cls, seconds: float, is_cancelled: Callable[[], bool] = _never) -> "Budget":
        return cls(monotonic() + seconds, is_cancelled)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - monotonic())

    @property
    def is_spent(self) -> bool:
        return monotonic() >= self.deadline or self.is_cancelled()

    def with_grace(self) -> "Budget":
        """For the little that must be tried even when the time is up."""
        return Budget.of(max(self.seconds_left, _GRACE_SECONDS), self.is_cancelled)

    def at_most(self, seconds: float) -> "Budget":
        return Budget.of(min(seconds, self.seconds_left), self.is_cancelled)

    def part(self, share: float) -> "Budget":
        return Budget.of(share * self.seconds_left, self.is_cancelled)


def check_time_limit(seconds: float) -> None:
    if not isinstance(seconds, Real) or not seconds >= 0:
        raise InputError(Text("The time limit cannot be {value}. Use 0 seconds or more.", value=seconds))
