"""The command that reads the record of a workshop's room."""

from pathlib import Path

import click

from ..files.saving import save_files
from ..language.i18n import _
from ..report.exports.downloads import writer_for
from ..report.room.exports import WRITERS, room_document, room_json
from ..report.room.sentences import question_text
from ..service.rooms.records import load_room, stored_rooms
from .options import json_option, language_option, out_option, print_json


@click.command()
@click.argument("code", required=False)
@out_option
@json_option
@language_option
def room(code: str | None, out: Path | None, as_json: bool) -> None:
    if code is None:
        found = stored_rooms()
        lines = [f"{one.code}  {one.case.name}  {question_text(one.round.question)}" for one in found]
        if as_json:
            print_json({"rooms": [one.code for one in found]})
        else:
            click.echo("\n".join(lines) or _("There are no rooms. Start one on the dashboard's Room page."))
        return
    record = load_room(code)
    if out:
        save_files({out: writer_for(out, WRITERS)(record)})
    if as_json:
        print_json(room_json(record))
    else:
        click.echo(room_document(record).text())
