"""A simulated process, in words."""

from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.presets import Preset
from maxmix_core.support.wording import percent, rounded


def describe_two_sites(model: MaxMixture, distance: float) -> str:
    common, rare = model.conditional_probability(distance, [0.99, 0.9999])
    return (
        f"With a = {model.a:.2f}, two sites {rounded(distance)} apart share {percent(common)} of "
        f"their 1-in-100 events, and {percent(rare)} of their 1-in-10,000 events."
    )


def describe_preset(preset: Preset) -> str:
    parts = preset.mixture(0.5).describe().partition("; ")[2]
    return (
        "Z = max(a·X, (1 − a)·Y). The extremes of X stay joint however rare they get, and those of "
        f"Y part ways. {parts}."
    )
