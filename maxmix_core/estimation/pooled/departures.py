"""How far particular pairs and gauges lie from the fitted curves."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from maxmix_core.data.geometry import Pairs, nearest_pairs
from maxmix_core.estimation.pair_shares import pair_shares
from maxmix_core.estimation.pair_spread import safe_logit
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.support.arrays import Floats

_PLAIN_EVIDENCE = 9  # judged: beyond three standard errors, squared, a pair is its own case
_CARRIED_ERROR = 0.5  # judged, of τ: a departure at rare levels is not quite that at common ones
_NEIGHBOURS = 6  # judged: enough for a median to pass over one faulty neighbour
_ORDINARY = 0.2  # judged: a departure that sound gauges show too


@dataclass(frozen=True, eq=False)
class Departures:
    """On the logit scale: each pair's `shift` from the typical pair, and the `doubt` in it."""

    shift: Floats
    doubt: Floats


def departures(fit: PooledFit, pairs: Pairs) -> Departures:
    """Each pair's own departure, shrunk towards 0 by τ²/(τ² + its sampling variance).

    `pairs` are at their effective distances. One with no common record keeps the full doubt τ.
    """
    raw, variance = _residuals(fit, pairs)
    known, spread = ~np.isnan(raw), fit.pair_spread.at(pairs.distance) ** 2
    raw = np.nan_to_num(raw)
    own_spread = np.maximum(spread, raw**2 - _PLAIN_EVIDENCE * variance)
    weight = known * own_spread / (own_spread + variance)
    doubt = (1 - weight) * own_spread + known * _CARRIED_ERROR**2 * own_spread
    return Departures(weight * raw, np.sqrt(doubt))


def gauge_misfits(fit: PooledFit) -> pd.DataFrame:
    """Each gauge's median departure with its nearest neighbours, and its share of the misfit."""
    pairs = fit.pairs[nearest_pairs(fit.pairs, _NEIGHBOURS)]
    raw, variance = _residuals(fit, pairs)
    ends = np.array(fit.network.ids, dtype=object)[np.r_[pairs.first, pairs.second]]
    rows = pd.DataFrame(
        {"departure": np.tile(raw, 2), "misfit": np.tile(raw**2 / (variance + _ORDINARY**2), 2)}
    )
    # The median keeps a sound gauge from taking the blame for one faulty neighbour.
    table = rows.groupby(ends).median().dropna()
    table["share"] = table.misfit / table.misfit.sum()
    return table.sort_values("misfit", ascending=False).rename_axis("id").reset_index()


def _residuals(fit: PooledFit, pairs: Pairs) -> tuple[Floats, Floats]:
    shares = pair_shares(fit.network, pairs)
    typical = fit.conditional_probability(pairs.distance[:, None], shares.levels)
    return shares.score - safe_logit(typical.clip(max=0.999)).mean(axis=1), shares.variance
