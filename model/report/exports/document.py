"""A report is described once, as sections. Here it becomes a brief to print, a workbook, or text for a terminal."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

import pandas as pd
from plotly.offline import get_plotlyjs

from ...case import Case
from ...files.formats.spreadsheets import Book
from ...language.i18n import _, current_language
from ..figures import Figure
from ..plan.sentences import Headline
from ..plan.tables import as_words, sources_table, table_text
from .drawings import PAGE_WIDTH, chart_html, templates

Medium = Literal["brief", "workbook", "text"]
FILES: tuple[Medium, ...] = ("brief", "workbook")


@dataclass(frozen=True)
class Section:
    """Its parts are shown in this order. Drawings and tables are made only when they are needed."""

    title: str
    finding: str = ""
    paragraphs: Sequence[object] = ()
    headlines: Sequence[Headline] = ()
    drawing: Callable[[], Figure | str] | None = None  # a chart, or HTML. All else is escaped
    table: Callable[[], pd.DataFrame] | None = None
    notes: Sequence[object] = ()
    media: Collection[Medium] = ("brief", "workbook", "text")
    sheet: str = ""  # in a workbook, its table's own. Its words, and any other table, go on the first sheet
    layout: Literal["whole", "flowing", "appendix"] = "whole"  # on one page, across pages, or from a new page


@dataclass(frozen=True)
class Document:
    case: Case
    sections: Sequence[Section]
    sources: Sequence[tuple[str, str]]
    record: Sequence[tuple[str, str]]  # what it takes to get the result again
    dateline: str = ""

    def _sections(self, medium: Medium) -> Iterator[Section]:
        return (section for section in self.sections if medium in section.media)

    def brief(self) -> bytes:
        """One HTML file that prints on A4."""
        page = templates.get_template("brief.html.jinja").render(
            language=current_language(),
            width=PAGE_WIDTH,
            title=_("Recycling solar modules: {region}", region=self.case.name),
            dateline=[_("Written on {date}.", date=date.today().isoformat()), self.dateline],
            sections=list(self._sections("brief")),
            words=as_words,
            drawn=lambda drawing: drawing if isinstance(drawing, str) else chart_html(drawing),
            notes_title=_("Assumptions and sources"),
            notes=self.sources,
            record=self.record,
            plotly=get_plotlyjs(),
        )
        return page.encode()

    def workbook(self) -> bytes:
        book, sheets = Book(), dict[str, pd.DataFrame]()
        rows: list[Sequence[object]] = [(self.case.name,), (_("Date"), date.today().isoformat()), ("", self.dateline)]
        for section in self._sections("workbook"):
            said = (section.finding, *section.paragraphs)
            own: list[Sequence[object]] = [("", text) for text in said if text]
            own += [(one.label, one.amount.value, one.amount.unit) for one in section.headlines]
            if section.table and section.sheet:
                sheets[section.sheet] = section.table()
            elif section.table:
                own += _rows(section.table())
            own += [("", note) for note in section.notes if note]
            rows += [(), (section.title,), *own] if own else []
        book.add_prose(_("Summary"), [*rows, (), *self.record], (32, 80, 16, 32))
        for name, table in sheets.items():
            book.add_table(name, table, rounded=True)
        book.add_prose(_("Sources"), [*self.sources, (), *_rows(sources_table(self.case))], (24, 100, 10))
        return book.to_bytes()

    def text(self) -> str:
        paragraphs = [f"{self.case.name}\n{self.dateline}".strip()]
        for section in self._sections("text"):
            lines = [section.finding, *section.paragraphs]
            lines += [f"{one.label!s:<32}{one.amount}" for one in section.headlines]
            lines += [section.table and table_text(section.table()).lstrip("\n"), *section.notes]
            if any(lines):
                paragraphs.append("\n".join(map(str, filter(None, [section.title, *lines]))))
        return "\n\n".join(paragraphs)


def _rows(table: pd.DataFrame) -> list[Sequence[object]]:
    return [tuple(table.columns), *table.itertuples(index=False)]
