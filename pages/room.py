import streamlit as st

from model.language.i18n import _
from model.service.rooms.rooms import NO_ROOM
from model.service.store.database import StoreError
from ui.room.asking import show_code_field, show_lobby
from ui.room.board import show_board
from ui.room.seat import show_seat
from ui.room.state import REFUSAL, rooms
from ui.session.live import rerun_after
from ui.session.stored import RETRY_SECONDS
from ui.session.visit import visit
from ui.widgets.text import lead, md, say

visitor = visit()
refusals = st.container()
try:
    if visitor.room is None:
        show_lobby()
    elif (room := rooms().room(visitor.room)) is None:
        lead(_("This room cannot be found."))
        say(NO_ROOM)
        show_code_field()
        st.button(_("Leave the room"), on_click=setattr, args=(visitor, "room", None))
    elif rooms().is_facilitator(visitor.tab.key, room.code):
        show_board(room)
    else:
        refusals = show_seat(room) or refusals
except StoreError as error:
    refusals.warning(md(error.reason))
    rerun_after(RETRY_SECONDS)
for refusal in visitor.told(REFUSAL):
    refusals.warning(md(refusal))
