"""Simulated events to take to a rainfall-runoff model."""

from functools import partial

import streamlit as st

from maxmix_core.data.return_periods import period_unit
from maxmix_core.prediction.catchment.result import EVENT_LEVEL, EVENT_YEARS, CatchmentRisk
from maxmix_core.topics.catchment.event_files import EVENT_FORMATS
from maxmix_core.topics.catchment.maps import event_maps, shown_ranks
from maxmix_core.topics.catchment.words import describe_events
from pages.session import state
from pages.ui import controls, widgets


def event_set_panel(risk: CatchmentRisk) -> None:
    length, level, seed = st.columns(3)
    with length:
        label = f"{period_unit(risk.network).capitalize()}s to simulate"
        controls.number("catchment_event_years", label, 1, 10**7, EVENT_YEARS, step=1000)
    with level:
        label = "Level that some gauge exceeds"
        options = {"step": 0.001, "format": "%g"}
        controls.number("catchment_event_level", label, 0.01, 1 - 1e-7, EVENT_LEVEL, **options)
    with seed:
        controls.number(
            "catchment_seed", "Seed", 0, 10**9, 0, help="Of all this page's simulations."
        )
    with widgets.explained():
        with st.container():
            events = state.analysis().event_set()
        st.markdown(widgets.escaped(describe_events(events)))
        with st.container(horizontal=True):
            for (suffix, as_bytes), name in zip(
                EVENT_FORMATS.items(), ("CSV", "Parquet"), strict=True
            ):
                widgets.download(
                    f"Download {name}", partial(as_bytes, events), f"simulated_events{suffix}"
                )
        maps = event_maps(events, risk.area)
        titles = [f"{rank}th deepest" if rank > 1 else "Deepest" for rank in shown_ranks(events)]
        tabs = st.tabs(titles) if titles else []
        for number, (tab, figure) in enumerate(zip(tabs, maps, strict=True)):
            with tab:
                widgets.chart(figure, f"simulated_event_{number + 1}")
        st.caption(widgets.escaped(" ".join(events.notes)))
