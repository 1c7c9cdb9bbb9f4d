"""The dashboard. Every address goes through the shell, so a first link to any page shows the whole app."""

from pathlib import Path

import streamlit as st

from ui.browser import opening_browser

app = st.App(Path(__file__).parent / "ui" / "shell.py", lifespan=opening_browser)
