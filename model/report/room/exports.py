"""A room's record: the questions, the entries, the votes and the choice."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from ...language.i18n import _, sentences
from ...service.rooms.room import Room, Round
from ...version import __version__
from ..exports.document import Document, Section
from ..exports.downloads import origin, writers
from ..exports.drawings import PAGE_WIDTH
from ..plan.balance import BALANCE_NOTE
from ..plan.provenance import caveat, export_notes
from ..plan.tables import settings_table
from . import figures
from . import sentences as said


def _round(room: Room, one: Round) -> Iterator[Section]:
    case, number = room.case, one.number
    chosen = one.choice and sentences(
        _("The chosen entry has these settings: {settings}.", settings=said.moves_text(case, one, one.choice)),
        said.entry_line(case, one, one.choice),
    )
    yield Section(
        _("Round {number}: {question}", number=number, question=said.question_text(one.question)),
        said.round_finding(case, one),
        [chosen, *said.agreement(case, one), said.start_note(case, one.question)],
        drawing=partial(figures.board_chart, case, one, PAGE_WIDTH, 340, 12) if figures.marks(case, one) else None,
        notes=[one.entries and said.star_note(one.question)],
        layout="flowing",
    )
    if one.entries:
        yield Section("", table=partial(figures.entries_table, case, one), media=["brief", "text"], layout="flowing")
        sheet = _("Round {number}", number=number)
        yield Section("", table=partial(figures.entries_sheet, case, one), media=["workbook"], sheet=sheet)
    start = partial(settings_table, case, one.question.start)
    yield Section("", table=start, media=["workbook"], sheet=_("Start {number}", number=number))


def room_document(room: Room) -> Document:
    case = room.case
    sections = [section for one in room.rounds for section in _round(room, replace(one, is_hidden=False))]
    record = [(_("Case"), f"{case.name} [{case.fingerprint}]"), (_("Version"), f"pvloop {__version__}")]
    dateline = sentences(_("This is the record of a workshop."), caveat(case), BALANCE_NOTE)
    return Document(case, sections, export_notes(case), record, dateline)


def room_json(room: Room) -> dict[str, Any]:
    return room.to_dict() | origin(room.case)


WRITERS = writers(room_document, room_json)
