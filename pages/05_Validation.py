"""Validation: hold gauges out on a map, and compare predictions with what they recorded."""

from functools import partial

import streamlit as st

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.data.errors import InputError
from maxmix_core.drawing.theme import METHOD_LABELS, station_labels
from maxmix_core.prediction.cross_validation import worse_than_no_model
from maxmix_core.prediction.validation import Validation, predictions_frame, suggest_held_out
from maxmix_core.topics.backtest.figures import backtest_figure
from maxmix_core.topics.backtest.words import describe_backtest
from maxmix_core.topics.validation.figures import error_map, held_out_map, pp_figure
from maxmix_core.topics.validation.words import (
    ERROR_KEY,
    describe_cross_validation,
    describe_validation,
    error_table,
)
from pages.session import state
from pages.ui import controls, widgets

PLOTS_A_ROW = 3
MOST_PLOTS = 9
TOOLS = {
    "Click": "Click a gauge to hold it out, and again to return it.",
    "Lasso": "Draw around the gauges to hold out.",
}
READING = (
    "Each point is one level: the chance that the held-out gauge exceeds it when its neighbour "
    "does. Common levels are usually upper right, rare ones lower left. The band allows for "
    "sampling and for pairs differing. “No model” is the mean of the fitted pairs that far "
    "apart; it cannot go beyond the record, which is what a model is for."
)


def toggle_gauges(gauges: list[str], clicked: bool) -> None:
    held = state.analysis().held_out_ids
    if clicked and gauges[0] in held:
        held.remove(gauges[0])
    else:
        held += [gauge for gauge in gauges if gauge not in held]
    state.set_setting("held_out", held)


def show_map(analysis: Analysis) -> None:
    neighbours: dict[str, str | None] = dict.fromkeys(analysis.held_out_ids)
    try:
        held = analysis.held_out()
        neighbours |= zip(held.ids, held.neighbours, strict=True)
    except InputError:
        pass  # explained beside the map, which must stay so that the choice can be undone
    with st.container(horizontal=True, vertical_alignment="center"):
        tool = controls.choice(
            "map_tool",
            "Tool",
            list(TOOLS),
            "Click",
            st.segmented_control,
            required=True,
            label_visibility="collapsed",
        )
        st.caption(TOOLS[tool])
    figure = held_out_map(analysis.network, neighbours)
    widgets.gauge_picker(figure, "held_out_map", toggle_gauges, lasso=tool == "Lasso")


def show_plots(validations: list[Validation]) -> None:
    st.subheader("Predicted against observed", anchor=False)
    ids, first = validations[0].held_out.ids, 0
    if len(ids) > MOST_PLOTS:
        starts = range(0, len(ids), MOST_PLOTS)
        labels = {start: f"{start + 1}–{min(start + MOST_PLOTS, len(ids))}" for start in starts}
        first = st.radio("Gauges shown", starts, format_func=labels.__getitem__, horizontal=True)
    for site in range(first, min(first + MOST_PLOTS, len(ids))):
        if site % PLOTS_A_ROW == 0:
            columns = st.columns(PLOTS_A_ROW)
        with columns[site % PLOTS_A_ROW]:
            widgets.chart(partial(pp_figure, validations, site), f"pp_{site}")
    st.caption(READING)
    widgets.notes(note for validation in validations for note in validation.own_notes)
    with widgets.folded("Every prediction", "prediction_table") as is_open:
        if is_open:
            widgets.table(predictions_frame(validations), "predictions")


def show_cross_validation(analysis: Analysis) -> None:
    st.subheader("All gauges in turn", anchor=False)
    if not controls.toggle(
        "cross_validate",
        "Cross-validate",
        analysis.cross_validates,
        help="Holds out a fifth of the gauges at a time. It is slow on a large network.",
    ):
        return
    result = analysis.cross_validation()
    st.markdown(widgets.escaped(describe_cross_validation(result)))
    look = {"format_func": METHOD_LABELS.get, "required": True}
    method = controls.choice(
        "map_of_errors",
        "Map the errors of",
        list(result.mae),
        "pooled",
        st.segmented_control,
        **look,
    )
    widgets.chart(partial(error_map, result, method), "error_map")
    widgets.notes(result.notes)
    widgets.table(error_table(result.predictions), "cross_validation", decimals=1)
    st.caption(ERROR_KEY)
    widgets.download_table("Download errors by gauge", result.to_frame(), "errors_by_gauge")


def show_backtest(analysis: Analysis) -> None:
    st.subheader("Rarer events, in years it has not seen", anchor=False)
    place = st.container()
    controls.choice(
        "backtest_quarter",
        "Which of every four years is fitted",
        (1, 2, 3, 4),
        1,
        st.radio,
        horizontal=True,
        help="A quarter of a record is short, so the prediction moves with this choice.",
    )
    with place:
        try:
            result = analysis.backtest()
        except InputError as error:
            st.info(widgets.escaped(f"There is no backtest. {error}"))
            return
        st.markdown(widgets.escaped(describe_backtest(result)))
        widgets.chart(partial(backtest_figure, result), "backtest")
        widgets.notes(result.notes)
    widgets.download_table("Download backtest", result.to_frame(), "backtest")


def show(analysis: Analysis) -> None:
    network, headline = analysis.network, st.container()
    left, right = widgets.map_and_panel(network, [3, 2])
    with left:
        show_map(analysis)
    validations = []
    with right:
        labels = dict(zip(network.ids, station_labels(network), strict=True))
        controls.several(
            "held_out",
            "Held-out gauges",
            network.ids,
            suggest_held_out(network),
            format_func=labels.get,
        )
        comparison = analysis.finished_comparison()
        with widgets.explained():
            validations = analysis.validations()
            widgets.table(error_table(predictions_frame(validations)), "errors", decimals=1)
            st.caption(ERROR_KEY)
            st.caption(
                widgets.escaped(
                    f"Best parametric: {comparison.best.short_name}, refitted without these gauges."
                    if comparison and comparison.best
                    else "Fit models on the Models page, and the best joins this comparison."
                )
            )
    if validations:
        with headline:
            widgets.answer(describe_validation(validations))
            widgets.notes(worse_than_no_model(predictions_frame(validations)))
        show_plots(validations)
    show_backtest(analysis)
    show_cross_validation(analysis)


with widgets.page("Validation", "Does it predict gauges and events it has not seen?"):
    show(state.analysis())
