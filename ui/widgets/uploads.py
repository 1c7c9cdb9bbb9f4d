"""A field for files, which lets go of them at once."""

from typing import Any, cast

import streamlit as st
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx

from model.files.uploads import Files


def take_uploads(name: str, label: str, **options: Any) -> Files:
    """The files that have just arrived. The field is empty again on the next run."""
    count = st.session_state.setdefault(f"{name} uploads", 0)
    given = st.file_uploader(label, key=f"{name} {count}", **options) or []
    files = given if isinstance(given, list) else [given]
    if files and (run := get_script_run_ctx()):
        held = cast(MemoryUploadedFileManager, run.uploaded_file_mgr)
        st.session_state[f"{name} uploads"] += 1
        for file in files:  # Streamlit would hold the bytes until the session ends
            held.remove_file(run.session_id, file.file_id)
    return [(file.name, file.getvalue()) for file in files]
