"""A generalised extreme value distribution at each site (Coles 2001), and its Q-Q check."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from maxmix_core.support.arrays import Floats

SHAPE_LIMIT = 0.95  # at 1 the mean is infinite, and below −1 the likelihood is unbounded

_QQ_POINTS = 60  # enough to draw


@dataclass(frozen=True)
class Gev:
    """A positive `shape` is a heavy tail."""

    location: float
    scale: float
    shape: float

    def rate(self, values: Floats) -> Floats:
        """−log F, which is 1/z on the unit Fréchet scale; NaN outside the support."""
        reduced = (values - self.location) / self.scale
        if abs(self.shape) < 1e-9:
            return np.exp(-reduced)
        with np.errstate(invalid="ignore"):
            return np.exp(-np.log1p(self.shape * reduced) / self.shape)

    def quantile(self, level: Floats) -> Floats:
        gumbel = -np.log(-np.log(level))
        reduced = np.expm1(self.shape * gumbel) / self.shape if self.shape else gumbel
        return self.location + self.scale * reduced


def fit_gev(values: Floats, censor_at: float = -np.inf) -> Gev:
    """Maximum likelihood. Values up to `censor_at` count only as being no higher than it."""
    seen, counts = np.unique(values[values > censor_at], return_counts=True)
    hidden = len(values) - counts.sum()
    # Start from the Gumbel line through the Q-Q plot, which allows every value.
    levels = (hidden + counts.cumsum() - (counts - 1) / 2) / (len(values) + 1)
    spread, centre = np.polyfit(-np.log(-np.log(levels)), seen, 1, w=np.sqrt(counts))

    def build(point: Floats) -> Gev:
        return Gev(
            float(centre + spread * point[0]), float(spread * np.exp(point[1])), float(point[2])
        )

    def misfit(point: Floats) -> float:
        gev = build(point)
        rate = gev.rate(seen)
        total = counts @ (rate - (1 + gev.shape) * np.log(rate) + point[1])
        if hidden:
            total += hidden * gev.rate(np.array(censor_at))
        return total if np.isfinite(total) and abs(gev.shape) <= SHAPE_LIMIT else 1e300

    options = {
        "initial_simplex": np.vstack([np.zeros(3), 0.1 * np.eye(3)]),
        "xatol": 1e-5,
        "fatol": 1e-7,
        "maxiter": 2000,
    }
    with np.errstate(all="ignore"):
        return build(
            scipy.optimize.minimize(misfit, np.zeros(3), method="Nelder-Mead", options=options).x
        )


def qq_points(station: str, values: Floats, gev: Gev, used: int) -> pd.DataFrame:
    """Observed against fitted quantiles for the `used` highest values, dense at the top."""
    if used <= _QQ_POINTS:
        from_top = np.arange(1, used + 1)
    else:
        from_top = np.unique(np.geomspace(1, used, _QQ_POINTS).round().astype(int))
    level = 1 - from_top / (len(values) + 1)
    return pd.DataFrame(
        {
            "id": station,
            "level": level,
            "observed": np.sort(values)[-from_top],
            "fitted": gev.quantile(level),
        }
    )
