"""Models: parametric fits by pairwise likelihood, ranked by CLIC."""

import streamlit as st

from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.drawing.theme import station_labels
from maxmix_core.estimation.likelihood import ModelComparison
from maxmix_core.estimation.result import MixingFit
from maxmix_core.output.exports import csv_bytes
from maxmix_core.support.wording import counted
from maxmix_core.topics.models import figures
from maxmix_core.topics.models.words import describe_basis, describe_comparison
from pages.panels import parametric
from pages.panels.level import level_slider
from pages.session import state
from pages.session.cache import progress_bar
from pages.ui import controls, widgets

METHOD = r"""
Each model is $Z = \max\{aX,\ (1-a)Y\}$. In $X$, extremes stay joint however rare they get; in $Y$
they grow ever more local. A model's parameters maximise the **pairwise likelihood**: the sum, over
all pairs of gauges and all days, of the log-probability of what the pair recorded.

$\mathrm{CLIC} = -2\,[\ell - \mathrm{tr}(JH^{-1})]$ charges each model for its freedom. Pairs share
days, so its differences are large even by chance: read each against its standard error. CLIC only
ranks these models. To see whether the best is any good, look at its curve here, and at the
Validation page.

Standard errors come from $H^{-1}JH^{-1}$ over blocks of consecutive days, and allow for each
gauge's distribution being estimated from the same record.
"""


def show_table(comparison: ModelComparison | None) -> None:
    if comparison:
        st.table(comparison.to_table().map(widgets.escaped), border="horizontal", hide_index=True)


def model_free_fit() -> MixingFit | None:
    try:
        return state.analysis().pooled()
    except InputError as error:
        st.caption(widgets.escaped(f"There is no model-free estimate to compare with. {error}"))
        return None


def show_figures(comparison: ModelComparison, network: Network) -> None:
    left, right = st.columns([3, 2], gap="large")
    with left, widgets.explained():
        st.subheader("Do the models follow the gauges?", anchor=False)
        place = st.container()
        level = level_slider(
            "chi_threshold_models",
            "Quantile shown",
            "χ is close to the chance that one gauge exceeds this quantile when the other does. "
            "Changing it does not refit the models.",
        )
        with place:
            observed = state.analysis().chi(level)
            widgets.chart(figures.fitted_chi_figure(comparison, observed), "fitted_chi")
    with right:
        st.subheader("What does each say about a?", anchor=False)
        figure = figures.mixing_by_model_figure(comparison, model_free_fit(), network)
        widgets.chart(figure, "mixing_by_model")
        st.caption(
            "A model's interval holds only if that model is right. Where the models disagree with "
            "each other, rely on the model-free interval."
        )
    if comparison.qq is not None:
        st.subheader("Does a GEV suit each gauge?", anchor=False)
        labels = dict(zip(network.ids, station_labels(network), strict=True))
        station = controls.choice(
            "models_gev_gauge", "Gauge", network.ids, network.ids[0], format_func=labels.get
        )
        widgets.chart(figures.gev_check_figure(comparison.qq, station, network), "gev_check")
        qq = comparison.qq
        widgets.download("Download points", lambda: csv_bytes(qq), "gev_check.csv")


def show(network: Network) -> None:
    headline = st.empty()
    parametric.comparison_controls(network)
    analysis = state.analysis()
    waiting = analysis.unfitted_models()
    action, status, rows = st.empty(), st.container(), st.empty()
    if waiting:
        headline.markdown(
            f"Fit {counted(len(waiting), 'model')} to these data and settings to see which "
            "describes their joint extremes best. It takes seconds, or minutes for a large network."
        )
    if waiting and action.button("Fit models", type="primary", key="fit_models"):
        # Recorded, so that a saved analysis knows that models were asked for.
        state.set_setting("models", analysis.model_names)
        # Any click stops the running script; the models that have finished are kept.
        action.button("Stop", key="stop_fitting")
        with status, widgets.explained(), st.spinner("Working…"), progress_bar() as progress:
            for so_far in analysis.fit_remaining_models(progress):
                with rows:
                    show_table(so_far)
        action.empty()

    comparison = analysis.partial_comparison()
    if comparison is None:
        if not waiting:
            headline.markdown("Choose at least one model to fit.")
        return
    if analysis.finished_comparison():
        with headline:
            widgets.answer(describe_comparison(comparison))
    with rows:
        show_table(comparison)
    st.caption(
        f"{widgets.escaped(describe_basis(comparison, network))} The Validation page tests the "
        "best model against the model-free methods, on gauges that none has seen."
    )
    widgets.download_table("Download table", comparison.to_frame(), "models")
    widgets.notes(comparison.notes)
    show_figures(comparison, network)


with widgets.page("Models", "Would a parametric model do better?"):
    show(state.network())
    with st.expander("How the models are fitted and ranked"):
        st.markdown(METHOD)
