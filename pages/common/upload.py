"""The upload box of the Data page."""

import streamlit as st

from maxmix_core.data.errors import InputError
from maxmix_core.data.screening import usable
from maxmix_core.readers.read import read_network
from pages.common.state import set_network


def upload_panel() -> None:
    """Take files, and load them as soon as they make a usable network."""
    files = st.file_uploader("Series and station coordinates", accept_multiple_files=True)
    seen = [file.file_id for file in files]
    if not files or st.session_state.get("upload_seen") == seen:
        return
    try:
        network = read_network([(file.name, file.getvalue()) for file in files])
        usable(network)
    except InputError as error:
        st.text(str(error))
        return
    st.session_state["upload_seen"] = seen
    set_network(network, recipe={"files": [file.name for file in files], "options": {}})
