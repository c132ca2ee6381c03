"""Importance sampling of a process's tail: one weighted sample that serves every level.

Each draw makes X or Y rare at one gauge, evenly over the log of its rarity, and fills in the other
gauges exactly. Its weight undoes that choice, over every gauge that could have been chosen.
A rate is 1/Z on unit Fréchet margins: level q is the rate −log q.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from maxmix_core.models.simulation.conditional import Field
from maxmix_core.prediction.catchment.process import Process
from maxmix_core.support.arrays import Floats

# Far rarer than any event asked about: when every gauge is hit, one is usually hit much harder.
RAREST_RATE = 1e-9

_REUSE = 3  # judged, for speed: times each ordinary field is paired with a rare one
_LARGEST_RATE = 1.0  # of the rare gauge; commoner days come from the ordinary draws
_ORDINARY = 0.04  # judged: the share of draws with no rare gauge, which cover the common days


@dataclass(frozen=True, eq=False)
class TailSampler:
    """`parts` has X and Y, each with its weight in the mixture."""

    parts: tuple[tuple[float, Field], ...]
    gauges: int

    def ordinary(self, random: np.random.Generator, count: int) -> list[Floats]:
        return [field.draw(random, count) for _, field in self.parts]

    def rare(self, random: np.random.Generator, part: int, rates: Floats) -> Floats:
        """One part's field given each rate, which are dealt to the gauges in turn."""
        drawn = np.empty((len(rates), self.gauges))
        for turn, site in enumerate(random.permutation(self.gauges)[: len(rates)]):
            rows = slice(turn, None, self.gauges)
            drawn[rows] = self.parts[part][1].given(random, int(site), rates[rows])
        return drawn

    def mixed(self, fields: list[Floats]) -> Floats:
        """The rate of Z = max(a·X, (1 − a)·Y)."""
        scaled = (rates / weight for (weight, _), rates in zip(self.parts, fields, strict=True))
        return np.minimum.reduce(list(scaled))

    def weighted(self, random: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """Rates of Z, draws × gauges, and weights whose mean over any event is its chance."""
        plain = round(_ORDINARY * count)
        each = (count - plain) // len(self.parts)
        pool = self.ordinary(random, max(each // _REUSE, plain) if self.parts[1:] else plain)
        blocks = [[rates[:plain] for rates in pool]]
        span = np.log1p(_LARGEST_RATE / RAREST_RATE)
        for part in range(len(self.parts)):
            strata = (np.arange(each) + random.random(each)) / each
            rare = self.rare(random, part, RAREST_RATE * np.expm1(span * strata))
            partners = np.arange(each) % len(pool[0])
            blocks.append([rare if n == part else rates[partners] for n, rates in enumerate(pool)])
        fields = [np.concatenate(block) for block in zip(*blocks, strict=True)]
        density = plain + each / span * sum(_tilt(rates) for rates in fields)
        return self.mixed(fields), len(density) / density


def sampler_for(process: Process, points: Floats) -> TailSampler:
    parts = zip((process.a, 1 - process.a), process.fields(points), strict=True)
    return TailSampler(tuple((w, field) for w, field in parts if field), len(points))


@njit(nogil=True, cache=True, fastmath=True)
def _tilt(rates: Floats) -> Floats:
    """For each draw, the mean over gauges of the density it is sampled with over its own."""
    tilt = np.zeros(len(rates))
    for draw in range(len(rates)):
        for rate in rates[draw]:
            if rate < _LARGEST_RATE:
                tilt[draw] += np.exp(rate) / (rate + RAREST_RATE)
    return tilt / rates.shape[1]
