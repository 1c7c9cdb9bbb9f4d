"""Showing text that may hold a user's names. Streamlit reads nearly every string as Markdown."""

import html
import re
from collections.abc import Iterable

import streamlit as st

from model.language.i18n import _

_PUNCTUATION = re.compile(
    r"[!#$&*+\-:<=>@\[-`{-~]|(?<=\d)[.)](?= |$)"
)  # not all, as screen readers are given the backslashes
# Links, emoji and arrows are found after escapes are undone, so an invisible joiner must break them up.
_FOUND_LATER = re.compile(
    r"(?<=:)(?=[\w/+-])(?!\d+\b[^:]*$)|(?<=www)(?=\.)|(?<=\w)(?=@\w)|(?<=[<>~-])(?=[-=>])", re.IGNORECASE
)
_MOST_PROBLEMS_SHOWN = 200
_HEADING = "font-weight:600;line-height:1.3;margin:0;padding:0"


def md(text: object) -> str:
    """Markdown that shows this text exactly."""
    return _PUNCTUATION.sub(r"\\\g<0>", _FOUND_LATER.sub("\u2060", " ".join(str(text).split())))


def lead(sentence: object) -> None:
    """The finding that a page opens with."""
    st.html(f'<h1 style="font-size:1.25rem;{_HEADING}">{html.escape(str(sentence))}</h1>')


def heading(text: object) -> None:
    st.html(f'<h2 style="font-size:1.1rem;{_HEADING}">{html.escape(str(text))}</h2>')


def say(text: object) -> None:
    st.markdown(md(text))


def stressed(text: object) -> str:
    """Markdown for how far the assumptions could move a finding, which must not be overlooked."""
    return f":orange[**{md(text)}**]"


def note(text: object) -> None:
    if text:
        st.caption(md(text))


def bullets(title: object, items: Iterable[object]) -> str:
    lines = [f"- {md(item)}" for item in items]
    if len(lines) > _MOST_PROBLEMS_SHOWN:
        lines[_MOST_PROBLEMS_SHOWN:] = [f"- {md(_('and {count} more', count=len(lines) - _MOST_PROBLEMS_SHOWN))}"]
    return "\n".join([f"**{md(title)}**", "", *lines])
