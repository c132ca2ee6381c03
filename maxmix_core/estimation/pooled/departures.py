"""How far particular gauges lie from the fitted curves."""

import numpy as np
import pandas as pd
from scipy.special import logit

from maxmix_core.data.geometry import Pairs, nearest_pairs
from maxmix_core.estimation.pair_shares import pair_shares
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.support.arrays import Floats

_NEIGHBOURS = 6  # judged: enough for a median to pass over one faulty neighbour
_ORDINARY = 0.2  # judged: a departure that sound gauges show too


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
    return shares.score - logit(typical.clip(1e-12, 0.999)).mean(axis=1), shares.variance
