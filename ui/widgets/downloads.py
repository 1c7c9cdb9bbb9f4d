"""Buttons that give a file, which is made only when asked for.

Streamlit's own button forgets its file at each run, so a click during one, or after a restart, gives nothing.
"""

import re
from base64 import b64encode
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any
from uuid import uuid4

import streamlit as st

from model.language.i18n import _
from ui.session.actions import not_an_action
from ui.session.visit import visit
from ui.widgets.mirror import pressed
from ui.widgets.text import md

_LONGEST_NAME = 30
_INSIDE_AN_APP = re.compile(r"MicroMessenger|DingTalk|AlipayClient|Weibo| QQ/|Lark/|FBAN|FBAV|Instagram| Line/|; wv\)")
_SCRIPT = """
export default function ({ data, setTriggerValue }) {
  if (window.pvloopFile === data.id) return;
  window.pvloopFile = data.id;
  const bytes = Uint8Array.from(atob(data.content), letter => letter.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: data.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  setTriggerValue("saved", data.id);
}
"""


@dataclass
class Download:
    name: str
    make: Callable[[], bytes]
    content: bytes | None = None


def file_name(kind: str, suffix: str) -> str:
    """Such as pvloop-plan-North-Carolina-Low-prices.html: with the case, and the scenario if it is a saved one."""
    visitor = visit()
    saved = [name for name, scenario in visitor.workspace.saved_scenarios.items() if scenario == visitor.scenario]
    words = re.findall(r"\w+", " ".join([str(visitor.case.name)[:_LONGEST_NAME], *saved[-1:]]))
    return "-".join(["pvloop", kind, *words]) + suffix


def download(label: str, name: str, make: Callable[[], bytes], **options: Any) -> None:
    if not pressed(label, icon=":material/download:", **options):
        return
    st.session_state.setdefault("downloads", {})[uuid4().hex] = Download(name, make)
    if _INSIDE_AN_APP.search(st.context.headers.get("user-agent", "")):
        advice = _(
            "The browser inside this app may not save files. If none arrives, choose “Open in browser” from the "
            "app's menu, and try again there."
        )
        st.toast(md(advice), duration="infinite")


def deliver() -> None:
    """At the end of a run. A file waits until the browser says that it has it."""
    waiting: dict[str, Download] = st.session_state.get("downloads", {})
    for number, file in list(waiting.items())[:1]:
        if file.content is None:
            with st.spinner(_("Making the file…")):
                del waiting[number]  # so that one which fails is not tried for ever
                file.content = file.make()
                waiting[number] = file
        data = {"id": number, "name": file.name, "content": b64encode(file.content).decode()}
        courier = st.components.v2.component("courier", js=_SCRIPT)
        courier(key=f"courier {number}", data=data, on_saved_change=partial(_delivered, number), height=0)


def _delivered(number: str) -> None:
    not_an_action()
    st.session_state["downloads"].pop(number, None)
