"""One draw of X and Y to look at: a field of each, and many replicates at two sites."""

from dataclasses import dataclass

import numpy as np

from maxmix_core.models.families import Family
from maxmix_core.models.simulation.sampler import simulate_components
from maxmix_core.support.arrays import Floats

_CELLS = 50  # judged, as is the next: enough to draw
_REPLICATES = 10_000


@dataclass(frozen=True, eq=False)
class Draw:
    """Values of X and Y on unit Fréchet margins; mix them at any a."""

    x: Floats
    y: Floats

    @property
    def limits(self) -> tuple[float, float]:
        """Bounds on the mixture at every a."""
        return min(self.x.min(), self.y.min()) / 2, max(self.x.max(), self.y.max())


def draw_fields(x: Family, y: Family, extent: float, seed: int) -> Draw:
    """Exact fields on a 50 × 50 grid over a square; rows run along y."""
    side = np.linspace(0, extent, _CELLS)
    sites = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    fields = simulate_components(x, y, sites, 1, seed)
    return Draw(*(np.reshape(field, (_CELLS, _CELLS)) for field in fields if field is not None))


def draw_two_sites(x: Family, y: Family, distance: float, seed: int) -> Draw:
    drawn = simulate_components(x, y, [(0, 0), (distance, 0)], _REPLICATES, seed)
    return Draw(*(values for values in drawn if values is not None))


def telling_distance(x: Family, y: Family, extent: float) -> float:
    """A distance at which X has many joint extremes and Y few, so that moving a shows."""
    distance = extent * np.geomspace(0.002, 1, 80)
    lasting, fading = 2 - x.theta(distance), 0.01 ** (y.theta(distance) - 1)
    contrast = (
        lasting * (lasting - fading) if (lasting > fading + 0.05).any() else -abs(lasting - 0.5)
    )
    return float(f"{distance[contrast.argmax()]:.2g}")
