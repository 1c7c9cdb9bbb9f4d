"""The rooms in this computer's store, for whoever runs the server."""

from ...language.errors import InputError
from ...language.i18n import Text
from ..store.database import Database, StoreError, home
from .reading import read_codes, read_room
from .room import Room
from .rooms import as_code


def stored_rooms(code: str | None = None) -> list[Room]:
    database = Database(home())
    try:
        codes = [] if not database.file.exists() else [as_code(code)] if code else read_codes(database)
        return [found[0] for one in codes if (found := read_room(database, one))]
    except StoreError as error:
        raise InputError(error.reason) from None


def load_room(code: str) -> Room:
    """A room's record, from the store that the dashboard on this computer uses. Raises InputError."""
    if not (code and (found := stored_rooms(code))):
        raise InputError(Text("There is no room {code} on this computer. pvloop room lists those that are.", code=code))
    return found[0]
