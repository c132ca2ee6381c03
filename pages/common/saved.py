"""Reopen a saved analysis."""

import streamlit as st

from maxmix_core.data.errors import InputError
from maxmix_core.report.saved import SUFFIX, open_analysis
from pages.common import state, widgets


def open_panel() -> None:
    st.file_uploader(
        f"Open a saved analysis ({SUFFIX}). It replaces the data and settings in this tab.",
        key="saved_analysis",
        on_change=_open,
    )
    opened, message = st.session_state.pop("open_outcome", (False, ""))
    if message:
        (st.success if opened else st.error)(widgets.escaped(message))


def _open() -> None:
    if file := st.session_state["saved_analysis"]:
        try:
            state.restore(*open_analysis(file.getvalue(), file.name))
            st.session_state["open_outcome"] = (True, f"Opened {file.name}.")
        except InputError as error:
            st.session_state["open_outcome"] = (False, str(error))
