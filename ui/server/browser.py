"""Opening the browser at the start, which Streamlit does not do for an st.App."""

import webbrowser
from contextlib import suppress
from threading import Thread
from urllib.request import ProxyHandler, build_opener

import streamlit as st

from model.service.rooms.addresses import own_host


def open_browser() -> None:
    if not st.get_option("server.headless"):
        Thread(target=_open_once_served, daemon=True).start()


def _open_once_served() -> None:
    address = own_host(st.get_option("server.address"))
    host = f"[{address}]" if ":" in address else address
    url = f"http://{host}:{st.get_option('server.port')}/{st.get_option('server.baseUrlPath').strip('/')}"
    # The port is bound by now, so the request waits for the server. If it fails, the address is still printed.
    with suppress(OSError), build_opener(ProxyHandler({})).open(url, timeout=120):
        webbrowser.open(url)
