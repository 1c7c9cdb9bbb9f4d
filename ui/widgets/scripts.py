"""Scripts that run in the browser beside a page."""

from typing import Any

import streamlit as st

# Streamlit calls a script again whenever its data changes, but cleans up only after the last call.
_ENDING_THE_LAST = """
const start = {function};
export default function (component) {{
  const ends = (window.pvloopEnds ??= {{}});
  ends["{name}"]?.();
  return (ends["{name}"] = start(component));
}}
"""


def run_script(name: str, function: str, data: object, **callbacks: Any) -> Any:
    """`function` is JavaScript that returns its own clean-up. The result holds the state that it has set."""
    script = st.components.v2.component(name, js=_ENDING_THE_LAST.format(name=name, function=function.strip()))
    return script(key=name, data=data, height=0, **callbacks)
