"""The dashboard's navigation. Start it with `maxmix` or `streamlit run app.py`."""

import streamlit as st

from pages.session import warm_up
from pages.ui import canvas, contents

groups = {name: list(map(st.Page, paths)) for name, paths in contents.groups().items()}
first, first_group = next(iter(contents.PAGES.values())), next(iter(groups.values()))
# The default page does not answer to its own name, so a hidden one does.
first_group[:1] = [
    st.Page(first, url_path="home", default=True),
    st.Page(first, visibility="hidden"),
]
page = st.navigation(groups, expanded=True)
with st.spinner("Starting maxmix…"):  # the first imports take seconds, on an empty page
    canvas.load_library()
    warm_up.wait_for_imports()
page.run()
