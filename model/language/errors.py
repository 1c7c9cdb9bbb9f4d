"""Bad input, described so that its owner can mend it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from .i18n import Text, _


@dataclass(frozen=True)
class Problem:
    """One fault, with its place. The message carries the remedy."""

    message: Text
    table: str = ""
    row: int | None = None
    id: str = ""

    def __str__(self) -> str:
        place = self.table
        if self.row is not None:
            place = _("{table}, row {row}", table=place, row=self.row)
        if self.id:
            place = f"{place} ({self.id})"
        return f"{place}: {self.message}" if place else str(self.message)

    def to_dict(self) -> dict[str, object]:
        return {"table": self.table, "row": self.row, "id": self.id, "message": str(self.message)}


class InputError(ValueError):
    """Every problem found in a case, a scenario or a request."""

    def __init__(self, *problems: Problem | Text) -> None:
        super().__init__(*problems)
        self.problems = tuple(p if isinstance(p, Problem) else Problem(p) for p in problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


def unforeseen(files: Iterable[str]) -> Problem:
    message = Text("It could not be read, for a reason that pvloop did not foresee. Copy its data into the template.")
    return Problem(message, ", ".join(files))


def suggestion(word: str, known: Iterable[str], otherwise: Text) -> Text:
    """Offer the nearest known word, or else the given remedy."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    nearest = get_close_matches(word.lower()[:80], by_lower_case, n=1)
    return Text("Did you mean {word}?", word=by_lower_case[nearest[0]]) if nearest else otherwise
