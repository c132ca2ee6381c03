"""The dashboard's navigation. Start it with `maxmix` or `streamlit run app.py`."""

from pathlib import Path

import streamlit as st

# Titles and addresses come from the file names, as they do when a page is opened directly.
scripts = sorted((Path(__file__).parent / "pages").glob("[0-9]_*.py"))
st.navigation([st.Page(script) for script in scripts]).run()
