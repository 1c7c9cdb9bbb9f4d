"""The dashboard with no browser, through Streamlit's AppTest.

A test in tests/pages asks for `visit`, and opens `visit("compare", carbon_price=100)`. Each action runs the page and
waits for its solves, unless it is given `wait=False`. An exception on the page fails the test.
"""

import html
import logging
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, sleep
from unittest.mock import patch
from urllib.parse import parse_qsl, urlsplit

import streamlit as st
from streamlit.testing.v1 import AppTest

from model.files.writing import save_case
from model.language.i18n import speaking
from model.service.store.visitors import new_key
from tests.support.paths import ROOT
from tests.support.server import PATIENCE
from ui.server.cookie import COOKIE
from ui.session.actions import AT_REST

PAGES = sorted(file.stem for file in (ROOT / "pages").glob("*.py"))
_LOG = logging.getLogger("pvloop")
_MARKDOWN = {"markdown", "caption", "info", "success", "warning", "error", "toast"}


def plain(markdown):
    """Roughly as a browser shows it, so a name that was not escaped loses its asterisks."""
    return re.sub(r"\\(.)|[*\u2060]", r"\1", markdown)


class Page:
    """One tab. Tabs with the same `cookie` are one visitor's. `app` is the AppTest, for all that is not here."""

    def __init__(self, name, query, cookie=None, width=None):
        self.cookie, self._width, self._language = cookie or new_key(), width, "en"
        self.app = AppTest.from_file(ROOT / "ui" / "shell.py", default_timeout=PATIENCE)
        self.app.query_params = {key: str(value) for key, value in query.items()}
        self.app.switch_page(f"../pages/{name}.py")

    def run(self, wait=True):
        self._run_once()
        if wait:
            self.wait_until(lambda: not self.app.session_state["awaited"])
        return self

    def wait_until(self, is_done):
        """Runs the page again whenever a result is in, as its polling does in a browser."""
        deadline = monotonic() + PATIENCE
        while not is_done():
            awaited = self.app.session_state["awaited"]
            assert awaited and monotonic() < deadline, self.text
            if any(is_ready() for is_ready in awaited):
                self.run_by_itself()
            else:
                sleep(0.02)

    def run_by_itself(self):
        """As after a poll, or a turn of the phone."""
        self.app.session_state[AT_REST] = False
        self._run_once()

    def _run_once(self):
        if self._width:
            self.app.session_state["screen"] = {"width": self._width}
        with (
            patch.object(type(st.context), "cookies", {COOKIE: self.cookie}),
            speaking(self._language),  # AppTest words a widget's options again, outside the page's run
            patch.object(_LOG, "exception", wraps=_LOG.exception) as failed,  # the shell's last guard
        ):
            main = sys.modules["__main__"]
            try:
                self.app.run()
            finally:
                sys.modules["__main__"] = main  # or a process spawned by a later test would run the page
        assert not self.app.exception, self.app.exception[0].value
        assert not failed.called, "The page failed, as the log shows"
        self._language = self.visitor.language

    # What a visitor sees

    @property
    def visitor(self):
        """The `Visit`, with its `case`, `scenario` and `workspace`."""
        return self.app.session_state["visit"]

    @property
    def heading(self):
        [found] = (match[1] for one in self.app.get("html") if (match := re.match("<h1.*?>(.*)</h1>", one.proto.body)))
        return html.unescape(found)

    @property
    def text(self):
        """The sentences and labels of the page and the sidebar, without tables, charts and maps."""
        return "\n".join(filter(None, map(_text_of, self.app)))

    @property
    def errors(self):
        return [plain(error.value) for error in self.app.error]

    @property
    def figures(self):
        return {plain(metric.label): plain(metric.value) for metric in self.app.metric}

    @property
    def tables(self):
        """Each by the words in its first column."""
        frames = [one.value for one in (*self.app.table, *self.app.dataframe)]
        frames = [frame.map(lambda cell: plain(str(cell))).rename(columns=plain) for frame in frames]
        return [frame.set_index(frame.columns[0]) for frame in frames]

    @property
    def address(self):
        """The query that the page puts in the address bar."""
        return {key: value if isinstance(value, str) else value[-1] for key, value in self.app.query_params.items()}

    @property
    def link(self):
        """The query of the link that the page offers."""
        return dict(parse_qsl(urlsplit(self.app.code[0].value).query))

    def widget(self, kind, label):
        """The one with this label, or else the first whose label holds it. `kind` is AppTest's name for it."""
        widgets = [one for one in self.app.get(kind) if label in plain(one.label)]
        assert widgets, f"No {kind} “{label}” among {[one.label for one in self.app.get(kind)]}"
        return min(widgets, key=lambda one: plain(one.label) != label)

    def chosen(self, label):
        box = self.widget("selectbox", label)
        return box.options[box.index]

    # What a visitor does

    def go(self, name, wait=True):
        self.app.switch_page(f"../pages/{name}.py")
        self.run(wait)

    def press(self, label, wait=True):
        self.widget("button", label).click()
        self.run(wait)

    def set(self, kind, label, value, wait=True):
        self.widget(kind, label).set_value(value)
        self.run(wait)

    def choose(self, label, option):
        """In a drop-down, the first option whose label holds this."""
        box = self.widget("selectbox", label)
        box.select_index(next(at for at, shown in enumerate(box.options) if option in shown))
        self.run()

    def keep(self, name):
        self.widget("text_input", "Save this scenario as").set_value(name)
        self.press("Save")

    def open_tab(self, key, label, wait=True):
        """`key` is the one given to `lazy_tabs`."""
        assert label in [tab.label for tab in self.app.tabs]
        self.app.session_state[f"{key} {self._language}"] = label
        self.run(wait)

    def unfold(self, key):
        self.app.session_state[key] = True
        self.run()

    def edit(self, row, column, text):
        """Types in a cell of the page's last table editor."""
        edits = {"edited_rows": {row: {column: text}}, "added_rows": [], "deleted_rows": []}
        self.app.session_state[self.app.data_editor[-1].key] = edits
        self.run()

    def upload(self, name, content):
        self.app.file_uploader[0].upload(name, content.encode() if isinstance(content, str) else content)
        self.run()

    def upload_case(self, case):
        with TemporaryDirectory() as folder:
            save_case(case, book := Path(folder) / "case.xlsx")
            self.upload(book.name, book.read_bytes())

    def download(self, label):
        """Returns the file, which has a `name` and a `content`."""
        self.press(label, wait=False)
        return self.app.session_state["downloads"].popitem()[1]


def _text_of(element):
    if element.type in _MARKDOWN:
        return plain(element.value)
    if element.type == "popover":
        return plain(element.proto.popover.label)
    if element.type == "html":
        return html.unescape(re.sub(r"(?s)<style>.*</style>|<.*?>", "", element.proto.body))
    return plain(element.proto.text if element.type == "progress" else getattr(element, "label", ""))
