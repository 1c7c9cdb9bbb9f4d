"""Years, quarters, months and dates, in headings and in cells."""

import re
import unicodedata
from datetime import date, timedelta
from typing import Any, NamedTuple

from ..sheets.sheet import cell_text
from .options import FIRST_YEAR, LAST_YEAR
from .vocabulary import without_footnote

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
    if not found or not FIRST_YEAR <= int(found["year"]) <= LAST_YEAR:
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


def read_period(cell: Any) -> Period | None:
    if isinstance(cell, date):
        return Period(cell.year, cell.month) if FIRST_YEAR <= cell.year <= LAST_YEAR else None
    text = cell_text(cell)
    if re.fullmatch(r"\d{5}(?:\.\d+)?", text):
        days = int(text[:5])
        return read_period(date(1899, 12, 30) + timedelta(days)) if days in _SERIAL_DAYS else None
    if short := _SHORT_DATE.fullmatch(text):
        is_date = not re.fullmatch(r"\d+\.\d+", text)
        return Period(int(short[1]) + (1900 if int(short[1]) > 68 else 2000)) if is_date else None
    found = split_period(text)
    return found[0] if found else None
