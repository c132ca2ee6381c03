"""Mixing coefficient: both criteria, the interval, the θ curves and the checklist."""

from functools import partial

import streamlit as st

from maxmix_core.analysis.analysis import Analysis
from maxmix_core.analysis.settings import Settings
from maxmix_core.estimation.pooled.fit import with_uncertainty
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.estimation.result import MixingFit
from maxmix_core.topics.mixing import figures, words
from maxmix_core.topics.mixing.lasting_figures import lasting_figure
from maxmix_core.topics.mixing.words import VERDICTS
from pages.panels.geometry import geometry_panel
from pages.session import state
from pages.session.cache import peek
from pages.ui import contents, controls, widgets

POWERS = (0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0)
BADGE_COLOURS = {True: "blue", False: "orange", None: "gray"}
METHOD = r"""
The model is $Z = \max\{aX,\ (1-a)Y\}$. Extremes of $X$ stay joint however rare they get
(*asymptotic dependence*); those of $Y$ grow ever more local (*asymptotic independence*). At
distance $h$, the *extremal coefficients* $\theta_x$ and $\theta_y$ run from 1 (always together) to
2 (independent). The chance of sharing the very rarest events, the *tail dependence coefficient*,
is $\chi_\infty = a\,(2-\theta_x)$.

**Whether dependence lasts** is a test of $\chi_\infty = 0$ at every distance. It lets $Y$ be
inverted max-stable or Gaussian, and ranks values within their month so that a wet season cannot
pass for it.

**Pooled** matches how often pairs exceed the same level, at many levels above the dry days. Its
interval holds every a that resampled blocks of days could not rule out.

**DC** fits $\theta_x$ and $\theta_y$ to each pair's madograms at the powers $\Lambda$, and sums
$(\text{observed}/\text{fitted} - 1)^2$ at the power $\lambda'$. It runs low once a reaches
about 0.5, and on daily rain its answer depends on how dry days are ranked.
"""


def draw_criterion(fit: MixingFit, key: str) -> None:
    """The curve, with the one from the last settings faint behind it."""
    network, curve = state.network(), fit.to_frame()
    source, current, previous = st.session_state.get(f"{fit.method}_curves", ("", None, None))
    if source != state.loaded().digest:
        previous = None
    elif not curve.equals(current):
        previous = current
    st.session_state[f"{fit.method}_curves"] = (state.loaded().digest, curve, previous)
    widgets.chart(partial(figures.criterion_figure, fit, network, previous), key)


def pooled_settings(fit: PooledFit | None) -> None:
    with st.expander("Pooled settings"):
        if fit:
            span = fit.level_range
            controls.slider(
                "lowest_level",
                "Lowest level (quantile)",
                min(span.floor, fit.lowest_level),
                max(span.ceiling, span.floor + 0.001, fit.lowest_level),
                fit.lowest_level,
                step=0.01 if span.floor < 0.95 else 0.001,
                format="%g",
                help="Smaller values are ignored. A higher level is safer but less precise.",
            )
        st.button(
            "Choose it from the data",
            on_click=state.set_setting,
            args=("lowest_level", None),
            disabled=state.setting("lowest_level") is None,
        )


def dc_settings() -> None:
    usual, short = Settings(), {"format_func": "{:g}".format}
    with st.expander("DC settings"):
        controls.choice(
            "dc_ties",
            "Rank of tied values, such as dry days",
            ("average", "highest"),
            usual.dc_ties,
            st.radio,
            horizontal=True,
            format_func={"average": "Average", "highest": "Highest (paper)"}.get,
        )
        controls.slider(
            "dc_distance_quantile",
            "Share of pairs used, nearest first",
            0.05,
            1.0,
            usual.dc_distance_quantile,
            step=0.05,
            format="percent",
        )
        if state.setting("dc_most_pairs") is not None:
            controls.number(
                "dc_most_pairs", "Most pairs (0 for all, which is slower)", 0, 10**7, 0, step=1000
            )
        controls.several(
            "dc_powers", "Powers Λ, where θx and θy are fitted", POWERS, usual.dc_powers, **short
        )
        controls.choice(
            "dc_check_power",
            "Power λ′, where each a is scored",
            POWERS,
            usual.dc_check_power,
            **short,
        )
        controls.choice(
            "dc_step", "Step of a", (0.005, 0.01, 0.02, 0.05, 0.1), usual.dc_step, **short
        )


