"""Data: what was loaded, and which part of it is used."""

from contextlib import suppress
from functools import partial

import streamlit as st

from maxmix_core.data.errors import InputError
from maxmix_core.output.exports import network_files
from maxmix_core.readers.samples import SAMPLES, load_sample
from maxmix_core.topics.data.figures import coverage_figure
from maxmix_core.topics.data.words import describe_data
from pages.panels.download import download_panel
from pages.panels.gauges import map_panel
from pages.panels.saved import open_panel, show_outcome
from pages.panels.season import season_panel
from pages.panels.selection import selection_panel
from pages.panels.upload import upload_panel
from pages.session import state
from pages.ui import widgets

PURPOSE = (
    "When one rain gauge records an extreme day, how likely is it that another does too? maxmix "
    "works that out from your records, and says how sure it is."
)


def use_sample(name: str) -> None:
    state.set_network(load_sample(name), {"sample": name})


def template(name: str) -> bytes:
    sample = load_sample()
    return network_files(sample.select(years=range(1972, 1974), stations=sample.ids[:5]))[name]


def sources() -> None:
    own, samples, online, saved = st.tabs(
        ["Your files", "Samples", "Download from NOAA", "Saved analysis"]
    )
    with own:
        upload_panel()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("Templates, filled with simulated values:", width="content")
            widgets.download(
                "Series", lambda: template("series.csv"), "series.csv", type="tertiary"
            )
            widgets.download(
                "Stations", lambda: template("stations.csv"), "stations.csv", type="tertiary"
            )
    with samples:
        for name, description in SAMPLES.items():
            st.button(description, f"sample_{name}", on_click=use_sample, args=(name,))
    with online:
        download_panel()
    with saved:
        open_panel()


with widgets.page("Data", PURPOSE):
    headline = st.container()
    sources()
    show_outcome()
    with widgets.folded("Choose season, years and gauges", "selection_box") as is_open:
        selection_panel(state.loaded())
        if is_open:
            season_panel()
    with headline, suppress(InputError):  # explained once, below
        widgets.answer(describe_data(state.network()))
        if "sample" in (state.recipe() or {}):
            st.caption(
                "This is a simulated sample, not real rain. Every page works on it as it is."
            )

    network = state.network()
    for note in (*state.analysis().notes, *network.notes):
        widgets.warning(note)
    st.subheader("Where the gauges are", anchor=False)
    map_panel(state.analysis())
    st.subheader("When they report", anchor=False)
    widgets.chart(partial(coverage_figure, network), "coverage")
    st.subheader("What was read", anchor=False)
    unit = f" ({network.unit})" if network.unit else ""
    column = st.column_config.NumberColumn
    columns = {
        "n": column("values"),
        "completeness": column("complete", format="percent"),
        "total": column(f"total{unit}", format="%.1f"),
        "max": column(f"largest{unit}", format="%.1f"),
        "elevation": column(format="%.0f"),
    }
    # A table keeps its column widths unless it is rebuilt for the new data.
    with st.container(key=network.digest):
        widgets.table(network.to_frame(), "gauges", column_config=columns)
