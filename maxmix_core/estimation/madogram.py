"""Empirical F^λ-madograms of all pairs, after Cooley et al. (2006) and Naveau et al. (2009)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numba import njit

from maxmix_core.data.checks import checked
from maxmix_core.data.errors import InputError
from maxmix_core.data.margins import Ties, check_ties
from maxmix_core.data.network import Network
from maxmix_core.data.screening import FEWEST_ROWS, usable
from maxmix_core.estimation.exceedances import common_rows, overlap_notes
from maxmix_core.support.arrays import Floats, Ints
from maxmix_core.support.displayed import Displayed
from maxmix_core.support.threads import Progress, slices, thread_map

POWER_RANGE = (0.05, 30.0)  # judged: far wider than the paper's 0.5 to 3


@dataclass(frozen=True, eq=False, repr=False)
class Madograms(Displayed):
    """`values` is pairs × powers, in the order of `network.pairs`.

    Examples
    --------
    >>> network = mm.simulate_network(mm.MaxMixture(0.5, mm.Smith(80), mm.Smith(50)), 8, 2000)
    >>> mm.estimate_madograms(network).values.shape
    (28, 1)
    """

    network: Network
    powers: tuple[float, ...]
    values: Floats
    notes: tuple[str, ...]

    @property
    def theta(self) -> Floats:
        """The extremal coefficient that each madogram implies if the data are max-stable."""
        power = np.array(self.powers)
        scaled = self.values * (1 + power)
        return power * (1 + scaled) / (power - scaled)

    def to_frame(self) -> pd.DataFrame:
        columns = {f"madogram_{power:g}": self.values[:, k] for k, power in enumerate(self.powers)}
        return self.network.pair_frame().assign(**columns)


@checked
def estimate_madograms(
    network: Network,
    powers: Sequence[float] = (1.0,),
    *,
    ties: Ties = "average",
    progress: Progress | None = None,
) -> Madograms:
    """Half the mean of |F^λ(first) − F^λ(second)|, with F from ranks on the pair's common days.

    Use it on maxima, to estimate each pair's extremal coefficient. On daily rain, dry days bias it.

    Parameters
    ----------
    network
        With coordinates.
    powers
        The values of λ; 1 gives the F-madogram.
    ties
        The rank of tied values, "average" or the paper's "highest".
    progress
        Called with the share done and a label.

    Returns
    -------
    Madograms
        `values` and the extremal coefficients `theta`, pairs × powers.

    Examples
    --------
    >>> mm.estimate_madograms(mm.load_sample("classroom"), [1, 3]).theta.shape
    (435, 2)
    """
    network = usable(network)
    return madograms_of(network, common_rows(network.values, network.pairs), powers, ties, progress)


def madograms_of(
    network: Network,
    common: Ints,
    powers: Sequence[float],
    ties: Ties,
    progress: Progress | None,
    wanted: Ints | slice = slice(None),
) -> Madograms:
    """`common` is each pair's `common_rows`. Pairs that are not `wanted` get NaN."""
    check_ties(ties)
    if not len(powers) or not all(POWER_RANGE[0] <= power <= POWER_RANGE[1] for power in powers):
        raise InputError("Powers λ must lie from {:g} to {:g}.".format(*POWER_RANGE))
    pairs, rows = network.pairs[wanted], len(network.series)
    notes = overlap_notes(common, network)

    # Each day's place among the station's distinct values; gaps share the last place.
    places = np.empty((len(network.ids), rows), dtype=np.uint32)
    tallies, gaps = [], []
    for station, series in enumerate(network.values.T):
        seen = ~np.isnan(series)
        distinct, tally = np.unique(series[seen], return_counts=True)
        places[station] = len(tally)
        places[station, seen] = np.searchsorted(distinct, series[seen])
        tallies.append(np.append(tally, 0))
        gaps.append(np.flatnonzero(~seen))
    exponents = np.array(powers, dtype=float)
    # Average ranks are multiples of ½, so one table serves every pair.
    rank_powers = (np.arange(2 * rows + 2) / 2)[:, None] ** exponents
    shared = (places, *_packed(tallies), *_packed(gaps), rank_powers, ties == "highest")

    def total(part: slice) -> Floats:
        return _total_differences(pairs.first[part], pairs.second[part], *shared)

    totals = np.concatenate(thread_map(total, slices(len(pairs), 100), progress, "Madograms"))
    count = np.where(common >= FEWEST_ROWS, common, np.nan)[wanted, None]
    values = np.full((len(common), len(exponents)), np.nan)
    values[wanted] = totals / (2 * count * (count + 1) ** exponents)
    return Madograms(network, tuple(exponents.tolist()), values, (*network.notes, *notes))


def _packed(arrays: Sequence[Ints]) -> tuple[Ints, Ints]:
    """Arrays of unequal length end to end, and where each starts."""
    return np.concatenate(arrays), np.cumsum([0, *map(len, arrays)])


@njit(nogil=True, cache=True)
def _rank(places: Ints, tally: Ints, other_gaps: Ints, highest: bool, out: Ints) -> None:
    """Twice each day's rank among the days the other station reports; 0 on any other day."""
    doubled = tally.copy()
    for day in other_gaps:
        doubled[places[day]] -= 1
    below = 0
    for place in range(len(tally) - 1):
        tied = doubled[place]
        doubled[place] = 2 * (below + tied) if highest else 2 * below + tied + 1
        below += tied
    doubled[-1] = 0
    for day in range(len(places)):
        out[day] = doubled[places[day]]
    for day in other_gaps:
        out[day] = 0


@njit(nogil=True, cache=True, fastmath=True)
def _total_differences(
    first: Ints,
    second: Ints,
    places: Ints,
    tallies: Ints,
    tally_at: Ints,
    gaps: Ints,
    gap_at: Ints,
    rank_powers: Floats,
    highest: bool,
) -> Floats:
    totals = np.empty((len(first), rank_powers.shape[1]))
    ranks = np.empty((2, places.shape[1]), dtype=np.uint32)
    for pair in range(len(first)):
        own, other = first[pair], second[pair]
        for side in range(2):
            tally = tallies[tally_at[own] : tally_at[own + 1]]
            _rank(places[own], tally, gaps[gap_at[other] : gap_at[other + 1]], highest, ranks[side])
            own, other = other, own
        for k in range(rank_powers.shape[1]):
            total = 0.0
            for day in range(places.shape[1]):
                total += abs(rank_powers[ranks[0, day], k] - rank_powers[ranks[1, day], k])
            totals[pair, k] = total
    return totals
