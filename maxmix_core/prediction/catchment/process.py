"""A whole max-mixture process over a catchment, fitted to the chances of its pairs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from maxmix_core.models import joint_tail
from maxmix_core.models.simulation.conditional import Field
from maxmix_core.prediction.catchment.forms import Form
from maxmix_core.support.arrays import Floats

_MOST_PAIRS = 45  # all those of ten gauges; it bounds the time
_SAME_MISFIT = 0.01  # judged: forms whose misses differ by much less count alike


@dataclass(frozen=True, eq=False)
class PairGrid:
    """The pairs and levels at which a process is matched. Distances are a rising column."""

    points: Floats
    distance: Floats
    across: Floats
    levels: Floats

    @property
    def scale(self) -> float:
        return float(np.median(self.distance))


def pair_grid(points: Floats, levels: Floats) -> PairGrid:
    """All pairs of a small catchment. Of a large one, more of the close pairs than of the far."""
    distance, across = (
        scipy.spatial.distance.pdist(points),
        scipy.spatial.distance.pdist(points[:, :2]),
    )
    order = np.argsort(distance, kind="stable")
    if (spare := len(order) - _MOST_PAIRS) > 0:
        skipped = (np.linspace(0, 1, _MOST_PAIRS) ** 2 * spare).astype(int)
        order = order[np.arange(_MOST_PAIRS) + skipped]
    return PairGrid(points, distance[order, None], across[order, None], levels)


@dataclass(frozen=True, eq=False)
class Process:
    """`misfit` is the root mean square gap between its pairs' chances and their targets."""

    a: float
    x: Form
    y: Form
    x_values: Floats
    y_values: Floats
    scale: float
    misfit: float

    def fields(self, points: Floats) -> tuple[Field | None, Field | None]:
        """X and Y at these points; None for one that has no weight."""
        points = points / self.scale
        return (
            self.x.field(self.x_values, points, as_y=False) if self.a > 0 else None,
            self.y.field(self.y_values, points, as_y=True) if self.a < 1 else None,
        )


@dataclass(frozen=True, eq=False)
class Blend:
    """Each event comes from one of the processes, which has its share in `tenths`.

    They all have the same margins and nearly the same pairs, so the blend has too.
    """

    processes: tuple[Process, ...]
    tenths: tuple[int, ...]

    @property
    def a(self) -> float:
        return self.processes[0].a

    @property
    def misfit(self) -> float:
        return float(np.average([each.misfit for each in self.processes], weights=self.tenths))

    def describe(self) -> str:
        """For people: "60% Brown–Resnick, 40% TEG"."""
        shares: Counter[str] = Counter()
        for process, tenths in zip(self.processes, self.tenths, strict=True):
            shares[(process.y if process.a < 1 else process.x).label] += 10 * tenths
        return ", ".join(f"{share}% {label}" for label, share in shares.items())


def tenths_by_misfit(processes: Sequence[Process]) -> list[int]:
    """Shares that add up to ten. Forms that follow the pairs equally well count equally."""
    squared = np.array([process.misfit for process in processes]) ** 2
    weights = np.cumsum(np.exp((squared.min() - squared) / (2 * _SAME_MISFIT**2)))
    return np.diff(np.round(10 * weights / weights[-1]), prepend=0).astype(int).tolist()


def fit_process(grid: PairGrid, target: Floats, a: float, x: Form, y: Form) -> Process:
    """The process whose conditional chances, pairs × levels, come closest to `target`."""
    pairs, q = (grid.distance / grid.scale, grid.across / grid.scale), grid.levels
    share_y = -np.expm1((1 - a) * np.log(q))
    split = len(x.start) if a > 0 else 0
    forms = [form for form, weight in ((x, a), (y, 1 - a)) if weight > 0]
    start, lowest, highest = (
        np.concatenate([getattr(form, name) for form in forms])
        for name in ("start", "lowest", "highest")
    )

    def chances(values: Floats) -> Floats:
        theta_x = x.theta(values[:split], *pairs, share_y) if a > 0 else 2.0
        theta_y = y.theta(values[split:], *pairs, share_y) if a < 1 else 2.0
        return joint_tail.conditional_probability(q, a, theta_x, theta_y)

    wanted = _steadied(target)

    def residuals(values: Floats) -> Floats:
        # The faint pull to the start only settles what the pairs leave free.
        return np.append(_steadied(chances(values)) - wanted, 0.003 * (values - start))

    tolerances = {"ftol": 1e-3, "xtol": 1e-4, "max_nfev": 40}
    values = scipy.optimize.least_squares(
        residuals, start, bounds=(lowest, highest), **tolerances
    ).x
    misfit = float(np.sqrt(np.mean((chances(values) - target) ** 2)))
    return Process(a, x, y, values[:split], values[split:], grid.scale, misfit)


def _steadied(chance: Floats) -> Floats:
    """On this scale a small chance is matched more closely than one near a half."""
    return np.arcsin(np.sqrt(0.001 + 0.998 * chance))
