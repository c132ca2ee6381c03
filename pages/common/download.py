"""The Data page's panel for fetching GHCN-Daily stations."""

import streamlit as st


def download_panel() -> None:
    """Fetch stations from NOAA when asked, and load them."""
    st.caption("Daily rainfall from NOAA's Global Historical Climatology Network.")
