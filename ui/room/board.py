"""The projector: how to join, the entries, and the facilitator's controls."""

from functools import partial
from pathlib import Path

import streamlit as st

from model.language.i18n import _, sentences
from model.report.exports.downloads import FILE_LABELS
from model.report.maps.contents import flows_map
from model.report.plan.provenance import caveat
from model.report.room import exports, figures
from model.report.room import sentences as said
from model.service.rooms.reading import read_flows
from model.service.rooms.room import Entry, Question, Room, Round
from ui.room.asking import show_question_form
from ui.room.joining import show_joining
from ui.room.state import REFUSAL, act, follow, rooms
from ui.session.live import poll_every
from ui.session.visit import visit
from ui.widgets.downloads import download
from ui.widgets.draw import show_chart, show_map, show_table
from ui.widgets.mirror import checksum, pressed, show_choice
from ui.widgets.screen import grown, is_wide, page_width, show_language_button
from ui.widgets.text import heading, lead, md, note, say

_POLL_SECONDS = 0.7
_BOARD_SHARE = 0.76
_MOST_TIED = 4  # that get a button each. Any entry can be picked under the chart
_POLICY_PAGE = Path(__file__).parents[2] / "pages" / "policy.py"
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
        show_joining(room)
        _show_controls(room)
    with left, st.container(gap="xxsmall"):
        with st.container(key="board", gap="xxsmall"):
            st.html(_LARGE_TEXT)
            lead(said.question_text(one.question))
            say(said.round_finding(case, one))
            if not one.is_hidden:
                _show_entries(room)
        note(sentences(said.repeat_note(room), said.start_note(case, one.question), caveat(case)))
    if one.entries:
        _show_picked(room)
        if not one.is_hidden:
            show_table(figures.entries_table(case, one))


def _show_controls(room: Room) -> None:
    service, one, code = rooms(), room.round, room.code

    def control(label: str, *action: object, is_next: bool = False) -> None:
        st.button(label, on_click=act, args=action, type="primary" if is_next else "secondary")

    winners = one.most_voted if one.stage == "ended" and not one.choice else []
    if len(winners) > 1:
        note(_("The vote is tied. Choose one of these, or call a vote again."))
    with st.container(horizontal=True, gap="xsmall"):
        for entry in winners[:_MOST_TIED]:
            _show_choosing(room, entry, "winner", is_next=True)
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
        if one.question.goal and one.stage == "ended" and pressed(_("See the least policy that reaches the target")):
            visit().show_example(room.case, one.question.start)
            visit().target = one.question.goal
            st.switch_page(_POLICY_PAGE)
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
    if not visit().told(REFUSAL):
        visit().room = None


def _show_choosing(room: Room, entry: Entry, place: str, is_next: bool = False) -> None:
    """The button names its entry, and says so if the vote went to another."""
    one, name = room.round, entry.label
    label = (
        _("Send everyone to “{name}”, which did not win the vote", name=name)
        if one.has_finished_vote and entry not in one.most_voted
        else _("Send everyone to “{name}”", name=name)
    )
    action = (rooms().choose, room.code, entry.id)
    st.button(
        md(label),
        f"{place} {entry.id}",
        on_click=act,
        args=action,
        type="primary" if is_next else "secondary",
        wrap=True,
    )


def _picked_key(one: Round) -> str:
    """What was looked at before a vote ended no longer shows after it."""
    return f"picked entry {one.number} {one.stage}"


def _show_next_round(room: Room) -> None:
    one = room.round
    best = [one.choice] if one.choice else one.most_voted
    starts = {_("Entry: {name}", name=entry.label): one.scenario(entry.moves) for entry in best}
    began = {_("As this round began"): one.question.start}
    if len(best) > 1:
        st.info(md(_("The vote is tied, so no entry is taken as the start. You can pick one below.")))
    starts = began | starts if len(best) > 1 else starts | began

    def pose(key: str, question: Question, is_hidden: bool) -> None:
        rooms().ask(key, room.code, question, is_hidden)

    show_question_form(room.case, starts, _("Put it to the room"), pose)


def _show_entries(room: Room) -> None:
    case, one = room.case, room.round
    groups = figures.marks(case, one)
    key = f"board chart {checksum(*(group[0].id for group in groups))}"

    def clicked() -> None:
        for point in st.session_state[key]["selection"]["points"]:
            st.session_state[_picked_key(one)] = groups[point["point_index"]][0].id

    if groups:
        font = 22 if is_wide() else 16
        chart = figures.board_chart(case, one, int(_BOARD_SHARE * page_width()), grown(400), font)
        alt = _("The entries, with the cheapest at the top. The table below holds the same facts.")
        show_chart(chart, key, alt, font=font, on_select=clicked, selection_mode="points")
        for finding in said.agreement(case, one):
            say(finding)
    if waiting := [f"{entry.label} ({said.status_of(entry)})" for entry in one.entries if not entry.point]:
        say(
            _(
                "These entries are not on the chart: {names}.",
                names=_("; ").join(waiting[:8]) + " …" * (len(waiting) > 8),
            )
        )
    if groups:
        hollow = any(entry.point and entry.figures and entry.figures.status != "optimal" for entry in one.entries)
        note(sentences(said.star_note(one.question), hollow and _("A hollow mark is not proven the best.")))


def _show_picked(room: Room) -> None:
    """While the entries are hidden, only a name shows, so that one can still be removed."""
    one, entries = room.round, {entry.id: entry for entry in room.round.entries}
    winners = one.most_voted if one.stage == "ended" else []
    usual = one.choice or (winners[0] if len(winners) == 1 else None)
    picked = entries.get(st.session_state.get(_picked_key(one), ""), usual)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        show_choice(
            "entry",
            {id: entry.label for id, entry in entries.items()},
            picked and picked.id,
            partial(st.session_state.__setitem__, _picked_key(one)),
            label=_("Entry"),
            placeholder=_("Click a point, or choose a name"),
            width=320,
        )
        if picked:
            _show_choosing(room, picked, "picked")
            label = _("Remove its name") if one.has_finished_vote and picked.votes else _("Remove this entry")
            st.button(label, on_click=act, args=(rooms().remove_entry, room.code, picked.id))
    if picked and not one.is_hidden:
        _show_entry(room, picked)


def _show_entry(room: Room, entry: Entry) -> None:
    case, one = room.case, room.round
    heading(entry.label)
    say(said.entry_line(case, one, entry))
    note(said.moves_text(case, one, entry))
    if entry.figures and entry.point:
        view = flows_map(case, one.scenario(entry.moves), entry.figures.sites, read_flows(rooms().database, entry))
        show_map(view, "entry map", 1)
