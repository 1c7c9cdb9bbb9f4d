"""The dashboard. Every address goes through the shell, so a first link to any page shows the whole app."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from ui.server.browser import open_browser
from ui.server.callbacks import protect_callbacks
from ui.server.cookie import VisitorCookie
from ui.server.warming import warm_up


@asynccontextmanager
async def starting(_app: object) -> AsyncIterator[None]:
    protect_callbacks()
    warm_up()
    open_browser()
    yield


app = st.App(Path(__file__).parent / "ui" / "shell.py", lifespan=starting, middleware=[Middleware(VisitorCookie)])
