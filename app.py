"""The dashboard. Every address goes through the shell, so a first link to any page shows the whole app."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from model.service.open_files import raise_open_files
from ui.server.browser import open_browser
from ui.server.callbacks import protect_callbacks
from ui.server.cookie import VisitorCookie
from ui.server.doors import doors
from ui.server.head import HeadScripts
from ui.server.warming import warm_up


@asynccontextmanager
async def starting(_app: object) -> AsyncIterator[None]:
    raise_open_files()
    protect_callbacks()
    warm_up()
    if not st.get_option("server.sslCertFile"):  # a door is plain http
        doors.serve(app, access_log=False, ws_per_message_deflate=False)
    open_browser()
    yield
    await asyncio.to_thread(doors.close)


app: st.App = st.App(
    Path(__file__).parent / "ui" / "shell.py",
    lifespan=starting,
    middleware=[Middleware(VisitorCookie), Middleware(HeadScripts)],
)
