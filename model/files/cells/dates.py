"""Years, quarters, months and dates, in headings and in cells."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any, NamedTuple

from ..formats.sheet import Formatting, cell_text
from .words import without_footnote

EARLIEST_YEAR, LATEST_YEAR = 1951, 2100
_FIRST_PLANTS = 1975  # an earlier date in a cell, such as 1970-01-01, stands for none

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = re.compile(
    r"\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\b", re.I
)
_YEAR = r"(?<![\d.,])(?P<year>(?:19|20)\d\d)"
_FORMS = tuple(
    re.compile(form)
    for form in (
        r"(?<!\d)(?:19|20)\d\d ?[-–~至] ?(?P<year>(?:19|20)\d\d)(?!\d)年?",  # a span counts for its end
        r"(?<!\d)(?P<day>\d\d?)[-/.](?P<month>\d\d?)[-/.](?P<year>(?:19|20)\d\d)(?!\d)(?:[ T][\d:.]+)?",
        r"(?<!\d)(?P<month>\d\d?)[-/.](?P<year>(?:19|20)\d\d)(?!\d)",
        _YEAR + r"(?:[-/.]|年)(?P<month>0?[1-9]|1[0-2])(?:[-/.月]\d\d?日?|月[底末]?)(?:[ T][\d:.+Z]+)?(?!\d)",
        _YEAR + r"[-/M]?(?P<month>0[1-9]|1[0-2])(?:[0-3]\d)?(?![\d.,])",
        _YEAR + r"(?:[-/]\d\d|\.\d+)?(?!\d)(?:年[底末度]?)?",
    )
)
_QUARTER = re.compile(r"(?<![a-z])q([1-4])|(?<!\d)([1-4])q|[第前]?([一二三四]|(?<!\d)[1-4])季度", re.I)
_HALF = re.compile(r"(?<![a-z])h1|上半年", re.I)
_THREE_PAIRS = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d\d?)(?: [\d:]+)?")
_SHORT_DATE = re.compile(r"(?:\d\d?[-/. ])?(?:\d\d?[/.]|[A-Za-z]{3}[- ])(\d\d)")
_SERIAL_DAYS = range(30_000, 60_000)  # a spreadsheet's dates from 1982 to 2064, when they have lost their format


class Period(NamedTuple):
    year: int
    month: int = 12  # its last

    @property
    def number(self) -> int:
        """202403: it sorts, and fits in a table."""
        return 100 * self.year + self.month


def split_period(text: str) -> tuple[Period, str] | None:
    """The one period that a text names, and the rest of the text."""
    text = unicodedata.normalize("NFKC", without_footnote(text[:200])).replace("_", " ")
    found = next(filter(None, (form.search(text) for form in _FORMS)), None)
    if not found or not EARLIEST_YEAR <= int(found["year"]) <= LATEST_YEAR:
        return None
    parts = found.groupdict()
    month = int(parts.get("month") or 12)
    month = int(parts.get("day") or 12) if month > 12 else month  # 12/31/2020
    rest = f"{text[: found.start()]} {text[found.end() :]}"
    if named := _QUARTER.search(rest):
        digit = next(filter(None, named.groups()))
        month = 3 * ("一二三四".find(digit) + 1 or int(digit))
    elif named := _MONTH_NAME.search(rest):
        month = _MONTHS.index(named[1].lower()) + 1
    elif named := _HALF.search(rest):
        month = 6
    rest = rest.replace(named[0], " ") if named else rest
    return Period(int(found["year"]), min(month, 12)), " ".join(rest.split()).strip(" -–,:")


def heading_period(text: str) -> tuple[Period, str] | None:
    """As `split_period`, but a figure such as 2016.4 is no year."""
    return None if re.fullmatch(r"\d+[.,]\d+", text) else split_period(text)


def last_month(cell: Any, is_quarter: bool) -> int | None:
    """From a column of quarters or months that stands beside the year's."""
    text = cell_text(cell)
    if number := re.fullmatch(r"(\d\d?)月?", text):
        return min(12, int(number[1]) * (3 if is_quarter else 1))
    found = split_period(f"2000 {text}")
    return found[0].month if found else None


def read_period(cell: Any, day_zero: date = Formatting.day_zero, year_first: bool = False) -> Period | None:
    """The period in a cell. A bare count of days starts at `day_zero`, and `year_first` says how 15-06-30 is read."""
    period = _period(cell, day_zero, year_first)
    return period if period and _FIRST_PLANTS <= period.year <= LATEST_YEAR else None


def _period(cell: Any, day_zero: date, year_first: bool) -> Period | None:
    if isinstance(cell, date):
        return Period(cell.year, cell.month)
    text = cell_text(cell)
    if re.fullmatch(r"\d{5}(?:\.\d+)?", text):
        day = day_zero + timedelta(int(text[:5]))
        return Period(day.year, day.month) if int(text[:5]) in _SERIAL_DAYS else None
    if pairs := _THREE_PAIRS.fullmatch(text):
        year, middle, other = (int(pairs[at]) for at in ((1, 3, 4) if year_first else (4, 3, 1)))
        is_date = 1 <= min(middle, other) <= 12 and max(middle, other) <= 31 and not (year_first and middle > 12)
        return Period(_full_year(year), middle if middle <= 12 else other) if is_date else None
    if short := _SHORT_DATE.fullmatch(text):
        return None if re.fullmatch(r"\d+\.\d+", text) else Period(_full_year(int(short[1])))
    found = split_period(text)
    return found[0] if found else None


def _full_year(two_digits: int) -> int:
    return two_digits + (1900 if two_digits > 68 else 2000)


def two_way_dates(cells: Iterable[Any]) -> list[str]:
    """The dates such as 14-03-11, whose year may be at either end."""
    return [cell for cell in cells if isinstance(cell, str) and _THREE_PAIRS.fullmatch(cell.strip())]


def this_month() -> Period:
    return Period(date.today().year, date.today().month)
