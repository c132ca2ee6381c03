"""The Data page's choice of years and gauges."""

import streamlit as st

from maxmix_core.data.network import Network
from maxmix_core.drawing.theme import station_labels
from pages.ui import controls


def selection_panel(loaded: Network) -> None:
    index = loaded.series.index
    left, right = st.columns(2, gap="large")
    years = getattr(index, "year", index)
    if loaded.time_kind != "replicate" and years[0] < years[-1]:
        with right:
            first, last = int(years[0]), int(years[-1])
            controls.slider("years", "Years", first, last, (first, last))
        with left:
            controls.several(
                "skipped_years", "Leave out years", range(first, last + 1), [], placeholder="None"
            )
    labels = dict(zip(loaded.ids, station_labels(loaded), strict=True))
    with left:
        controls.several(
            "excluded",
            "Leave out gauges",
            loaded.ids,
            [],
            format_func=labels.get,
            placeholder="None",
        )
    with right:
        controls.slider(
            "min_completeness",
            "Least completeness",
            0.0,
            1.0,
            0.0,
            step=0.05,
            format="percent",
            help="Leave out gauges that report less than this share of the chosen record.",
        )
