import streamlit as st

from model.language.i18n import _
from model.service.rooms.rooms import NO_ROOM
from model.service.store.database import StoreError
from ui.room.asking import show_code_field, show_lobby
from ui.room.board import show_board
from ui.room.seat import show_seat
from ui.room.state import rooms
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
        show_seat(room)
except StoreError as error:
    visitor.refusal = error.reason
if refusal := visitor.take_refusal():
    refusals.warning(md(refusal))
