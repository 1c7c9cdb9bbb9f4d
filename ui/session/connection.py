"""Keeping the page and the server in step: after a lost connection, and in the address bar."""

from collections.abc import Mapping
from uuid import uuid4

import streamlit as st

from ui.session.actions import not_an_action
from ui.widgets.mirror import resume_editions
from ui.widgets.scripts import run_script

# The work is in ui/server/link.js, which must be in place before the page first connects.
_SCRIPT = """
({ data, setStateValue }) => {
  const app = document.querySelector('[data-testid="stApp"]'), link = window.pvloopLink;
  if (!link) return;
  Object.assign(link, { run: data.run, report: state => setStateValue("back", state) });
  const check = () => link.check(app);
  const watcher = new MutationObserver(check);
  watcher.observe(app, { attributeFilter: ["data-test-connection-state", "data-test-script-state"] });
  const timer = setInterval(check, 1000);
  check();
  return () => { watcher.disconnect(); clearInterval(timer); };
}
"""


def keep_in_step(query: Mapping[str, str] | None) -> None:
    """Before any widget is drawn. With no `query`, the address stays as it is.

    After a restart, a tab gives the server the query that Streamlit last set, and not the one in its address bar.
    """
    if query is not None:
        st.query_params.from_dict(query)
    back = run_script("connection", _SCRIPT, {"run": uuid4().hex}, on_back_change=not_an_action).get("back")
    if isinstance(back, dict) and isinstance(editions := back.get("editions"), dict):
        resume_editions({name: edition for name, edition in editions.items() if isinstance(edition, int)})
