"""Keeping the page and the server in step: after a lost connection, and in the address bar."""

from collections.abc import Mapping
from urllib.parse import urlencode
from uuid import uuid4

import streamlit as st

from ui.widgets.mirror import resume_editions

# An idle page does not run again when it reconnects, so its next click would reach no callback. This asks for that run,
# and holds the pointer back until it has ended.
# st.query_params would add to the browser's history at each move of a slider, and Back would never leave the page.
_SCRIPT = """
export default function ({ data, setStateValue }) {
  if (data.query !== null) history.replaceState(history.state, "", `${location.pathname}?${data.query}`);
  const app = document.querySelector('[data-testid="stApp"]');
  const link = (window.pvloopLink ??= { isLost: false, staleRun: null, askedAt: 0 });
  const editions = () => Object.fromEntries(
    [...document.querySelectorAll('[class*="st-key-"]')]
      .map(element => /st-key-(\\w+)--(\\d+)/.exec(element.className))
      .filter(Boolean)
      .map(([, name, edition]) => [name, Number(edition)])
  );
  const check = () => {
    if (app.dataset.testConnectionState !== "CONNECTED") {
      link.isLost = true;
    } else if (link.isLost) {
      Object.assign(link, { isLost: false, staleRun: data.run, askedAt: Date.now() });
      setStateValue("back", { at: link.askedAt, editions: editions() });
    } else if (app.dataset.testScriptState === "notRunning") {
      if (data.run !== link.staleRun || Date.now() - link.askedAt > 10000) link.staleRun = null;
    }
    app.style.pointerEvents = link.staleRun && !link.isLost ? "none" : "";
  };
  const watcher = new MutationObserver(check);
  watcher.observe(app, { attributeFilter: ["data-test-connection-state", "data-test-script-state"] });
  const timer = setInterval(check, 1000);
  check();
  return () => { watcher.disconnect(); clearInterval(timer); };
}
"""


def keep_in_step(query: Mapping[str, str] | None) -> None:
    """Before any widget is drawn. With no `query`, the address stays as it is."""
    data = {"run": uuid4().hex, "query": None if query is None else urlencode(query)}
    connection = st.components.v2.component("connection", js=_SCRIPT)
    back = connection(key="connection", data=data, on_back_change=lambda: None, height=0).get("back")
    if isinstance(back, dict) and isinstance(editions := back.get("editions"), dict):
        resume_editions({name: edition for name, edition in editions.items() if isinstance(edition, int)})
