"""χ, χ̄ and madograms, by distance and direction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from maxmix_core.estimation import distance_classes, records
from maxmix_core.estimation.chi import ChiEstimate, estimate_chi
from maxmix_core.estimation.chi import suitable_threshold as threshold_for
from maxmix_core.estimation.direction import Directions, compare_directions
from maxmix_core.estimation.madogram import Madograms, estimate_madograms
from maxmix_core.estimation.pair_profile import PairProfile, profile_pair
from maxmix_core.topics.parts import Tables, of_the_data

if TYPE_CHECKING:
    from maxmix_core.analysis.analysis import Analysis


@dataclass(frozen=True, kw_only=True)
class DependenceSettings:
    chi_threshold: float | None = of_the_data()
    distance_classes: Sequence[float] | None = of_the_data()  # the limits between them


def suitable_threshold(analysis: Analysis) -> float:
    return threshold_for(analysis.network)


def threshold(analysis: Analysis) -> float:
    chosen = analysis.settings.chi_threshold
    return analysis.suitable_threshold if chosen is None else chosen


def chi(analysis: Analysis, threshold: float | None = None) -> ChiEstimate:
    """χ and χ̄ of every pair, at the chosen threshold or at another."""
    level = analysis.threshold if threshold is None else threshold
    return analysis._run(estimate_chi, analysis.network, level)


def directions(analysis: Analysis) -> Directions:
    return analysis._run(compare_directions, analysis.network, analysis.threshold)


def chi_by_class(analysis: Analysis) -> distance_classes.ChiByClass:
    """The mean χ and χ̄ of the pairs in each distance class, with their number."""
    limits = analysis.settings.distance_classes
    return analysis._run(
        distance_classes.chi_by_class, analysis.network, analysis.threshold, limits
    )


def pair(analysis: Analysis, first: str, second: str) -> PairProfile:
    """Two gauges' χ and χ̄ by level, and their joint extremes at the chosen threshold."""
    return analysis._run(profile_pair, analysis.network, first, second, analysis.threshold)


def level_amounts(analysis: Analysis, levels: Sequence[float]) -> pd.DataFrame:
    return analysis._run(records.level_amounts, analysis.network, tuple(levels))


def madograms(analysis: Analysis, power: float = 1.0) -> Madograms:
    return analysis._run(estimate_madograms, analysis.network, (power,))


def dependence_tables(analysis: Analysis) -> Tables:
    directions = analysis.directions()
    return {"chi": directions.pairs.to_frame(), "sectors": directions.curves}
