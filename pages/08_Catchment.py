"""Catchment: how often many gauges are hit at once, and how hard."""

import plotly.graph_objects as go
import streamlit as st

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.data.return_periods import period_unit
from maxmix_core.drawing import theme
from maxmix_core.prediction.catchment.result import CatchmentRisk
from maxmix_core.topics.catchment import figures, words
from maxmix_core.topics.depths.figures import return_level_figure
from pages.panels.area import area_panel
from pages.panels.event_set import event_set_panel
from pages.session import state
from pages.ui import controls, widgets
from pages.ui.a_slider import a_slider, back_to_fitted

EVENTS = {"return_period": "Return period", "q": "Quantile"}


def event_controls(analysis: Analysis) -> None:
    ((event, size),) = analysis.catchment_event().items()
    count = len(analysis.catchment_area().gauges)
    columns = st.columns([3, 2, 2, 5, 3])
    with columns[0]:
        controls.choice(
            "catchment_event", "Event size as", list(EVENTS), event, format_func=EVENTS.get
        )
    with columns[1]:
        if event == "q":
            controls.number("catchment_q", "Level", 0.01, 1 - 1e-7, size, step=0.001, format="%g")
        else:
            label = f"{period_unit(analysis.network).capitalize()}s"
            controls.number(
                "catchment_return_period", label, 0.001, 1e7, size, step=10.0, format="%g"
            )
    with columns[2]:
        controls.number("catchment_k", "Gauges hit", 1, count, (count + 1) // 2)
    with columns[3]:
        a_slider("catchment_a", analysis.pooled())
    with columns[4]:
        back_to_fitted("catchment_a")


def part(title: str, sentence: str, figure: go.Figure | None, key: str) -> None:
    st.subheader(title, anchor=False)
    if figure:
        widgets.chart(figure, key)
    st.markdown(widgets.escaped(sentence))


def show_results(risk: CatchmentRisk) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        part("How often", words.describe_rivals(risk), figures.at_least_figure(risk), "at_least")
    with right:
        title = "Does the record agree?"
        part(title, words.describe_check(risk), figures.check_figure(risk), "catchment_check")
    st.caption(widgets.escaped(words.catchment_assumptions(risk)))
    st.subheader("How hard", anchor=False)
    depth, factor = figures.depth_figure(risk), figures.factor_figure(risk)
    if depth and factor:
        st.markdown(widgets.escaped(words.describe_depth(risk)))
        charts = {"areal_depth": depth, "reduction_factor": factor}
        for column, (key, figure) in zip(st.columns(2, gap="large"), charts.items(), strict=True):
            with column:
                widgets.chart(figure, key)
    else:
        st.info(widgets.escaped(risk.model.no_depths))


def show_return_levels(risk: CatchmentRisk) -> None:
    network = risk.network
    labels = dict(zip(network.ids, theme.station_labels(network), strict=True))
    gauge = controls.choice(
        "view_catchment_gauge", "Gauge", risk.gauges, risk.gauges[0], format_func=labels.get
    )
    widgets.chart(return_level_figure(network, gauge, risk.q), "return_levels")
    st.caption(
        "The top few points scatter widely by chance. A long run of points outside the interval "
        "means that this gauge's amounts, and the area's with them, are not to be trusted."
    )


with widgets.page("Catchment", "How often is a whole catchment hit, and how hard?"):
    analysis = state.analysis()
    headline = st.container()
    area_panel(analysis)
    event_controls(analysis)
    with headline:
        with st.container():
            risk = state.analysis().catchment()
        widgets.answer(words.describe_catchment(risk))
    # Always there, so that a warning coming or going does not rebuild the charts below it.
    with st.container():
        no_depths = risk.model.no_depths
        widgets.notes(note for note in risk.notes if note != no_depths)
    show_results(risk)

    if not no_depths:
        with widgets.folded("Simulated event set", "event_set") as is_open:
            if is_open:
                event_set_panel(risk)
    with widgets.folded("Return levels at each gauge", "catchment_return_levels") as is_open:
        if is_open:
            show_return_levels(risk)
    with widgets.folded("Tables", "catchment_tables") as is_open:
        if is_open:
            tables = state.analysis().catchment_tables()
            titles = [
                name.removeprefix("catchment_").replace("_", " ").capitalize() for name in tables
            ]
            for tab, (name, table) in zip(st.tabs(titles), tables.items(), strict=True):
                # Chances here run from 0.1 to 1e-9, which no fixed number of decimals suits.
                exact = {
                    column: st.column_config.NumberColumn(format="%.6g")
                    for column in table.select_dtypes("float")
                }
                with tab:
                    widgets.table(table, name, column_config=exact)
