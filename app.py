"""The dashboard. Every address goes through the shell, so a first link to any page shows the whole app."""

from pathlib import Path

import streamlit as st

app = st.App(Path(__file__).parent / "ui" / "shell.py")
