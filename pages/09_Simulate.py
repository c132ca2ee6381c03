"""Simulate: see the processes, make a network from them, and run the paper's study."""

from functools import partial

import plotly.graph_objects as go
import streamlit as st

from maxmix_core.drawing.maps import station_map
from maxmix_core.models.presets import Preset
from maxmix_core.models.simulation.fields import Draw, draw_fields, draw_two_sites, telling_distance
from maxmix_core.models.simulation.sampler import mix
from maxmix_core.models.synthetic import simulate_network
from maxmix_core.output.exports import network_files, zip_bytes
from maxmix_core.support.arrays import Floats
from maxmix_core.support.wording import percent, rounded
from maxmix_core.topics.simulation import figures
from pages.panels.model_picker import pick_model
from pages.panels.study import study_panel
from pages.session import state
from pages.session.cache import cached
from pages.ui import controls, widgets

STRIP = (0.0, 0.25, 0.5, 0.75, 1.0)
VIEWS = {"fields": "Fields and curves", "network": "Make a network", "study": "Simulation study"}


def a_and_seed(preset: Preset) -> tuple[float, int]:
    left, right = st.columns([4, 1], gap="large")
    with left:
        a = controls.slider("simulate_a", "Mixing coefficient a", 0.0, 1.0, preset.a, step=0.01)
    with right:
        seed = controls.number(
            "simulate_seed", "Draw number", 0, 10**6, 1, help="Each number is another random draw."
        )
    return a, seed


@st.fragment
@widgets.explained()
def fields_panel(preset: Preset) -> None:
    headline = st.container()
    a, seed = a_and_seed(preset)
    model, usual, extent = preset.mixture(a), preset.mixture(), preset.extent
    distance = telling_distance(preset.x, preset.y, extent)
    common, rare = model.conditional_probability(distance, [0.99, 0.9999])
    with headline:
        widgets.answer(
            f"With a = {a:.2f}, two sites {rounded(distance)} apart share {percent(common)} of "
            f"their 1-in-100 events, and {percent(rare)} of their 1-in-10,000 events."
        )
    draw = cached(draw_fields, preset.x, preset.y, extent, seed)
    # The figures are built once; the slider only sends what it changes.
    changes = figures.fields_changes(three_fields(draw, a))
    widgets.chart(partial(fields_figure, draw, extent), "fields", changes)
    st.caption(
        widgets.escaped(
            f"Z = max(a·X, (1 − a)·Y), from one exact draw on a square of side {extent:g}. "
            f"X: {preset.x.describe()}. Y: {preset.y.describe()}."
        )
    )
    columns = st.columns(3, gap="medium")
    with columns[0]:
        pair = cached(draw_two_sites, preset.x, preset.y, distance, seed)
        changes = figures.two_sites_changes(mix(a, pair.x, pair.y))
        widgets.chart(partial(figures.two_sites_figure, pair.x), "two_sites", changes)
        st.caption(
            f"{len(pair.x):,} replicates at two sites {rounded(distance)} apart. Few of those "
            "that are extreme at neither are drawn."
        )
    with columns[1]:
        changes = figures.coefficients_changes(model, extent)
        widgets.chart(partial(figures.coefficients_figure, usual, extent), "coefficients", changes)
        st.caption(
            "θ = 2 and η = ½ mean independence. χ is the chance of sharing the rarest events."
        )
    with columns[2]:
        changes = figures.model_madogram_changes(model, extent)
        widgets.chart(
            partial(figures.model_madogram_figure, usual, extent), "model_madograms", changes
        )
        st.caption("Madograms rise from 0 as sites become less alike.")
    st.subheader("Z from the same draw, at five values of a", anchor=False)
    widgets.chart(partial(strip_figure, draw, extent), "strip")


def three_fields(draw: Draw, a: float) -> dict[str, Floats]:
    return {"X": draw.x, "Y": draw.y, f"Z, a = {a:.2f}": mix(a, draw.x, draw.y)}


def fields_figure(draw: Draw, extent: float) -> go.Figure:
    return figures.fields_figure(three_fields(draw, 0.5), extent, draw.limits, 340)


def strip_figure(draw: Draw, extent: float) -> go.Figure:
    strip = {f"a = {a:g}": mix(a, draw.x, draw.y) for a in STRIP}
    return figures.fields_figure(strip, extent, draw.limits, 250)


def network_panel(preset: Preset) -> None:
    widgets.answer(
        "Send a network with a known a through the other pages, which then draw the truth too."
    )
    a, seed = a_and_seed(preset)
    left, right = st.columns(2, gap="large")
    with left:
        sites = controls.slider("simulate_sites", "Sites", 5, 150, 40)
        replicates = controls.slider(
            "simulate_replicates", "Replicates (days)", 100, 10_000, 2000, step=100
        )
        shares = {"step": 0.05, "format": "percent"}
        dry = controls.slider("simulate_dry_share", "Dry days", 0.0, 0.85, 0.0, **shares)
        gaps = controls.slider(
            "simulate_gap_share", "Gaps", 0.0, 0.5, 0.0, help="Whole seasons go missing.", **shares
        )
        network = cached(
            simulate_network,
            preset.mixture(a),
            sites,
            replicates,
            extent=preset.extent,
            seed=seed,
            dry_share=dry,
            gap_share=gaps,
        )
        with st.container(horizontal=True):
            st.button("Use as my data", type="primary", on_click=state.set_network, args=(network,))
            widgets.download(
                "Download", lambda: zip_bytes(network_files(network)), "simulated_network.zip"
            )
        if state.loaded().digest == network.digest:
            st.success("This network is now your data. See the Mixing coefficient page.")
        else:
            st.caption(
                "It replaces the loaded data. Save those on the Report page first if you need them."
            )
    with right:
        widgets.chart(station_map(network), "simulated_sites")


with widgets.page("Simulate", "What do these processes look like, and can a be recovered?"):
    view = controls.choice(
        "simulate_view",
        "View",
        list(VIEWS),
        "fields",
        st.segmented_control,
        format_func=VIEWS.get,
        required=True,
        label_visibility="collapsed",
    )
    {"fields": fields_panel, "network": network_panel, "study": study_panel}[view](pick_model())