@st.fragment
def show_thetas(analysis: Analysis, pooled: PooledFit | None) -> None:
    st.subheader("What each a implies", anchor=False)
    dc = analysis.dc()
    a = controls.slider(
        "trial_a",
        "Mixing coefficient a",
        0.0,
        1.0,
        (pooled or dc).a,
        step=0.01,
        help="The curves are refitted at this a. The band allows for every a in the interval.",
    )
    for column, name, figure in zip(
        st.columns(2, gap="large"), "xy", figures.theta_figures(pooled, dc, a), strict=True
    ):
        with column:
            if figure:
                widgets.chart(figure, f"theta_{name}")
            else:
                st.info(f"At a = {a:g}, {name.upper()} plays no part, so θ{name} has no value.")
    st.caption("θ = 1: the gauges' extremes always come together. θ = 2: they are independent.")
    with widgets.folded("Tables", "mixing_tables") as is_open:
        if is_open:
            widgets.tables(analysis.dc_tables(a) | (analysis.pooled_tables() if pooled else {}))


def show_checklist(analysis: Analysis, fit: PooledFit) -> str:
    st.subheader("Can you trust it?", anchor=False)
    checklist = analysis.checklist()
    for check in checklist.checks:
        verdict, text = st.columns([1, 7])
        verdict.badge(VERDICTS[check.passed], color=BADGE_COLOURS[check.passed])  # type: ignore[arg-type]
        remedy = "" if check.passed else f"  \n*{widgets.escaped(check.remedy)}*"
        text.markdown(f"**{check.heading}.** {widgets.escaped(check.finding)}{remedy}")
        if "Quality page" in remedy:
            text.page_link(
                contents.PAGES["Quality"], label="Check the gauges", icon=":material/arrow_forward:"
            )
    left, right = st.columns(2, gap="large")
    with left:
        widgets.chart(partial(figures.stability_figure, checklist.stability, fit), "stability")
        st.caption("The estimate should stay put as lighter rain is left out.")
    with right:
        widgets.chart(partial(figures.match_figure, fit), "match")
        st.caption("Fitted lines should pass through the observed points and their 95% bars.")
    with st.container(horizontal=True):
        tables = analysis.checklist_tables()
        widgets.download_table("Download checklist", tables["checklist"], "checklist")
        widgets.download_table("Download estimates by level", tables["stability"], "stability")
    return words.describe_checklist(checklist)


def show(analysis: Analysis) -> None:
    headline, trust = st.empty(), st.container()
    # Its height is kept, so that the curves below stay put when it arrives.
    lasting_place = st.container(height=400, border=False)
    about_a = st.container()
    left, right = st.columns(2, gap="large")
    left.subheader("Pooled criterion", anchor=False)
    right.subheader("The paper's criterion, DC", anchor=False)
    pooled_place, pooled, dc = left.empty(), None, None

    # Both curves first; the interval follows.
    with left:
        with widgets.explained():
            pooled = analysis.pooled_estimate()
            with pooled_place:
                ready = peek(with_uncertainty, pooled, analysis.settings.pooled_resamples)
                draw_criterion(ready or pooled, "pooled_curve" if ready else "pooled_preview")
        pooled_settings(pooled)
    with right:
        dc_place = st.container()
        dc_settings()
        with dc_place, widgets.explained():
            dc = analysis.dc()
            draw_criterion(dc, "dc_curve")
    if pooled:
        if not ready:
            with headline:
                pooled = analysis.pooled()
            with pooled_place:
                draw_criterion(pooled, "pooled_curve")
        pooled = ready or pooled
        with headline.container():
            widgets.answer(words.describe_lasting(pooled) or words.describe_a(pooled))
        if pooled.lasting:
            with lasting_place:
                widgets.chart(partial(lasting_figure, pooled), "lasting")
        with about_a, st.container(key="about_a"):
            reason = words.explain_disagreement(pooled, dc) if dc else ""
            st.markdown(
                f"**{widgets.escaped(words.describe_a(pooled))}** {widgets.escaped(reason)}"
            )
    for column, fit in ((left, pooled), (right, dc)):
        with column:
            widgets.notes(fit.notes if fit else ())
    geometry_panel(analysis, pooled)
    if dc:
        show_thetas(analysis, pooled)
    if pooled:
        with widgets.explained():
            verdict = show_checklist(analysis, pooled)
            trust.markdown(widgets.escaped(verdict))


with widgets.page(
    "Mixing coefficient",
    "Does dependence last however rare the event? What is a, and how sure is that?",
):
    show(state.analysis())
    with st.expander("How the two criteria work"):
        st.markdown(METHOD)
