"""A real server on loopback, and a visitor without a browser who speaks Streamlit's own protocol to it."""

import os
import socket
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, sleep

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from model.service.store.database import HOME_VARIABLE
from model.service.store.visitors import new_key
from tests.support.paths import ROOT
from ui.server.cookie import COOKIE

PATIENCE = 180  # seconds; beyond it the page counts as hung


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def running_server(
    command: list[str] | None = None, folder: Path = ROOT, port: int | None = None, home: Path | None = None
) -> Iterator[tuple[int, psutil.Process]]:
    """Its visitors' work goes to `home`, or else to a folder that ends with it."""
    port = port or free_port()
    line = [*(command or [sys.executable, "-m", "model", "app"]), "--port", str(port)]
    scratch = TemporaryDirectory(ignore_cleanup_errors=True)
    environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true", HOME_VARIABLE: str(home or scratch.name)}
    with scratch, subprocess.Popen(line, cwd=folder, env=environment, stdout=subprocess.DEVNULL) as server:
        process = psutil.Process(server.pid)
        try:
            deadline = monotonic() + PATIENCE
            while not is_listening(port):
                if server.poll() is not None or monotonic() > deadline:
                    raise RuntimeError("The server did not start")
                sleep(0.1)
            yield port, process
        finally:
            with suppress(psutil.NoSuchProcess):
                for member in (*process.children(), process):
                    member.kill()


def is_listening(port: int, host: str = "127.0.0.1") -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


@contextmanager
def visiting(port: int, page: str = "", query: str = "", key: str | None = None) -> Iterator["Visitor"]:
    address = f"ws://127.0.0.1:{port}/_stcore/stream"
    cookie = {"Cookie": f"{COOKIE}={key or new_key()}"}
    with connect(
        address, additional_headers=cookie, max_size=None, proxy=None, open_timeout=PATIENCE, ping_interval=None
    ) as connection:
        visitor = Visitor(connection, page, query)
        visitor.run()
        yield visitor


class Visitor:
    def __init__(self, connection: ClientConnection, page: str, query: str) -> None:
        self._connection, self._page, self._query = connection, page, query
        self.elements: list[Element] = []
        self._watcher, self.poll_seconds = "", 0.0
        self._page_hash = ""  # without it, a fragment that reruns the page lands on the first page

    def run(self, label: str = "", value: float | str | list[str] | None = None, fragment: str = "") -> None:
        """Run the page and wait for its end. The widget whose label holds this is moved, typed in or pressed."""
        request = BackMsg()
        rerun = request.rerun_script
        rerun.fragment_id, rerun.page_name, rerun.query_string = fragment, self._page, self._query
        rerun.page_script_hash = self._page_hash
        if label:
            state = rerun.widget_states.widgets.add()
            if value is None:
                kind, state.trigger_value = "button", True
            elif isinstance(value, str):
                kind, state.string_value = "text_input", value
            elif isinstance(value, list):  # the stop of a slider that has stops, as it is shown
                kind = "slider"
                state.string_array_value.data.extend(value)
            else:
                kind = "slider"
                state.double_array_value.data.append(value)
            state.id = next(widget.id for e in self.elements if label in (widget := getattr(e, kind)).label)
        self._connection.send(request.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(self._connection.recv(PATIENCE, decode=False))
            if reply.HasField("new_session") and not reply.metadata.run.fragment_ids:
                self.elements, self._watcher = [], ""
            elif reply.HasField("navigation"):
                self._page_hash = reply.navigation.page_script_hash
            elif reply.HasField("auto_rerun"):
                self._watcher, self.poll_seconds = reply.auto_rerun.fragment_id, reply.auto_rerun.interval
            elif reply.delta.HasField("new_element"):
                self.elements.append(reply.delta.new_element)
            elif reply.HasField("script_finished") and reply.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                break
        if any(e.HasField("exception") or e.alert.format == e.alert.ERROR for e in self.elements):
            raise RuntimeError("The page showed an error")

    def watch(self, seconds: float = PATIENCE, until: Callable[[], object] = bool) -> bool:
        """Poll as a browser does. Whether, in this time, everything on the page was settled or `until` came true."""
        deadline = monotonic() + seconds
        while self._watcher and not until() and monotonic() < deadline:
            sleep(self.poll_seconds)
            self.run(fragment=self._watcher)
        return not self._watcher or bool(until())

    @property
    def text(self) -> str:
        return " ".join(e.markdown.body + e.alert.body + e.html.body for e in self.elements).replace("\\", "")

    def figure(self, label: str) -> str:
        return next(e.metric.body for e in self.elements if e.metric.label == label).replace("\\", "")
