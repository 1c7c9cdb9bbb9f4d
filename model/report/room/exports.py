"""A room's record: the questions, the entries, the votes and the choice."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from ...files.formats.spreadsheets import Book
from ...language.i18n import _, sentences
from ...service.rooms.room import Room, Round
from ...version import __version__
from ..exports.brief import PAGE_WIDTH, Section, chart_html, page_of
from ..exports.downloads import encoded, origin
from ..plan.balance import BALANCE_NOTE
from ..plan.provenance import caveat, export_notes
from ..plan.tables import settings_table
from ..plan.terminal import table_text
from . import figures
from . import sentences as said


def _title(one: Round) -> str:
    return _("Round {number}: {question}", number=one.number, question=said.question_text(one.question))


def _as_recorded(room: Room) -> list[Round]:
    return [replace(one, is_hidden=False) for one in room.rounds]


def _findings(room: Room, one: Round) -> list[str]:
    case = room.case
    chosen = one.choice and sentences(said.moves_text(case, one, one.choice), "→", said.entry_line(case, one.choice))
    found = [said.round_finding(case, one), chosen, *said.agreement(case, one), said.start_note(case, one.question)]
    return [text for text in found if text]


def room_text(room: Room) -> str:
    lines = [str(room.case.name)]
    for one in _as_recorded(room):
        table = [table_text(figures.entries_table(room.case, one))] if one.entries else []
        lines += ["", _title(one), *_findings(room, one), *table]
    return "\n".join([*lines, "", caveat(room.case)])


def _brief(room: Room) -> bytes:
    case, sections = room.case, []
    for one in _as_recorded(room):
        finding, *paragraphs = _findings(room, one)
        chart = [chart_html(figures.board_chart(case, one, PAGE_WIDTH, 340, 12))] if figures.marks(one) else []
        tables = [figures.entries_table(case, one)] if one.entries else []
        notes = [said.star_note(one.question)]
        sections.append(Section(_title(one), finding, paragraphs, (), chart, tables, notes, "flowing"))
    dateline = sentences(
        _("A workshop's record, of {date}.", date=date.today().isoformat()), caveat(case), BALANCE_NOTE
    )
    record = [(_("Case"), f"{case.name} [{case.fingerprint}]"), (_("Version"), f"pvloop {__version__}")]
    return page_of(case, dateline, sections, export_notes(case), record)


def _workbook(room: Room) -> bytes:
    case, book = room.case, Book()
    rows: list[tuple[object, ...]] = [(case.name,), (_("Please note"), sentences(caveat(case), BALANCE_NOTE))]
    for one in _as_recorded(room):
        rows += [(), (_title(one),), *(("", text) for text in (*_findings(room, one), said.star_note(one.question)))]
    book.add_prose(_("Summary"), rows, (40, 100))
    for one in _as_recorded(room):
        book.add_table(_("Round {number}", number=one.number), figures.entries_table(case, one), rounded=True)
        book.add_table(_("Start {number}", number=one.number), settings_table(case, one.question.start))
    book.add_prose(_("Sources"), export_notes(case), (24, 100))
    return book.to_bytes()


WRITERS: dict[str, Callable[[Room], bytes]] = {
    ".html": _brief,
    ".xlsx": _workbook,
    ".json": lambda room: encoded(room.to_dict() | origin(room.case)),
}
