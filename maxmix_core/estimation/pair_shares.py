"""How often each pair shares its exceedances, block by block, for comparing pairs."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import logit

from maxmix_core.data.geometry import Pairs
from maxmix_core.data.margins import dry_share, uniform_margins
from maxmix_core.data.network import Network
from maxmix_core.support.arrays import Bools, Floats, Ints

_FEWEST_EXCEEDANCES = 5  # judged: a pair with fewer gets no score
_GROWTH = 1.3  # judged: joint exceedances grow about as this power of single ones

_flags: WeakKeyDictionary[Network, "Flags"] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Flags:
    """Which days each gauge reports and exceeds each level on, 64 days to a word."""

    levels: Floats
    seen: Ints  # gauges × words
    above: Ints  # levels × gauges × words
    block_starts: Ints
    dry: Floats

    @classmethod
    def of(cls, network: Network, levels: Floats) -> "Flags":
        margins, blocks = uniform_margins(network.values), network.blocks
        place = np.arange(len(blocks)) - np.searchsorted(blocks, blocks)
        word_starts, bits = (
            np.flatnonzero(place % 64 == 0),
            np.uint64(1) << (place % 64).astype(np.uint64),
        )

        def packed(flags: Bools) -> Ints:
            return np.array([np.add.reduceat(bits * days, word_starts) for days in flags.T])

        above = np.array([packed(margins > level) for level in levels])
        block_starts = np.flatnonzero(place[word_starts] == 0)
        return cls(
            levels, packed(~np.isnan(margins)), above, block_starts, dry_share(network.values)
        )

    def count(self, pairs: Pairs) -> tuple[Floats, Floats, Floats]:
        """Days in each block with both above, with one above (as ½), and with both reporting."""

        def days(words: Ints) -> Floats:
            return np.add.reduceat(
                np.bitwise_count(words), self.block_starts, axis=-1, dtype=np.float32
            )

        one, two = self.above[:, pairs.first], self.above[:, pairs.second]
        common = self.seen[pairs.first] & self.seen[pairs.second]
        return days(one & two), (days(one & common) + days(two & common)) / 2, days(common)


@dataclass(frozen=True, eq=False)
class PairShares:
    """Each pair's `score`: the mean logit of its conditional probability at three common levels.

    It is NaN for a pair with too little wet record in common.
    """

    pairs: Pairs
    levels: Floats
    score: Floats
    block_errors: Floats  # pairs × blocks

    @property
    def variance(self) -> Floats:
        return (self.block_errors**2).sum(axis=1)


def share_errors(both: Floats, single: Floats, common: Floats, share: Floats) -> Floats:
    """Each block's part of the sampling error in `share`, less what ranking removes."""
    total = np.maximum(single.sum(axis=-1, keepdims=True), 1e-9)
    surplus = single - common * total / np.maximum(common.sum(axis=-1, keepdims=True), 1)
    return (both - share[..., None] * (single + (_GROWTH - 1) * surplus)) / total


def pair_shares(network: Network, pairs: Pairs) -> PairShares:
    if network not in _flags:
        _flags[network] = Flags.of(network, _common_levels(network))
    flags = _flags[network]
    both, single, common = flags.count(pairs)
    total = single.sum(axis=-1, dtype=float)
    share = (both.sum(axis=-1, dtype=float) + 0.5) / (total + 1)
    errors = share_errors(both, single, common, share) / (share * (1 - share))[..., None]
    wet = np.maximum(flags.dry[pairs.first], flags.dry[pairs.second]) <= flags.levels[0]
    known = wet & (total.min(axis=0) >= _FEWEST_EXCEEDANCES)
    score = np.where(known, logit(share).mean(axis=0), np.nan)
    return PairShares(pairs, flags.levels, score, errors.mean(axis=0) * known[:, None])


def _common_levels(network: Network) -> Floats:
    """0.9 to 0.975; lower for a short record and higher for a very dry one."""
    rows = float(np.median(network.series.count()))
    commonest = min(max(0.1, 100 / rows), 0.5, 0.9 * (1 - network.dry_level))
    rarest = np.clip(12 / rows, commonest / 4, commonest / 2)
    return 1 - np.geomspace(commonest, rarest, 3)
