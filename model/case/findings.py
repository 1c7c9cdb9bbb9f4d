"""Everything wrong or doubtful in a case, gathered so that it can be told at once."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ..language.errors import Problem
from ..language.i18n import Text

_MOST_PROBLEMS = 1000


@dataclass
class Findings:
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    @property
    def is_full(self) -> bool:
        return len(self.problems) >= _MOST_PROBLEMS

    def refuse(self, message: Text, table: str = "", row: Any = None, id: str = "") -> None:
        if not self.is_full:
            self.problems.append(Problem(message, table, None if row is None else int(row), id))

    def warn(self, message: Text, table: str = "", row: Any = None, id: str = "") -> None:
        if len(self.warnings) < _MOST_PROBLEMS:
            self.warnings.append(Problem(message, table, None if row is None else int(row), id))


def rows_of(table: pd.DataFrame, *columns: str) -> Iterator[tuple[Any, ...]]:
    """Each row's number, which a finding names, and then these cells."""
    return zip(table.index, *(table[column] for column in columns), strict=True)
