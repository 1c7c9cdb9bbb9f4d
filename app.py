"""The dashboard. Every address goes through the shell, so a first link to any page shows the whole app."""

from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from ui.server.browser import opening_browser
from ui.server.cookie import VisitorCookie

app = st.App(
    Path(__file__).parent / "ui" / "shell.py", lifespan=opening_browser, middleware=[Middleware(VisitorCookie)]
)
