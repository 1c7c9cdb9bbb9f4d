"""What a user can say about a published table, and the question put when the table leaves it open."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...case import Case, limits
from ...language.errors import InputError
from ...language.i18n import Listed, Text
from ...money import PRICES_CURRENCY
from ..cells.dates import EARLIEST_YEAR, LATEST_YEAR
from ..editing.costing import PROCESS_CHOICES
from ..editing.currency import checked_rate

ROLES = {
    "place": Text("Place name"),
    "lat": Text("Latitude of the place"),
    "lon": Text("Longitude of the place"),
    "capacity": Text("Capacity or scrap"),
    "year": Text("Year or date"),
}
UNITS = ("kW", "MW", "GW", "万千瓦", "t")
FIGURES = {
    "cumulative": Text("All capacity installed so far"),
    "added": Text("Capacity added in the period"),
    "scrap": Text("One year's scrap"),
}
DATE_ORDERS = {"year-last": Text("The year comes last"), "year-first": Text("The year comes first")}
WORLD = "world"  # for a country: the places are countries themselves
AUTO = "auto"  # for costs: the book of the table's country. For earlier: BY_COUNTRY, if the table starts late
BY_COUNTRY = "country"
DEFAULT_ZONES = 50


@dataclass(frozen=True)
class ImportOptions:
    """The flags of `pvloop import`. What is left out is worked out from the table."""

    columns: Mapping[str, str] = field(default_factory=dict)  # a heading for a role; "" for no column
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)  # keep rows with any of these under the heading
    unit: str | None = None
    figures: str | None = None
    built: int | None = None
    zones: int | None = None
    country: str | None = None
    currency: str | None = None
    rate: float | None = None  # CNY for one of the currency
    dates: str | None = None
    costs: str | None = None  # AUTO, a book's name, or the path of one
    process: str | None = None
    name: str | None = None
    more_capacity: Sequence[str] = ()  # headings whose figures are added to those of the capacity's column
    accept_total: bool = False  # though it is more than the country had
    earlier: str | None = None  # how to date what stood before the first year: BY_COUNTRY or AUTO
    add_to: Case | None = None  # whose zones take the capacity, in place of a new case's
    recyclers: str | None = None  # AUTO, or the path of a table
    vintages: bool = False
    warns_of_idle_additions: bool = True  # not on a page, which starts with them on

    def answered(self, question: "OpenQuestion", choice: Any) -> "ImportOptions":
        """For "where", the choice is a list of values."""
        if question.option in ("columns", "where"):
            choice = {**getattr(self, question.option), question.key: choice}
        return replace(self, **{question.option: choice})

    def check(self) -> None:
        named: list[tuple[str, str | None, Iterable[str]]] = [("--column", role, ROLES) for role in self.columns]
        named += [("--figures", self.figures, FIGURES), ("--dates", self.dates, DATE_ORDERS)]
        named += [("--process", self.process, PROCESS_CHOICES), ("--earlier", self.earlier, (BY_COUNTRY, AUTO))]
        for flag, value, choices in named:
            if value is not None and value not in choices:
                raise not_a_choice(flag, value, choices)
        ranges = (("--built", self.built, EARLIEST_YEAR, LATEST_YEAR), ("--zones", self.zones, 1, limits.MOST_ZONES))
        for flag, number, least, most in ranges:
            if number is not None and number not in range(least, most + 1):
                message = Text("{flag} takes a whole number from {least} to {most}.", flag=flag, least=least, most=most)
                raise InputError(message)
        if not (self.costs or self.add_to):  # a book or a case has a rate of its own
            checked_rate(self.currency or PRICES_CURRENCY, self.rate)


def which_rows(question: Text, heading: str, values: Iterable[str], *hints: Text) -> "OpenQuestion":
    return OpenQuestion(question, "where", values, heading, (Text("Repeat --where to keep several."), *hints))


def too_many_zones() -> "OpenQuestion":
    question = Text("There are too many places for a zone each. Into how many should they be gathered?")
    return OpenQuestion(question, "zones")


def not_a_choice(flag: str, value: object, choices: Iterable[str]) -> InputError:
    message = Text("{flag} cannot be “{value}”. Use {choices}.", flag=flag, value=value, choices=Listed(choices))
    return InputError(message)


def not_used(flag: str, why: Text) -> Text:
    return Text("{flag} was not used. {why}", flag=flag, why=why)


class OpenQuestion(InputError):
    """The table can be read in more than one way.

    `option` is the field of ImportOptions that settles it, or "sheet". `key` is the role for "columns" and the heading
    for "where". `question` names no flag, so that a page can show it. With no `choices`, the answer is typed.
    `hints` name other flags that may be the answer. `totals` says what the table comes to under each choice.
    """

    def __init__(
        self,
        question: Text,
        option: str,
        choices: Iterable[str] = (),
        key: str = "",
        hints: tuple[Text, ...] = (),
        totals: Mapping[str, Text] | None = None,
    ) -> None:
        self.question, self.option, self.choices, self.key, self.hints = question, option, tuple(choices), key, hints
        self.totals = dict(totals or {})
        flag = f"--{'column' if option == 'columns' else option}" + (f" {key}=…" if key else "")
        if self.choices:
            is_plain = all(choice and not {*choice} & {*",，、"} for choice in self.choices)
            listed = Listed((self.with_total(c, c if is_plain else f"“{c}”") for c in self.choices), 30)
            message = Text("{question} Answer with {flag}: {choices}.", question=question, flag=flag, choices=listed)
        else:
            message = Text("{question} Answer with {flag}.", question=question, flag=flag)
        super().__init__(message, *hints)

    @property
    def may_be_accepted(self) -> bool:
        """Whether `accept_total` settles it too."""
        return any("--accept-total" in hint.template for hint in self.hints)

    def with_total(self, choice: str, label: object) -> object:
        total = self.totals.get(choice)
        return Text("{choice} ({total})", choice=label, total=total) if total else label

    def __reduce__(self) -> tuple[type["OpenQuestion"], tuple[object, ...]]:
        return OpenQuestion, (self.question, self.option, self.choices, self.key, self.hints, self.totals)
