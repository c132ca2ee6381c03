"""The dashboard's navigation. Start it with `maxmix` or `streamlit run app.py`."""

import streamlit as st

from pages.session import warm_up
from pages.ui import canvas, contents

st.set_page_config(layout="wide", initial_sidebar_state=236)  # pixels; read before any page
groups = {name: list(map(st.Page, paths)) for name, paths in contents.groups().items()}
# The default page does not answer to its own name, so a hidden one does.
overview = contents.PAGES["Overview"]
groups[""] = [
    st.Page(overview, url_path="home", default=True),
    st.Page(overview, visibility="hidden"),
]
page = st.navigation(groups, expanded=True)
with st.spinner("Starting maxmix…"):  # the first imports take seconds, on an empty page
    canvas.load_library()
    warm_up.wait_for_imports()
page.run()
