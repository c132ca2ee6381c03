"""The Data page's map, and the record behind a gauge on it."""

from datetime import date

import plotly.graph_objects as go
import streamlit as st

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.drawing.maps import station_map
from maxmix_core.drawing.theme import station_labels
from maxmix_core.estimation.records import row_labels
from maxmix_core.topics.data.choices import wettest_rows
from maxmix_core.topics.data.figures import series_figure
from maxmix_core.topics.data.maps import chi_map, rain_map, with_chosen
from maxmix_core.topics.data.words import amount, describe_gauge
from pages.session import state
from pages.ui import controls, widgets


def gauge_choice(name: str, label: str, network: Network, placeholder: str) -> str | None:
    labels = dict(zip(network.ids, station_labels(network), strict=True))
    look = {"placeholder": placeholder, "index": None}
    return controls.choice(name, label, network.ids, None, format_func=labels.get, **look)


def map_panel(analysis: Analysis) -> None:
    network = analysis.network
    views = {
        "completeness": "Completeness",
        "chi": "χ from a gauge",
        "rain": "Rain on a date" if network.time_kind == "date" else f"One {network.row_name}",
    }
    left, right = st.columns([3, 2], gap="large", vertical_alignment="bottom")
    with left:
        look = {"format_func": views.get, "required": True}
        view = controls.choice(
            "explore_map", "Map of", list(views), "completeness", st.segmented_control, **look
        )
    with right:
        gauge = gauge_choice("explore_gauge", "Gauge", network, "Click one on the map, or choose")
    with st.container(), widgets.explained():
        widgets.gauge_picker(
            _map(analysis, view, gauge),
            "station_map",
            lambda ids, _: state.set_setting("explore_gauge", ids[0]),
        )
    with st.container():
        if gauge:
            _record(analysis, gauge)


def _map(analysis: Analysis, view: str, gauge: str | None) -> go.Figure:
    network = analysis.network
    if view == "chi" and gauge:
        st.caption(
            "χ is close to the chance that each gauge is extreme when the chosen one is. Extreme "
            f"means above level {analysis.threshold:g}, which is set on the Dependence page."
        )
        return chi_map(analysis.chi(), gauge)
    if view == "chi":
        st.info("Click a gauge, to see how often each of the others shares its extremes.")
    figure = rain_map(network, _row(analysis)) if view == "rain" else station_map(network)
    return with_chosen(figure, network, gauge) if gauge else figure


def _row(analysis: Analysis) -> int:
    """The row of the series that the user chooses; at first, the wettest."""
    network, wettest = analysis.network, wettest_rows(analysis)
    labels = row_labels(network.series.index)
    chosen = state.setting("explore_time")
    chosen = chosen if isinstance(chosen, str) else wettest.index[0]

    def choose(key: str) -> None:
        if st.session_state[key] is not None:
            state.set_setting("explore_time", str(st.session_state[key]))

    left, right = st.columns(2, gap="large")
    if network.row_name == "day":
        first, last = date.fromisoformat(labels[0]), date.fromisoformat(labels[-1])
        st.session_state["any_day"] = date.fromisoformat(chosen) if chosen in labels else None
        left.date_input(
            "Date",
            None,
            first,
            last,
            "any_day",
            on_change=choose,
            args=("any_day",),
            format="YYYY-MM-DD",
        )
    else:
        st.session_state["any_row"] = chosen if chosen in labels else None
        title = network.row_name.capitalize()
        left.selectbox(title, labels, None, key="any_row", on_change=choose, args=("any_row",))
    st.session_state["wettest"] = chosen if chosen in wettest else None
    right.selectbox(
        "Or one of the wettest",
        wettest.index,
        None,
        lambda row: f"{row}: a mean of {amount(wettest[row], network)}",
        "wettest",
        on_change=choose,
        args=("wettest",),
    )
    if chosen not in labels:
        raise InputError(f"{chosen} is not among the {network.row_name}s in use. Choose another.")
    return labels.index(chosen)


def _record(analysis: Analysis, gauge: str) -> None:
    network, events = analysis.network, analysis.largest_events(gauge)
    with st.container(key="gauge_answer"):
        st.markdown(widgets.escaped(describe_gauge(network, gauge, events)))
    left, right = st.columns(2, gap="medium")
    with left:
        widgets.chart(series_figure(network, gauge, events), "series")
    with right:
        unit = f", in {network.unit}" if network.unit else ""
        st.caption(widgets.escaped(f"Its largest values{unit}, beside its nearest neighbours'."))
        widgets.events_table(events, "largest_events", network)
