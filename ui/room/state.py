"""The server's rooms, and acting on one from a page."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from model.service.rooms.room import Room
from model.service.rooms.rooms import Rooms
from model.service.store.database import StoreError
from model.service.store.tabs import NO_COOKIE
from ui.session.live import rerun_when
from ui.session.services import stored
from ui.session.visit import visit

REFUSAL = "room"  # the place of its messages


def rooms() -> Rooms:
    return stored().rooms


def act(action: Callable[..., Any], *args: object) -> None:
    """Does it as this browser. A refusal stays on the page until the next action."""
    visitor = visit()
    visitor.on_screen.pop(REFUSAL, None)
    try:
        if not visitor.tab.key:
            raise StoreError(NO_COOKIE)
        action(visitor.tab.key, *args)
    except StoreError as error:
        visitor.tell(REFUSAL, error.reason)
    stored().scorer.wake()


def follow(room: Room, seen: Callable[[Room], object]) -> None:
    """The page runs again when what it shows of the room has changed."""
    shown, service = seen(room), rooms()

    def has_changed() -> bool:
        with suppress(StoreError):
            now = service.room(room.code)
            return now is None or (now is not room and seen(now) != shown)
        return False

    rerun_when(has_changed)
