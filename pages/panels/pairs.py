"""The Dependence page's look at one pair of gauges, and its distance classes."""

import re
from functools import partial

import numpy as np
import streamlit as st

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.topics.dependence import pair_figures as figures
from maxmix_core.topics.dependence.figures import class_figure
from maxmix_core.topics.dependence.words import describe_pair
from pages.panels.gauges import gauge_choice
from pages.session import state
from pages.ui import widgets

_ENDS = {"explore_first": "First gauge", "explore_second": "Second gauge"}


def choose_pair(place: int) -> None:
    """`place` is the pair's in `network.pairs`."""
    network = state.network()
    for name, ends in zip(_ENDS, (network.pairs.first, network.pairs.second), strict=True):
        state.set_setting(name, network.ids[ends[place]])


def chosen_pair(network: Network) -> int | None:
    gauges = [state.setting(name) for name in _ENDS]
    if gauges[0] == gauges[1] or not all(gauge in network.ids for gauge in gauges):
        return None
    first, second = sorted(network.positions(gauges))
    return int(np.argmax((network.pairs.first == first) & (network.pairs.second == second)))


def pair_panel(analysis: Analysis) -> None:
    network, gauges = analysis.network, []
    st.caption("Click a grey point above to see the two gauges behind it, or choose them here.")
    for column, (name, label) in zip(st.columns(2, gap="large"), _ENDS.items(), strict=True):
        with column:
            gauges.append(gauge_choice(name, label, network, "Choose a gauge"))
    first, second = gauges
    if not (first and second):
        return
    profile = analysis.pair(first, second)
    with st.container(key="pair_answer"):
        st.markdown(widgets.escaped(describe_pair(profile)))
    left, right = st.columns(2, gap="large")
    with left:
        widgets.chart(figures.pair_map(profile), "pair_map")
    with right:
        widgets.chart(figures.scatter_figure(profile), "pair_scatter")
    for column, measure in zip(st.columns(2, gap="large"), ("chi", "chi_bar"), strict=True):
        with column:
            widgets.chart(figures.level_figure(profile, measure), f"pair_{measure}")
    st.caption(
        "If χ sinks towards 0 at rarer levels and χ̄ stays below 1, the pair's rarest events come "
        "apart (asymptotic independence). If χ levels off and χ̄ rises to 1, they stay joint "
        "(asymptotic dependence). One pair can seldom tell, so the next page pools them all."
    )
    widgets.notes(profile.notes)
    widgets.download_table("Download levels", profile.to_frame(), "pair_levels")
    unit = f", in {network.unit}" if network.unit else ""
    st.markdown(widgets.escaped(f"Their joint extremes{unit}, the largest at both first:"))
    widgets.events_table(profile.joint_extremes(), "joint_extremes", network, height=250)


def classes_panel(analysis: Analysis) -> None:
    chosen = analysis.settings.distance_classes or ()
    mistake = st.session_state.pop("class_mistake", "")
    if not mistake:
        st.session_state["class_limits"] = ", ".join(f"{limit:.12g}" for limit in chosen)
    st.text_input(
        f"Limits between the classes ({analysis.network.distance_unit})",
        key="class_limits",
        on_change=_set_limits,
        placeholder="Chosen from the data; or type your own, such as 10, 25, 50, 100",
    )
    if mistake:
        raise InputError(mistake)
    classes = analysis.chi_by_class()
    widgets.chart(partial(class_figure, classes), "classes")
    st.caption("Bars are 95% intervals for the mean of each class's pairs.")
    widgets.notes(classes.notes)
    widgets.download_table("Download classes", classes.to_frame(), "distance_classes")


def _set_limits() -> None:
    text = st.session_state["class_limits"]
    words = re.findall(r"[^\s,;]+", text)
    if all(re.fullmatch(r"(\d{1,12}\.?\d*|\.\d+)(e-?\d\d?)?", word) for word in words):
        state.set_setting("distance_classes", [float(word) for word in words] or None)
    else:
        st.session_state["class_mistake"] = (
            f"Cannot read the limits {text!r}. Write distances with commas between them and a "
            "point for decimals, such as 7.5, 25, 50."
        )
