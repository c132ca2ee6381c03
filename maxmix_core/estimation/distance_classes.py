"""χ and χ̄ averaged over classes of distance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.estimation.chi import estimate_chi
from maxmix_core.estimation.direction import group_noise
from maxmix_core.support.arrays import Floats
from maxmix_core.support.blas import single_threaded_blas
from maxmix_core.support.threads import Progress
from maxmix_core.support.wording import counted, listed, rounded

_MOST_LIMITS = 30  # judged, as is the next: what a table can show
_USUAL_CLASSES = 7
_FEWEST_PAIRS = 5  # judged: a class with fewer gets a warning
_FEWEST_JOINT = 10  # judged: with fewer joint exceedances, resampling gives no sound interval


@dataclass(frozen=True, eq=False, repr=False)
class ChiByClass:
    """A class holds the pairs from one limit up to, but not including, the next."""

    network: Network
    limits: tuple[float, ...]
    table: pd.DataFrame
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<χ and χ̄ in {len(self.table)} distance classes>"

    def to_frame(self) -> pd.DataFrame:
        """One row a class: its limits, its pairs, and each mean with its 95% interval."""
        return self.table


def usual_limits(distance: Floats) -> tuple[float, ...]:
    """Round numbers, closer at short range, where dependence changes fastest."""
    start = np.sort(distance)[min(_FEWEST_PAIRS, len(distance) - 1)]
    start = max(start, distance.max() / 50)
    rough = np.geomspace(start, distance.max(), _USUAL_CLASSES)[:-1]
    unit = 10 ** np.floor(np.log10(rough)) / 2
    limits = {float(f"{limit:.2g}") for limit in np.ceil(rough / unit) * unit}
    return tuple(sorted(limit for limit in limits if limit < distance.max()))


@single_threaded_blas()
def chi_by_class(
    network: Network,
    threshold: float | None = None,
    limits: Sequence[float] | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> ChiByClass:
    """The intervals come from resampling blocks of days, since the pairs share their storms."""
    estimate = estimate_chi(network, threshold, progress=progress)
    network, known = estimate.network, ~np.isnan(estimate.chi)
    pairs = network.pairs[known]
    limits = _checked(limits) if limits else usual_limits(pairs.distance)
    number = np.searchsorted(limits, pairs.distance, side="right")
    filled, group = np.unique(number, return_inverse=True)
    edges = [0.0, *limits, *([pairs.distance.max()] if filled[-1] == len(limits) else [])]
    table = pd.DataFrame({"shortest": edges[:-1], "longest": edges[1:]})
    table["pairs"] = np.bincount(number, minlength=len(table))
    noises = group_noise(network, estimate.threshold, pairs, group, seed, progress)
    joint = np.bincount(group, estimate.joint[known])
    for measure, noise in zip(("chi", "chi_bar"), noises, strict=True):
        mean = pd.Series(getattr(estimate, measure)[known]).groupby(number).mean()
        reach = np.where(joint >= _FEWEST_JOINT, np.quantile(np.abs(noise), 0.95, axis=0), np.nan)
        table[measure] = mean
        table[f"{measure}_low"], table[f"{measure}_high"] = (
            mean - reach,
            (mean + reach).clip(upper=1),
        )
    return ChiByClass(network, limits, table, _notes(table, network))


def _checked(limits: Sequence[float]) -> tuple[float, ...]:
    if not all(0 < limit < np.inf for limit in limits) or len(limits) > _MOST_LIMITS:
        raise InputError(
            f"The limits of the distance classes are up to {_MOST_LIMITS} distances above 0, such "
            f"as 10, 25, 50; not {listed(f'{limit:g}' for limit in limits)}."
        )
    return tuple(sorted(set(map(float, limits))))


def _notes(table: pd.DataFrame, network: Network) -> tuple[str, ...]:
    faults = {
        f"Under {counted(_FEWEST_PAIRS, 'pair')} lie": table.pairs < _FEWEST_PAIRS,
        "There are too few joint extremes for an interval": (table.pairs > 0)
        & table.chi_low.isna(),
    }
    spans = table.shortest.map(rounded) + "–" + table.longest.map(rounded)
    return tuple(
        f"{fault} at {listed(spans[rows])} {network.distance_unit}. Wider classes are steadier."
        for fault, rows in faults.items()
        if rows.any()
    )
