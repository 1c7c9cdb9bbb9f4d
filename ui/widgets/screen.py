"""The size and theme of the visitor's window, which maps and charts need in order to fit it."""

from collections.abc import Sequence
from math import ceil
from typing import Any
from unicodedata import east_asian_width

import streamlit as st

from model.language.i18n import LANGUAGES, Text, _
from ui.session.actions import not_an_action
from ui.session.visit import visit
from ui.widgets.scripts import run_script

_USUAL_WIDTH = 950  # at 1366×768
_NARROW = 700  # below it Streamlit stacks columns
_WIDE = 1400
_STEP = 50
_LETTER_WIDTH, _LINE_HEIGHT = 8.6, 26  # of a page's finding, for which two lines are always left

# Streamlit's own margins would push the map below the fold of a laptop or a projector.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 4.2rem 1.5rem 3rem; }
[data-testid="stSidebarHeader"] { height: 2.2rem; margin-bottom: 0; }
/* With no graphics card, Chromium otherwise clips a half-scrolled map from the wrong side. */
[data-testid="stDeckGlJsonChart"] canvas { filter: opacity(0.999); }
.st-key-screen, .st-key-frame, .st-key-connection, [class*="st-key-courier"] { position: absolute; }
/* Notes say what a figure rests on, and must be read from the back of a room. */
[data-testid="stCaptionContainer"] { opacity: .85; }
@media (min-width: 1700px) {
  [data-testid="stMain"] [data-testid="stCaptionContainer"] p { font-size: 1rem; }
  .map-legend { font-size: 1.1rem !important; }
}
@media (max-width: 700px) { [data-testid="stMetricValue"] { font-size: 1.1rem; } }
[data-testid="stMetricLabel"] * { white-space: normal !important; line-height: 1.15; }
.st-key-three [data-testid="stMetricLabel"] * { font-size: .8rem; }
.st-key-three [data-testid="stMetricValue"] * { white-space: normal; font-weight: 600; line-height: 1.15; }
[data-testid="stCode"] code { -webkit-user-select: all; user-select: all; }
.st-key-welcome a { margin: 0; padding: 0 .4rem; }
.st-key-other-price button * { text-align: left; line-height: 1.25; }
a:focus-visible { outline: 2px solid currentColor !important; outline-offset: -2px; }
body:not(:has([data-testid="stExpandSidebarButton"])) .st-key-drawer-hint { display: none; }
div:has(> .st-key-outcome) { position: sticky; top: 0; z-index: 99; }
.st-key-outcome { padding: .5rem; border-radius: .5rem; background: light-dark(#dce9f5, #1d3850); font-weight: 600; }
</style>"""
_NO_NAVIGATION = """<style>
[data-testid="stHeader"], [data-testid="stSidebar"] { display: none; }
[data-testid="stMainBlockContainer"] { padding: .8rem 1.2rem 2rem !important; }
</style>"""
# Streamlit has no translation for its upload button.
_UPLOAD_STYLE = """<style>
[data-testid="stFileUploaderDropzoneInstructions"] {{ display: none; }}
[data-testid="stFileUploaderDropzone"] button p {{ font-size: 0; }}
[data-testid="stFileUploaderDropzone"] button p::after {{ content: "{label}"; font-size: .875rem; }}
</style>"""

_MEASURE = """
({ data, setStateValue }) => {
  const page = document.querySelector('[data-testid="stMainBlockContainer"]');
  let timer;
  const watcher = new ResizeObserver(([entry]) => {
    clearTimeout(timer);
    const width = Math.floor(entry.contentRect.width / data.step) * data.step;
    if (width > 0 && width !== data.width) timer = setTimeout(() => setStateValue("width", width), 300);
  });
  if (page) watcher.observe(page);
  const themeWatch = setInterval(() => {
    const dark = !!page && getComputedStyle(page).colorScheme === "dark";
    if (dark !== data.dark) { data.dark = dark; setStateValue("dark", dark); }
  }, 500);
  return () => { clearTimeout(timer); clearInterval(themeWatch); watcher.disconnect(); };
}
"""
# Streamlit's own frame has no language, and leaves a phone's drawer over the page that was chosen in it. With the
# server down it asks about the internet, which a room does not need.
_MEND_FRAME = """
({ data }) => {
  document.documentElement.lang = data.language;
  const parts = '[data-testid="stMainMenuPopover"], [data-testid="stSkipToContent"], a[href="#stMain"]';
  const translate = () => document.querySelectorAll(parts).forEach(part => {
    const texts = document.createTreeWalker(part, NodeFilter.SHOW_TEXT);
    for (let text; (text = texts.nextNode()); ) text.data = data.words[(text.english ??= text.data)] ?? text.english;
  });
  const onClick = ({ target }) => {
    if (target.closest('[data-testid="stSidebarNavLink"]'))
      document.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click();
    setTimeout(translate, 50);
  };
  translate();
  document.addEventListener("click", onClick, true);
  const app = document.querySelector('[data-testid="stApp"]');
  const explainLoss = () => {
    if (app.dataset.testConnectionState === "CONNECTED") return;
    for (const dialog of document.querySelectorAll('[role="dialog"]')) {
      const texts = document.createTreeWalker(dialog, NodeFilter.SHOW_TEXT);
      for (let text; (text = texts.nextNode()); ) {
        if (text.data === "Connection error") text.data = data.lost.title;
        if (/^(Streamlit server is not|Is Streamlit still|Connection timed out)/.test(text.data)) {
          text.data = data.lost.advice;
          dialog.querySelector('[data-testid="stErrorCodeBlock"], pre')?.style.setProperty("display", "none");
        }
      }
    }
  };
  const watcher = new MutationObserver(explainLoss);
  watcher.observe(document.body, { childList: true, subtree: true, characterData: true });
  return () => { document.removeEventListener("click", onClick, true); watcher.disconnect(); };
}
"""
_FRAME_WORDS = (Text("Skip to main content"), Text("System"), Text("Light"), Text("Dark"), Text("Print"))


def fit_to_screen() -> None:
    st.html(_STYLE + _UPLOAD_STYLE.format(label=_("Choose or drop a file")))
    known = {"width": page_width(), "step": _STEP, "dark": is_dark()}
    run_script("screen", _MEASURE, known, on_width_change=not_an_action, on_dark_change=not_an_action)
    words = {word.template: str(word) for word in _FRAME_WORDS}
    lost = {
        "title": _("Waiting for pvloop"),
        "advice": _(
            "The computer that runs pvloop cannot be reached. Check that it is running, and that you are on its "
            "network. No internet is needed. This page carries on by itself."
        ),
    }
    run_script("frame", _MEND_FRAME, {"language": visit().language, "words": words, "lost": lost})


def hide_navigation() -> None:
    st.html(_NO_NAVIGATION)


def show_language_button() -> None:
    workspace = visit().workspace
    other = next(language for language in LANGUAGES if language != workspace.language)
    st.button(LANGUAGES[other], key="language", on_click=setattr, args=(workspace, "language", other))


def is_dark() -> bool:
    """Streamlit does not rerun the page when the theme is switched, so the browser reports it."""
    reported = (st.session_state.get("screen") or {}).get("dark")
    return reported if isinstance(reported, bool) else st.context.theme.type == "dark"


def page_width() -> int:
    reported = (st.session_state.get("screen") or {}).get("width")
    return min(max(reported, 250), 5000) if isinstance(reported, int) else _USUAL_WIDTH


def is_narrow() -> bool:
    return page_width() < _NARROW


def is_wide() -> bool:
    return page_width() >= _WIDE


def grown(height: int) -> int:
    """A height that suits a laptop, made taller on a large screen."""
    return height * 3 // 2 if is_wide() else height


def height_below(finding: str, note: str) -> int:
    """The height left on the first screen for a panel under this finding and this note."""

    def lines(text: str, letter_width: float) -> int:
        return ceil(sum(1 + (east_asian_width(letter) in "WF") for letter in text) * letter_width / page_width())

    more_lines = max(0, lines(finding, _LETTER_WIDTH) - 2) + lines(note, 0.68 * _LETTER_WIDTH)
    return panel_size(1)[1] - (0 if is_narrow() else _LINE_HEIGHT * more_lines)


def side_by_side(left_share: float = 0.5) -> Sequence[Any]:
    """Two columns, or one above the other where the sidebar leaves too little room for them."""
    return [st.container(), st.container()] if is_narrow() else st.columns([left_share, 1 - left_share])


def panel_size(share: float) -> tuple[int, int]:
    """The width and height for a map or a chart in a column that takes this share of the page."""
    if is_narrow():
        return int(page_width() * (share if page_width() > 600 else 1)), 320
    return int(page_width() * share) - 10, min(640, max(440, int(page_width() * 0.45)))
