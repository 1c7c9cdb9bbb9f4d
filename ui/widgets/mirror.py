"""Widgets that only mirror a value kept elsewhere."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any
from zlib import crc32

import streamlit as st

_PRESSED = "pressed"


def mirror(name: str, value: Any, on_change: Callable[[Any], None], default_as: str = "value") -> dict[str, Any]:
    """Arguments that make a widget show this value and report changes.

    A value changed from elsewhere makes a new widget, the next edition. Were it pushed into the old one, a poll already
    on its way from the browser would carry the old value, and undo the change.
    """
    name = re.sub(r"[^A-Za-z0-9_]", "_", name) + ("" if name.isascii() else f"_{checksum(name)}")
    editions = _editions()
    if st.session_state.get(f"{name}--{editions[name]}", value) != value:
        editions[name] += 1
    key = f"{name}--{editions[name]}"

    def report() -> bool:
        """Streamlit also calls it when such a poll names a widget that has left the page."""
        nonlocal value
        if has_changed := bool(st.session_state.get(key, value) != value):
            value = st.session_state[key]
            on_change(value)
        return has_changed

    if "has run" not in st.session_state:
        st.session_state.setdefault("first reports", {})[name] = report
    return {"key": key, "on_change": report, default_as: value}


def _editions() -> Counter[str]:
    editions: Counter[str] = st.session_state.setdefault("editions", Counter())
    return editions


def resume_editions(on_screen: Mapping[str, int]) -> None:
    """For a new session behind a page that is already drawn, so that it knows that page's widgets for its own."""
    if not _editions():
        _editions().update(on_screen)


def catch_up() -> bool:
    """Reports the changes that came with a session's first run, which no callback sees. True if there were any."""
    return sum(report() for report in st.session_state.pop("first reports", {}).values()) > 0


def end_first_run() -> None:
    if "has run" not in st.session_state:
        has_changed, st.session_state["has run"] = catch_up(), True
        if has_changed:
            st.rerun()


def pressed(label: str, **options: Any) -> bool:
    """As `if st.button(...)`, but the press outlasts a run that a newer request cuts short."""
    name = options.get("key", label)
    is_pressed = st.button(label, on_click=st.session_state.__setitem__, args=(_PRESSED, name), **options)
    if st.session_state.get(_PRESSED) == name:
        forget_press()
        return True
    return is_pressed  # a session's first run has no callbacks


def forget_press() -> None:
    st.session_state.pop(_PRESSED, None)


def checksum(*parts: object) -> int:
    """Unlike `hash`, the same after a restart."""
    return crc32(repr(parts).encode())


def show_choice(
    name: str, labels: Mapping[Any, str], chosen: Any, on_change: Callable[[Any], None], **options: Any
) -> None:
    """A drop-down. The browser knows an option by its label, so new labels make a new widget."""
    bound = mirror(f"{name} {checksum(*labels.values())}", chosen, on_change, "index")
    bound["index"] = None if chosen is None else list(labels).index(chosen)
    st.selectbox(options=list(labels), format_func=labels.__getitem__, **options, **bound)
