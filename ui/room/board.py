"""The projector: how to join, the entries, and the facilitator's controls."""

import html
from functools import partial
from urllib.parse import urlencode

import segno
import streamlit as st

from model.language.i18n import _, sentences
from model.report.exports.downloads import FILE_LABELS
from model.report.maps.contents import flows_map
from model.report.plan.provenance import caveat
from model.report.room import exports, figures
from model.report.room import sentences as said
from model.service.rooms.addresses import reachable_addresses
from model.service.rooms.reading import read_flows
from model.service.rooms.room import Entry, Question, Room
from ui.room.asking import show_question_form
from ui.room.state import act, follow, rooms
from ui.session.live import poll_every
from ui.session.visit import visit
from ui.widgets.downloads import download
from ui.widgets.draw import show_chart, show_map, show_table
from ui.widgets.mirror import checksum, show_choice
from ui.widgets.screen import grown, is_wide, page_width, show_language_button
from ui.widgets.text import heading, lead, md, note, say

_POLL_SECONDS = 0.7
_BOARD_SHARE = 0.76
_PICKED = "picked entry"
_LARGE_TEXT = """<style>
.st-key-board > div > [data-testid="stMarkdown"] p { font-size: max(1rem, 1.25vw); line-height: 1.3; }
.st-key-board h1 { font-size: max(1.25rem, 2.2vw) !important; }
.join-code { width: 100%; max-width: 45vh; }
.join-address { font: 600 max(1rem, 1.2vw)/1.2 monospace; overflow-wrap: anywhere; margin: 0; }
</style>"""


def show_board(room: Room) -> None:
    case, one = room.case, room.round
    follow(room, lambda now: now)
    poll_every(_POLL_SECONDS)
    left, right = st.columns([_BOARD_SHARE, 1 - _BOARD_SHARE], gap="medium")
    with right:
        _show_joining(room)
        _show_controls(room)
    with left, st.container(gap="xxsmall"):
        with st.container(key="board", gap="xxsmall"):
            st.html(_LARGE_TEXT)
            lead(said.question_text(one.question))
            say(said.round_finding(case, one))
            if not one.is_hidden:
                _show_entries(room)
        note(sentences(said.start_note(case, one.question), caveat(case)))
    if one.entries:
        _show_picked(room)
        if not one.is_hidden:
            show_table(figures.entries_table(case, one))


def _show_joining(room: Room) -> None:
    if room.is_closed:
        say(_("This room is closed."))
        return
    page = st.context.url or ""
    addresses = reachable_addresses(page, st.get_option("server.address"))
    shown = st.container(gap="xxsmall")
    if len(addresses) > 1:
        page = st.selectbox(_("If phones cannot connect, try another address"), addresses)
    elif addresses:
        [page] = addresses
    else:
        problem = _(
            "Phones cannot reach this server. Join their network, stop pvloop, and start it with the line below. "
            "The room is kept."
        )
        st.warning(f"{md(problem)}\n\n`pvloop app --host 0.0.0.0`")
    address = f"{page}?{urlencode({'code': room.code})}"
    picture = segno.make(address, micro=False).png_data_uri(scale=12, border=3)
    alt = html.escape(_("QR code of the address below"))
    shown.html(f'<img class="join-code" src="{picture}" alt="{alt}"><p class="join-address">{html.escape(address)}</p>')


