"""How the reduction factor falls with area: the catchment's process, over circles of ground."""

import numpy as np
import pandas as pd

from maxmix_core.prediction.catchment.model import CatchmentModel
from maxmix_core.prediction.catchment.sampling import sampler_for
from maxmix_core.prediction.catchment.tail import Tail, draw_batches, gathered
from maxmix_core.support.arrays import Floats
from maxmix_core.support.blas import single_threaded_blas
from maxmix_core.support.threads import Progress

_POINTS = 24  # judged: enough for their mean to stand for that over the ground
_CIRCLES = 5
_DRAWS = 1500  # a batch, of which there are ten
_NARROWEST, _WIDEST = 0.08, 0.625  # judged: radii, over the distance of the farthest pair


@single_threaded_blas()
def simulate_circles(model: CatchmentModel, progress: Progress | None = None) -> dict[float, Tail]:
    """By area. They span the distances that the process was fitted to; none, if those are alike."""
    distance, blend = model.targets.grid.across, model.best.blend
    narrowest, widest = max(distance.min(), _NARROWEST * distance.max()), _WIDEST * distance.max()
    if model.depths is None or widest < 1.5 * narrowest:
        return {}
    radii = np.geomspace(narrowest, widest, _CIRCLES)
    # Every point has the catchment's mean depths.
    table = np.tile(model.tables[0].sum(axis=0) / _POINTS, (1, _POINTS, 1))
    circles = {}
    for radius in radii:
        jobs = [
            (sampler_for(process, radius * _sunflower()), tenths, table)
            for process, tenths in zip(blend.processes, blend.tenths, strict=True)
        ]
        drawn = draw_batches(jobs, model.seed, progress, _DRAWS)
        circles[np.pi * radius**2] = gathered([batch for batches in drawn for batch in batches])
    return circles


def factors_by_area(
    model: CatchmentModel, circles: dict[float, Tail], periods: Floats, q: Floats
) -> pd.DataFrame:
    point = model.depths.mean(q) if model.depths else np.nan
    rows = [
        (area, period, factor)
        for area, tail in circles.items()
        for period, factor in zip(periods, tail.depth(q)[0] / point, strict=True)
    ]
    return pd.DataFrame(rows, columns=["area", "return_period", "factor"], dtype=float)


def _sunflower() -> Floats:
    """Points that each stand for an equal part of the unit circle."""
    number = np.arange(_POINTS)
    places = np.sqrt((number + 0.5) / _POINTS) * np.exp(1j * np.pi * (3 - 5**0.5) * number)
    return np.column_stack([places.real, places.imag])
