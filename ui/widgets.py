"""Widgets that only mirror a value kept elsewhere."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st


def mirror(name: str, value: Any, on_change: Callable[[Any], None], default_as: str = "value") -> dict[str, Any]:
    """Arguments that make a widget show this value and report changes.

    A value changed from elsewhere makes a new widget. Were it pushed into the old one, a poll already on its way
    from the browser would carry the old value, and undo the change.
    """
    editions: Counter[str] = st.session_state.setdefault("editions", Counter())
    if st.session_state.get(f"{name} {editions[name]}", value) != value:
        editions[name] += 1
    key = f"{name} {editions[name]}"

    def report() -> None:
        """Streamlit also calls it when such a poll names a widget that has left the page."""
        nonlocal value
        if st.session_state.get(key, value) != value:
            value = st.session_state[key]
            on_change(value)

    return {"key": key, "on_change": report, default_as: value}


def show_choice(
    name: str, labels: Mapping[Any, str], chosen: Any, on_change: Callable[[Any], None], **options: Any
) -> None:
    """A drop-down. The browser knows an option by its label, so new labels make a new widget."""
    bound = mirror(f"{name} {hash(tuple(labels.values()))}", chosen, on_change, "index")
    bound["index"] = None if chosen is None else list(labels).index(chosen)
    st.selectbox(options=list(labels), format_func=labels.__getitem__, **options, **bound)