def _show_controls(room: Room) -> None:
    service, one, code = rooms(), room.round, room.code

    def control(label: str, *action: object, is_next: bool = False) -> None:
        st.button(label, on_click=act, args=action, type="primary" if is_next else "secondary")

    with st.container(horizontal=True, gap="xsmall"):
        if one.is_hidden:
            control(_("Reveal"), service.hide, code, False, is_next=True)
        elif one.stage == "sending":
            control(_("Hide entries"), service.hide, code, True)
        if one.stage == "voting":
            control(_("End the vote"), service.set_stage, code, "ended", is_next=True)
        elif one.entries:
            control(_("Call a vote"), service.set_stage, code, "voting")
        if one.stage != "sending":
            control(_("Take entries again"), service.set_stage, code, "sending")
        label = _("Next round") if one.entries else _("Change the question")
        with st.popover(label, key=f"next round {one.turn}", on_change="rerun") as fold:
            if fold.open:
                _show_next_round(room)
        with st.popover(_("Record and close")):
            for suffix in (".html", ".xlsx"):
                download(str(FILE_LABELS[suffix]), f"pvloop-room{suffix}", partial(exports.WRITERS[suffix], room))
            control(
                _("Open the room again") if room.is_closed else _("Close the room"),
                service.close,
                code,
                not room.is_closed,
            )
            show_language_button()
            st.button(_("Your rooms"), on_click=setattr, args=(visit(), "room", None))
            if room.is_closed:
                st.button(_("Delete the room and its record"), on_click=_delete, args=(code,))


def _delete(code: str) -> None:
    act(rooms().delete, code)
    if not visit().refusal:
        visit().room = None


def _show_next_round(room: Room) -> None:
    one, starts = room.round, {}
    for entry in [one.choice] if one.choice else one.most_voted[:1]:
        starts[_("Entry: {name}", name=entry.name)] = one.scenario(entry.moves)
    starts[_("As this round began")] = one.question.start

    def pose(key: str, question: Question, is_hidden: bool) -> None:
        rooms().ask(key, room.code, question, is_hidden)

    show_question_form(room.case, starts, _("Put it to the room"), pose)


def _show_entries(room: Room) -> None:
    case, one = room.case, room.round
    groups = figures.marks(one)
    key = f"board chart {checksum(*(group[0].id for group in groups))}"

    def clicked() -> None:
        for point in st.session_state[key]["selection"]["points"]:
            st.session_state[_PICKED] = groups[point["point_index"]][0].id

    if groups:
        font = 22 if is_wide() else 16
        chart = figures.board_chart(case, one, int(_BOARD_SHARE * page_width()), grown(400), font)
        alt = _("Each entry's cost against its carbon. The table below holds the same facts.")
        show_chart(chart, key, alt, font=font, on_select=clicked, selection_mode="points")
        for finding in said.agreement(case, one):
            say(finding)
    if waiting := [f"{entry.name} ({said.status_of(entry)})" for entry in one.entries if not entry.point]:
        say(_("Not on the chart: {names}.", names=_("; ").join(waiting[:8]) + " …" * (len(waiting) > 8)))
    if groups:
        hollow = any(entry.point and entry.figures and entry.figures.status != "optimal" for entry in one.entries)
        note(sentences(said.star_note(one.question), hollow and _("A hollow mark is not proven the best.")))


def _show_picked(room: Room) -> None:
    """While the entries are hidden, only a name shows, so that one can still be removed."""
    one, entries = room.round, {entry.id: entry for entry in room.round.entries}
    usual = next(iter([one.choice] if one.choice else one.most_voted if one.stage == "ended" else []), None)
    picked = entries.get(st.session_state.get(_PICKED, ""), usual)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        show_choice(
            "entry",
            {id: entry.name for id, entry in entries.items()},
            picked and picked.id,
            partial(st.session_state.__setitem__, _PICKED),
            label=_("Entry"),
            placeholder=_("Click a point, or choose a name"),
            width=320,
        )
        if picked:
            st.button(_("Send everyone to this scenario"), on_click=act, args=(rooms().choose, room.code, picked.id))
            st.button(_("Remove this entry"), on_click=act, args=(rooms().remove_entry, room.code, picked.id))
    if picked and not one.is_hidden:
        _show_entry(room, picked)


def _show_entry(room: Room, entry: Entry) -> None:
    case, one = room.case, room.round
    heading(f"{entry.name}: {said.entry_line(case, entry)}")
    say(said.moves_text(case, one, entry))
    if entry.figures and entry.point:
        view = flows_map(case, one.scenario(entry.moves), entry.figures.sites, read_flows(rooms().database, entry))
        show_map(view, "entry map", 1)
