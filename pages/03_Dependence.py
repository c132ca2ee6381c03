"""Dependence: χ and χ̄ by distance and direction, and the madogram."""

from functools import partial

import streamlit as st

from maxmix_core.topics.dependence.figures import madogram_figure, sector_figure
from maxmix_core.topics.dependence.words import describe_dependence
from pages.panels import pairs
from pages.panels.level import level_slider
from pages.session import state
from pages.ui import controls, widgets

READINGS = {
    "chi": "**χ (chi)** is about the chance that one gauge exceeds the threshold when the other "
    "does. If it sinks as you raise the threshold, rarer events are more local.",
    "chi_bar": "**χ̄ (chi-bar)** is 0 for unrelated gauges, and nears 1 for gauges whose extremes "
    "stay joint however rare they get.",
}
FORMULAS = r"""
Each pair is ranked on the days both gauges report. If $p_1$ and $p_2$ are the shares of them
on which each exceeds the threshold $u$, and $p_{12}$ the share on which both do,

$$\chi(u) = 2 - \frac{2\log(1 - p_1 - p_2 + p_{12})}{\log(1-p_1) + \log(1-p_2)}, \qquad
\bar\chi(u) = \frac{\log p_1 + \log p_2}{\log p_{12}} - 1.$$

The curves are loess fits in four sectors, each 45° wide. Their bands and the test of direction
come from resampling blocks of consecutive days. The madogram is
$\tfrac12 E\,|F^\lambda(\text{first}) - F^\lambda(\text{second})|$, where $F$ is the rank.
"""

with widgets.page(
    "Dependence", "How do joint extremes fade with distance, and does direction matter?"
):
    headline = st.container()
    left, right = st.columns([3, 1], gap="large", vertical_alignment="center")
    with left:
        level_slider(
            "chi_threshold",
            "Threshold (quantile)",
            "0.97 counts each gauge's top 3% of values as extreme.",
        )
    with right:
        bands = controls.toggle(
            "sector_bands", "95% bands", True, help="How far each curve could move by chance."
        )

    analysis = state.analysis()
    directions = analysis.directions()
    with headline:
        widgets.answer(describe_dependence(directions))
    for column, (measure, reading) in zip(
        st.columns(2, gap="large"), READINGS.items(), strict=True
    ):
        with column:
            chosen = pairs.chosen_pair(analysis.network)
            figure = partial(sector_figure, directions, measure, bands, chosen)
            widgets.pair_picker(figure, measure, pairs.choose_pair)
            st.caption(reading)

    with st.container(), widgets.explained():
        pairs.pair_panel(analysis)
    with st.container():
        widgets.notes(directions.notes)

    st.subheader("By distance class", anchor=False)
    with st.container(), widgets.explained():
        pairs.classes_panel(analysis)

    st.subheader("Madogram", anchor=False)
    st.caption(
        "How far apart two gauges' ranks are on the same day: 0 if they move together. It uses "
        "every value, so dry days pull it down. The paper's criterion is built on it."
    )
    power = controls.choice(
        "madogram_power",
        "Power λ",
        (0.5, 1.0, 1.5, 3.0),
        1.0,
        st.radio,
        horizontal=True,
        format_func="{:g}".format,
        help="Higher powers give more weight to the largest values.",
    )
    madograms = analysis.madograms(power)
    widgets.chart(partial(madogram_figure, madograms), "madogram")

    with widgets.folded("Tables", "pair_tables") as is_open:
        if is_open:
            widgets.tables({**analysis.dependence_tables(), "madograms": madograms.to_frame()})
    with st.expander("Formulas"):
        st.markdown(FORMULAS)
