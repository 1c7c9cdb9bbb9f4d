"""An import that a visitor is still adjusting. It knows no widgets, and touches no case."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..files.editing.cost_books import book_of
from ..files.editing.costing import BOTH
from ..files.importing import (
    AUTO,
    ImportOptions,
    ImportResult,
    OpenQuestion,
    PublishedTable,
    Split,
    import_table,
    read_published,
)
from ..language.errors import InputError, Problem, unforeseen
from ..language.units import rounded
from ..money import PRICES_CURRENCY, is_yuan, same_currency

_MOST_VALUES = 5_000  # offered to filter by
_OF_A_NEW_CASE = ("currency", "rate", "costs", "process", "name", "recyclers", "vintages")
_START = ImportOptions(
    costs=AUTO, earlier=AUTO, process=BOTH, recyclers=AUTO, vintages=True, warns_of_idle_additions=False
)


@dataclass
class ImportDraft:
    """After `refresh`, it has a `result`, a `question` or `problems`."""

    file: str
    content: bytes = field(repr=False)
    sheet: str | None = None
    options: ImportOptions = _START
    table: PublishedTable | None = None
    result: ImportResult | None = None
    question: OpenQuestion | None = None
    problems: Sequence[Problem] = ()
    sheets: Sequence[str] = ()
    is_stale: bool = True
    _last_result: ImportResult | None = None  # says what was taken for what while a question is open
    _values: dict[str, list[str]] = field(default_factory=dict)
    _split_order: dict[str, None] = field(default_factory=dict)

    @property
    def needs_rate(self) -> bool:
        """Whether the visitor has typed another currency than the book's, and not yet its rate."""
        return self.options.currency is not None and self.options.rate is None and not self.options.add_to

    @property
    def has_choices(self) -> bool:
        return self.options != self._about_the_case()

    def _about_the_case(self) -> ImportOptions:
        return replace(_START, **{key: getattr(self.options, key) for key in (*_OF_A_NEW_CASE, "earlier", "add_to")})

    @property
    def shape(self) -> str | None:
        return self.result.shape if self.result else None

    @property
    def columns(self) -> dict[str, str]:
        return {**(self._last_result.columns if self._last_result else {}), **self.options.columns}

    @property
    def splits(self) -> list[Split]:
        """In the order in which they first came, so that a column stays in its place when it is ticked."""
        found = {split.column: split for split in self.result.splits} if self.result else {}
        return [found[heading] for heading in self._split_order if heading in found]

    @property
    def filters(self) -> list[str]:
        """The headings filtered by, but for those whose values are ticked."""
        return [heading for heading in self.options.where if heading not in {split.column for split in self.splits}]

    @property
    def has_undated_plants(self) -> bool:
        if not (self.table and self.result and self.result.shape == "plants"):
            return False
        year = self.result.columns.get("year")
        return year not in self.table.headings or "" in self.table.cells(year or "")

    def taken(self, option: str) -> Any:
        """What the visitor said of `unit` or `figures`, or else what the table did."""
        return getattr(self.options, option) or getattr(self.result, option, None)

    def values(self, heading: str) -> list[str]:
        if self.table and heading not in self._values:
            self._values[heading] = self.table.distinct(heading, _MOST_VALUES)
        return list(dict.fromkeys([*self._values.get(heading, ()), *self.options.where.get(heading, ())]))

    def refresh(self) -> None:
        """The file is read once for each sheet, and imported once for each change."""
        if not self.is_stale:
            return
        self.result, self.question, self.problems = None, None, ()
        try:
            self.table = self.table or read_published(self.file, self.content, self.sheet)
            self.sheets = self.table.sheets
            options = replace(self.options, currency=None) if self.needs_rate else self.options
            if options.add_to:  # the page then hides these choices, and keeps them in case the visitor goes back
                hidden: dict[str, Any] = dict.fromkeys((*_OF_A_NEW_CASE, "zones"))
                options = replace(options, **hidden)
            self.result = self._last_result = import_table(self.table, options)
            self._split_order |= dict.fromkeys(split.column for split in self.result.splits)
        except OpenQuestion as question:
            self.question = question
        except InputError as error:
            self.problems = error.problems
        except Exception:
            logging.getLogger("pvloop").exception("An import failed")
            self.problems = [unforeseen([self.file])]
        self.is_stale = False

    def change(self, **changes: Any) -> None:
        self.options, self.is_stale = replace(self.options, **changes), True

    def take_column(self, role: str, heading: str | None) -> None:
        """None leaves it to the table again. A unit given for one column of figures does not hold for the next."""
        if role == "capacity":
            self.change(unit=None, figures=None, more_capacity=(), accept_total=False)
        columns = {**self.options.columns, role: heading}
        self.change(columns={role: taken for role, taken in columns.items() if taken is not None})

    def keep_rows(self, heading: str, values: Sequence[str]) -> None:
        where = {**self.options.where, heading: tuple(values)}
        self.change(where={heading: kept for heading, kept in where.items() if kept})

    def tick(self, split: Split, value: str, is_counted: bool) -> None:
        ticks = {one.value: one.counted for one in split.values} | {value: is_counted}
        unseen = [kept for kept in self.options.where.get(split.column, ()) if kept not in ticks]
        self.keep_rows(split.column, [*(one for one, is_ticked in ticks.items() if is_ticked), *unseen])

    def add_columns(self, headings: Sequence[str]) -> None:
        """These are the columns of capacity, to be added up."""
        first, *more = headings
        self.change(columns={**self.options.columns, "capacity": first}, more_capacity=tuple(more))

    def set_currency(self, currency: str) -> None:
        book = self.result and book_of(self.result.case)
        is_books = not (currency := currency.strip()) or same_currency(
            currency, book.currency if book else PRICES_CURRENCY
        )
        self.change(currency=None if is_books else currency, rate=1.0 if not is_books and is_yuan(currency) else None)

    @property
    def books_money(self) -> tuple[str, float]:
        """The currency that the case has unless another is typed, and the CNY that one unit of it is worth."""
        book = self._last_result and book_of(self._last_result.case)
        return (book.currency, book.exchange_rate) if book else (PRICES_CURRENCY, 1.0)

    @property
    def worth(self) -> float | None:
        """What one unit of the typed currency is worth in that one."""
        return self.options.rate and rounded(self.options.rate / self.books_money[1], 10)

    def set_worth(self, worth: float | None) -> None:
        self.change(rate=worth and rounded(worth * self.books_money[1], 12))

    def open_sheet(self, sheet: str | None) -> None:
        self.start_again()
        self.sheet, self.table, self._values = sheet, None, {}

    def answer(self, question: OpenQuestion, value: Any) -> None:
        if question.option == "sheet":
            self.open_sheet(value)
        else:
            self.options, self.is_stale = self.options.answered(question, value), True

    def start_again(self) -> None:
        """Forgets all that was said about the table. What was said about the case to make stays."""
        self.options = self._about_the_case()
        self._last_result, self._split_order, self.is_stale = None, {}, True

    def put_away(self) -> "ImportDraft":
        """The file and the choices, without the rows, which take many times the memory."""
        return ImportDraft(self.file, self.content, self.sheet, self.options)
