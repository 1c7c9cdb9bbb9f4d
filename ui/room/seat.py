"""A participant's one screen, made for a phone."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from model import Case, InputError, NoPlan, Scenario
from model.language.i18n import _, sentences
from model.language.units import Amount
from model.report.plan.counts import Counts
from model.report.plan.provenance import caveat
from model.report.plan.sentences import headlines, status_label
from model.report.room import sentences as said
from model.service.planner import Answer
from model.service.rooms.room import Room, Seat
from model.service.store import limits
from ui.room.state import REFUSAL, act, follow, rooms
from ui.session.live import ask, poll_every
from ui.session.stored import show_forgetting
from ui.session.visit import visit
from ui.widgets.levers import show_slider
from ui.widgets.mirror import mirror, pressed, show_choice
from ui.widgets.screen import hide_navigation, show_language_button
from ui.widgets.text import lead, md, note, say

_POLL_SECONDS = 2.0  # a full room polls the one server


@dataclass
class Desk:
    """The participant's levers. Each change is stored, so a reload or a restart loses nothing."""

    room: Room
    seat: Seat

    @property
    def case(self) -> Case:
        return self.room.case

    @property
    def moves(self) -> Mapping[str, Any]:
        choice = self.room.round.choice
        return self.seat.moves if self.seat.moves is not None else choice.moves if choice else {}

    @property
    def scenario(self) -> Scenario:
        return self.room.round.scenario(self.moves)

    def change(self, changes: Mapping[str, Any]) -> None:
        try:
            scenario = self.case.scenario(changes, self.scenario)
        except InputError as error:
            visit().tell(REFUSAL, error.problems[0].message)
        else:
            self.keep("moves", scenario.differences(self.room.round.question.start))

    def keep(self, field: str, value: Any) -> None:
        self.seat = replace(self.seat, **{field: value})
        act(rooms().keep_seat, self.room.code, self.room.round.turn, self.seat)

    def send(self) -> None:
        act(rooms().send, self.room.code, self.room.round.turn, self.seat.name, self.moves)


def _on_the_phone(room: Room, own: str | None) -> object:
    one = room.round
    listed = [
        (entry.id, entry.name, entry.figures) for entry in one.entries if one.stage == "voting" or entry.id == own
    ]
    return room.is_closed, one.number, one.turn, one.stage, listed


def show_seat(room: Room) -> DeltaGenerator | None:
    """Returns the place for a refusal, if that is beside a button."""
    refusals = None
    key, one = visit().tab.key, room.round
    desk = Desk(room, rooms().seat(key, room) if key else Seat())
    hide_navigation()
    poll_every(_POLL_SECONDS)
    follow(room, partial(_on_the_phone, own=desk.seat.entry))
    with st.container(gap="xsmall", width=560):
        lead(said.question_text(one.question))
        if room.is_closed:
            say(_("This room is closed."))
        elif one.stage == "voting":
            _show_ballot(desk)
        else:
            _show_desk(desk)
            refusals = _show_sending(desk) if one.stage == "sending" else None
        note(sentences(said.start_note(room.case, one.question), caveat(room.case)))
        with st.container(horizontal=True, gap="xsmall"):
            show_language_button()
            show_forgetting()
            st.button(_("Leave the room"), on_click=setattr, args=(visit(), "room", None))
    return refusals


def _show_desk(desk: Desk) -> None:
    case, one = desk.case, desk.room.round
    with st.container(gap=None):
        if one.stage == "ended":
            st.info(md(sentences(_("This round is over."), said.round_finding(case, one))))
    with st.container(gap=None):
        for key in one.question.levers:
            show_slider(key, "seat", desk)
    answer = ask(desk.scenario, "seat", case)
    with st.container(gap="xxsmall"):
        _show_results(desk, answer)
    zones = dict(sorted(((zone, str(case.names[zone])) for zone in case.zones["id"]), key=lambda named: named[1]))
    options = {
        "label": _("Your city"),
        "placeholder": _("Choose your city, to see the plan there"),
        "label_visibility": "collapsed",
    }
    show_choice(
        "own zone", zones, desk.seat.zone if desk.seat.zone in zones else None, partial(desk.keep, "zone"), **options
    )
    with st.container():
        if answer.plan and desk.seat.zone and desk.seat.zone in zones:
            say(said.zone_finding(case, answer.plan, desk.seat.zone))


def _show_results(desk: Desk, answer: Answer) -> None:
    if (plan := answer.plan) is None:
        reasons = answer.result.reasons if isinstance(answer.result, NoPlan) else None
        st.warning(
            md(
                sentences(_("No plan fits these settings."), *reasons)
                if reasons
                else _("Looking for a plan with these settings…")
            )
        )
        return
    shown = ("extra", "net" if plan.accounts else "haulage", "collected")
    with st.container(horizontal=True, gap="xsmall", wrap=False, key="three", vertical_alignment="bottom"):
        for figure in (one for one in headlines(desk.case, plan) if one.key in shown):
            st.metric(md(figure.label), md(figure.amount))
    public = plan.balance.public_cost
    money = Amount(abs(public), desk.case.currency)
    paid = (
        _("The government pays {money} a year.", money=money)
        if public > 0
        else _("The government gains {money} a year.", money=money)
    )
    status = _("Being checked") if answer.is_checking else status_label(plan)
    if desk.moves and (start := ask(desk.room.round.question.start, "seat start", desk.case).plan):
        say(said.plan_against_start(desk.case, plan, start))
    note(sentences(f"{status} ·", _("The plan has {counts}.", counts=Counts.of(desk.case, plan)), public and paid))


def _show_sending(desk: Desk) -> DeltaGenerator:
    one = desk.room.round
    bound = mirror("seat name", desk.seat.name, partial(desk.keep, "name"))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        st.text_input(_("Your name or group"), max_chars=limits.LONGEST_NAME, live=True, **bound)
        # Not in a callback: one for a lever or the name may be due in the same run.
        is_pressed = pressed(_("Send to the room"), type="primary", key=f"send {one.turn}")
    if is_pressed:
        desk.send()
        st.rerun()
    sent = next((entry for entry in one.entries if entry.id == desk.seat.entry), None)
    with (outcome := st.container()):
        if sent and not visit().told(REFUSAL):
            if one.scenario(sent.moves) == desk.scenario:
                st.success(md(_("Sent as “{name}”. Send again to replace it.", name=sent.name)))
            else:
                note(_("The room has your earlier entry. Send again to replace it."))
    return outcome


def _show_ballot(desk: Desk) -> None:
    room = desk.room
    say(_("Vote for one entry. You can change your vote until it ends."))
    for entry in room.round.entries:
        is_chosen = entry.id == desk.seat.vote
        st.button(
            f"**{md(entry.label)}**: {md(said.entry_line(room.case, room.round, entry))}",
            key=f"vote {entry.id}",
            on_click=act,
            args=(rooms().vote, room.code, entry.id),
            type="primary" if is_chosen else "secondary",
            icon=":material/check:" if is_chosen else None,
            width="stretch",
            wrap=True,
        )
        if is_chosen:
            note(_("Your vote is counted."))
