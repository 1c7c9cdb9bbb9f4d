from pathlib import Path

import streamlit as st

st.switch_page(Path(__file__).with_name("policy.py"))  # its released address
