"""What the pages say of a visitor's stored work, and choosing and forgetting it."""

from collections import Counter
from datetime import UTC, datetime, timedelta

import streamlit as st

from model import Case
from model.files.loading import DEFAULT_CASE, bundled_case, bundled_names
from model.language.i18n import Text, _
from model.service.store import limits
from model.service.store.database import StoreError
from model.service.workspace import Origin
from ui.session.live import rerun_after
from ui.session.presence import end_work_of
from ui.session.visit import arrive_again, start_afresh, visit
from ui.widgets.mirror import checksum, show_choice
from ui.widgets.text import md, note, say

RETRY_SECONDS = 2


def save_work() -> None:
    """At the start of each run, when the widgets' callbacks have made their changes."""
    if visit().tab.is_forgotten:
        end_work_of(visit())
        start_afresh().news_of_store = Text("Your data is forgotten, and your shared links have ended.")
    if visit().tab.is_unread and visit().tab.load():
        arrive_again()
    visit().tab.save(visit().workspace)
    if visit().tab.is_waiting:
        rerun_after(RETRY_SECONDS)


def _when(origin: Origin) -> str:
    """By the browser's clock."""
    behind = timedelta(minutes=st.context.timezone_offset or 0)
    return f"{datetime.fromtimestamp(origin.added, UTC) - behind:%Y-%m-%d %H:%M}"


def origin_note() -> str:
    origin = visit().workspace.origins.get(visit().case.fingerprint)
    return _("Added from {file} on {time}.", file=origin.file, time=_when(origin)) if origin and origin.file else ""


def _labels() -> dict[Case, str]:
    workspace = visit().workspace
    bundled = map(bundled_case, sorted(bundled_names(), key=lambda name: not name.startswith(DEFAULT_CASE)))
    labels = {case: str(case.name) for case in (*bundled, workspace.launched) if case}
    labels |= {case: _("Yours: {name}", name=case.name) for case in workspace.own_cases}
    alike = Counter(labels.values())
    for case in workspace.own_cases:
        if alike[labels[case]] > 1 and (origin := workspace.origins.get(case.fingerprint)):
            labels[case] = f"{case.name} · {_when(origin)[5:]} · {origin.file}"
    seen: Counter[str] = Counter()
    for case, label in labels.items():
        seen[label] += 1
        labels[case] = f"{label} ({seen[label]})" if seen[label] > 1 else label
    return labels


def show_case_picker() -> None:
    visitor, labels = visit(), _labels()
    cases = {case.fingerprint: case for case in labels}
    show_choice(
        f"case {checksum(*cases)}",
        {case.fingerprint: label for case, label in labels.items()},
        visitor.case.fingerprint,
        lambda fingerprint: visitor.open_case(cases[fingerprint]),
        label=_("Case"),
        label_visibility="collapsed",
    )


def show_store_notices() -> None:
    visitor = visit()
    if news := visitor.news_of_store:
        st.toast(md(news), duration="long")
        visitor.news_of_store = None
    if trouble := visitor.tab.trouble:
        text = _("Your work is not being saved. {reason} Download what you want to keep.", reason=trouble)
        st.warning(md(text), icon=":material/cloud_off:")
    if (own := visitor.displaced) in visitor.workspace.own_cases:
        label = md(_("Back to your own case: {name}", name=own.name))
        st.button(label, on_click=visitor.open_case, args=(own,), type="tertiary", icon=":material/undo:")


def keeping_note() -> str:
    if visit().tab.trouble:
        return _("Your work lasts only until this tab is reloaded.")
    return _(
        "Your work is kept on this server, for this browser, until {days} days after your last visit.",
        days=limits.KEPT_DAYS,
    )


def show_forgetting() -> None:
    with st.popover(_("Forget my data"), key=f"forget {visit().id}"):
        say(keeping_note())
        say(_("This erases your cases, settings, saved scenarios, rooms, entries and votes, and ends your links."))
        note(_("So that a vote's result stands, an entry that got votes stays without your name, as do counted votes."))
        note(
            _(
                "A cookie tells the server which work is yours. It keeps up to {cases} cases and {links} links for "
                "you, {size} MB in all.",
                cases=limits.MOST_CASES,
                links=limits.MOST_LINKS,
                size=limits.MOST_VISITOR_MB,
            )
        )
        st.button(_("Erase it all"), type="primary", on_click=_forget)


def _forget() -> None:
    try:
        visit().tab.forget()
    except StoreError as error:
        visit().notices.append(Text("Nothing was erased. {reason}", reason=error.reason))
