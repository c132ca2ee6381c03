"""What if: move a, and see the chance that an extreme reaches a second place."""

from functools import partial

import numpy as np
import streamlit as st

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.data.return_periods import period_unit
from maxmix_core.drawing import theme
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.prediction.scenario import WhatIf, at_another_a
from maxmix_core.support.wording import percent, rounded
from maxmix_core.topics.depths.figures import return_level_figure
from maxmix_core.topics.what_if import figures, words
from maxmix_core.topics.what_if.choices import fitted_scenario
from maxmix_core.topics.what_if.maps import what_if_map, what_if_map_changes
from pages.session import state
from pages.ui import controls, widgets
from pages.ui.a_slider import a_slider, back_to_fitted

EVENTS = {"return_period": "Return period", "q": "Quantile", "amount": "Amount"}
TARGETS = {"gauge": "A gauge", "distance": "Any distance"}
LARGE = 1e9


def choose_gauge(gauges: list[str], clicked: bool) -> None:
    state.set_setting("what_if_gauge", gauges[0])
    state.set_setting("what_if_other", None)


def event_controls(analysis: Analysis) -> None:
    network, choices = analysis.network, analysis.what_if_choices()
    labels = dict(zip(network.ids, theme.station_labels(network), strict=True))
    columns = st.columns([3, 2, 3, 2, 2])
    with columns[0]:
        controls.choice(
            "what_if_gauge", "Gauge", network.ids, choices["gauge"], format_func=labels.get
        )
    with columns[1]:
        target = controls.choice(
            "what_if_target", "Second place", list(TARGETS), "gauge", format_func=TARGETS.get
        )
    with columns[2]:
        if target == "gauge":
            others = [gauge for gauge in network.ids if gauge != choices["gauge"]]
            controls.choice(
                "what_if_other", "Second gauge", others, choices["other"], format_func=labels.get
            )
        else:
            label = theme.distance_title(network)
            controls.number(
                "what_if_distance",
                label,
                1e-9,
                LARGE,
                choices["distance"],
                step=choices["distance"] / 5,
                format="%g",
            )
    with columns[3]:
        event = controls.choice(
            "what_if_event", "Event size as", list(EVENTS), "return_period", format_func=EVENTS.get
        )
    label, low, high, step = {
        "return_period": (f"{period_unit(network).capitalize()}s", 0.001, LARGE, 10.0),
        "q": ("Level", 0.01, 1 - 1e-9, 0.001),
        "amount": (widgets.escaped(network.unit or "Value"), -LARGE, LARGE, 5.0),
    }[event]
    with columns[4]:
        controls.number(
            f"what_if_{event}", label, low, high, choices[event], step=step, format="%g"
        )


def a_controls(fit: PooledFit) -> None:
    left, right = st.columns([3, 1], gap="large")
    with left:
        a_slider("what_if_a", fit)
    with right:
        controls.toggle(
            "what_if_hold_thetas",
            "Hold θx and θy fixed",
            help="Off: the rest of the model is refitted at each a, so that it matches the record "
            "as well as it can. On: only a changes.",
        )
        back_to_fitted("what_if_a")


def show_numbers(scenario: WhatIf) -> None:
    low, high = scenario.low, scenario.high
    vague = words.is_vague(scenario) and scenario.a == scenario.fit.a
    band = f"{percent(low)} to {percent(high)}" if scenario.fit.interval else "none"
    chance = band if vague else percent(scenario.probability)
    number("Chance that the second place exceeds too", chance, f"95% band at the fitted a: {band}.")
    unit = f"{period_unit(scenario.network)}s"
    ends = " to ".join(rounded(scenario.return_period / end, 2) for end in (high, low) if end > 0)
    period = ends if vague else rounded(scenario.joint_return_period, 2)
    doubt = f"95% band at the fitted a: {ends or 'none'}."
    number("Return period of both together", f"{period} {unit}", doubt)
    if not np.isnan(scenario.amount):
        amount = widgets.escaped(f"{rounded(scenario.amount)} {scenario.network.unit}")
        ends = " to ".join(
            rounded(end) if np.isfinite(end) else "unknown" for end in scenario.amount_interval
        )
        number("Amount at the gauge", amount, f"95% interval: {ends}.")
    hits = f"{scenario.expected_hits:.1f} of {len(scenario.network.ids) - 1}"
    number("Other gauges expected to exceed too", hits)


def number(label: str, value: str, doubt: str | None = None) -> None:
    st.metric(label, value, delta_description=doubt, width=260)


@st.fragment
@widgets.explained()
def show() -> None:
    analysis = state.analysis()
    headline = st.container()
    event_controls(analysis)
    a_controls(analysis.pooled())
    analysis = state.analysis()  # a control may have dropped a setting that it cannot show
    # The figures are built once, at the fitted a; the slider only sends what it changes.
    fitted = fitted_scenario(analysis)
    scenario = at_another_a(fitted, analysis.settings.what_if_a)
    warnings = st.container()
    left, right = st.columns(2, gap="large")
    map_place, beside_map = widgets.map_and_panel(scenario.network, [5, 2])
    # The figures go first and together: the browser draws them while the words are written.
    on_map = what_if_map_changes(scenario)
    by_rarity, by_distance = figures.rarity_changes(scenario), figures.distance_changes(scenario)
    with left:
        widgets.chart(partial(figures.rarity_figure, fitted), "by_rarity", by_rarity)
    with right:
        widgets.chart(partial(figures.distance_figure, fitted), "by_distance", by_distance)
    with map_place:
        drawing = partial(what_if_map, fitted)
        widgets.gauge_picker(drawing, "what_if_map", choose_gauge, changes=on_map)
        st.caption("The shading is for a typical pair. Click a gauge to put the event there.")
    with headline:
        widgets.answer(words.describe_scenario(scenario))
        st.markdown(widgets.escaped(words.describe_pair(scenario)))
    with warnings:
        widgets.notes(scenario.notes)
    with beside_map, st.container(horizontal=True):
        show_numbers(scenario)
    st.caption(widgets.escaped(words.scenario_assumptions(scenario)))
    with widgets.folded(
        "How much rain is that? The gauge's return levels", "what_if_levels"
    ) as is_open:
        if is_open:
            levels = partial(return_level_figure, fitted.network, fitted.gauge, fitted.q)
            widgets.chart(levels, "return_levels")
    with widgets.folded("Tables", "what_if_tables") as is_open:
        if is_open:
            widgets.tables(state.analysis().what_if_tables())


with widgets.page("What if", "What does a do to the risk I care about?"):
    show()
