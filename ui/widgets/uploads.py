"""A field for files, which lets go of them at once."""

from contextlib import suppress
from importlib import import_module
from typing import Any

import streamlit as st

from model.files.uploads import Files


def take_uploads(name: str, label: str, **options: Any) -> Files:
    """The files that have just arrived. The field is empty again on the next run."""
    count = st.session_state.setdefault(f"{name} uploads", 0)
    given = st.file_uploader(label, key=f"{name} {count}", **options) or []
    files = given if isinstance(given, list) else [given]
    if files:
        st.session_state[f"{name} uploads"] += 1
        # Streamlit would hold the bytes until the session ends. Only its private names can free them sooner.
        with suppress(ImportError, AttributeError, TypeError):
            run = import_module("streamlit.runtime.scriptrunner").get_script_run_ctx()
            for file in files:
                run.uploaded_file_mgr.remove_file(run.session_id, file.file_id)
    return [(file.name, file.getvalue()) for file in files]
