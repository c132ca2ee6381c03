"""Find the maximum: many starts on the binned likelihood, then a few steps on the exact one."""

from dataclasses import dataclass

import numpy as np
import scipy

from maxmix_core.estimation.likelihood.candidates import Space
from maxmix_core.estimation.likelihood.objective import Objective
from maxmix_core.estimation.result import MixingFit
from maxmix_core.support.arrays import Bools, Floats
from maxmix_core.support.threads import Progress, thread_map

TOLERANCE = 1e-3
"""A climb ends when a Newton step promises less log-likelihood than this."""

_MOST_STEPS = 60  # a guard against a climb that never settles
_LONGEST_STEP = 1.0  # judged: a factor of e in a range
_FLATTEST = 1e-3  # judged: a floor on curvature keeps a Newton step finite
_RESTARTS = 2  # judged, as is the next: each costs a climb
_RIVALS = 3
_DISTINCT = 0.1  # judged: peaks closer than this in every parameter are one


@dataclass(frozen=True, eq=False)
class Peak:
    point: Floats
    value: float
    gradient: Floats


def rough_peaks(binned: Objective, model_free: MixingFit | None, progress: Progress) -> list[Peak]:
    """The best few peaks of the binned likelihood."""
    starts = _spread_starts(binned)
    if model_free is not None:
        starts.append(_model_free_start(binned, model_free))
    return _rivals(thread_map(lambda start: _rough_climb(binned, start), starts, progress))


def maximise(exact: Objective, binned: Objective, rivals: list[Peak]) -> Peak:
    """Climb the exact likelihood from each rough peak that might turn out the highest."""
    best: Peak | None = None
    for rival in rivals:
        start = Peak(rival.point, *exact(rival.point))
        curvature = binned.curvature(rival.point, rival.gradient)
        if best is None or _hope(exact.space, start, curvature) > best.value + 10 * TOLERANCE:
            peak = climb(exact, start, curvature)
            best = peak if best is None or peak.value > best.value else best
    assert best is not None
    return best


def _hope(space: Space, start: Peak, curvature: Floats) -> float:
    """A generous guess at the height of the peak: the slope, kept up for a whole Newton step."""
    step = newton_step(space, start, curvature)
    # Along a flat direction that step is far longer than the bounds allow.
    allowed = np.clip(start.point + step, *space.bounds) - start.point
    return start.value + min(float(start.gradient @ step), np.abs(start.gradient * allowed).sum())


def settle(objective: Objective, peak: Peak) -> tuple[Peak, Floats]:
    """The peak and its true curvature, climbing on if that shows there is more to gain."""
    curvature = objective.curvature(peak.point, peak.gradient)
    for _ in range(_RESTARTS):
        if peak.gradient @ newton_step(objective.space, peak, curvature) / 2 < 3 * TOLERANCE:
            break
        if (higher := climb(objective, peak, curvature)) is peak:
            break
        peak, curvature = higher, objective.curvature(higher.point, higher.gradient)
    return peak, curvature


def climb(objective: Objective, peak: Peak, curvature: Floats) -> Peak:
    """BFGS within the bounds. A good first `curvature` makes it take only a few steps."""
    space, curvature = objective.space, _positive(curvature)
    if not np.isfinite(peak.value):
        return peak
    for _ in range(_MOST_STEPS):
        step = newton_step(space, peak, curvature)
        if peak.gradient @ step / 2 < TOLERANCE:
            return peak
        step *= min(1, _LONGEST_STEP / np.abs(step).max())
        for _ in range(10):
            point = np.clip(peak.point + step, *space.bounds)
            value, gradient = objective(point)
            if value > peak.value:
                break
            step /= 4
        else:
            return peak
        moved, change = point - peak.point, peak.gradient - gradient
        expected = curvature @ moved
        # Powell's damping keeps the curvature positive where the surface is not concave.
        if moved @ change < 0.2 * (moved @ expected):
            share = 0.8 * (moved @ expected) / (moved @ (expected - change))
            change = share * change + (1 - share) * expected
        curvature = _positive(
            curvature
            + np.outer(change, change) / (moved @ change)
            - np.outer(expected, expected) / (moved @ expected)
        )
        peak = Peak(point, value, gradient)
    return peak


def on_bound(space: Space, point: Floats) -> Bools:
    return np.asarray((np.abs(space.bounds - point) < 1e-6).any(axis=0))


def newton_step(space: Space, peak: Peak, curvature: Floats) -> Floats:
    """Coordinates that push against their bounds stay where they are."""
    curvature = _positive(curvature)
    outward = np.sign(peak.point - space.bounds.mean(axis=0)) * on_bound(space, peak.point)
    free = outward * peak.gradient <= 0
    while True:
        step = np.zeros(len(free))
        step[free] = np.linalg.solve(curvature[np.ix_(free, free)], peak.gradient[free])
        if not (blocked := outward * step > 0).any():
            return step
        free &= ~blocked


def _positive(curvature: Floats) -> Floats:
    sizes, directions = np.linalg.eigh(curvature)
    return (directions * np.maximum(np.abs(sizes), _FLATTEST)) @ directions.T


def _rough_climb(binned: Objective, start: Floats) -> Peak:
    # Scaled to a gradient near 1, or the first step would leap to a corner of the bounds.
    first_value, first_gradient = binned(start)
    scale = max(2 * float(np.linalg.norm(first_gradient)), 1.0)
    if not np.isfinite(first_value):
        return Peak(start, first_value, first_gradient)

    def loss(point: Floats) -> tuple[float, Floats]:
        value, gradient = binned(point)
        return min((first_value - value) / scale, 1e3), -gradient / scale

    options = {"ftol": 1e-5 / scale, "gtol": 1e-3 / scale, "maxfun": 200, "maxcor": 20}
    bounds = binned.space.bounds.T
    point = scipy.optimize.minimize(
        loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options
    ).x
    return Peak(point, *binned(point))


def _rivals(found: list[Peak]) -> list[Peak]:
    """The highest few peaks that differ in both place and height."""
    rivals: list[Peak] = []
    for peak in sorted(found, key=lambda peak: -peak.value):
        if all(
            np.abs(peak.point - other.point).max() > _DISTINCT and other.value - peak.value > 0.01
            for other in rivals
        ):
            rivals.append(peak)
    return rivals[:_RIVALS]


def _usual_box(space: Space) -> Floats:
    near, far = max(space.nearest, space.farthest / 50), space.farthest
    usual = {
        "a": (0.08, 0.92),
        "range": (near, 3 * far),
        "radius": (near, 1.5 * far),
        "dof": (1.0, 10.0),
        "smooth": (0.4, 1.6),
    }
    sides = zip(*(usual[name] for _, name in space.axes), strict=True)
    return np.array([space.point(side) for side in sides])


def _spread_starts(binned: Objective) -> list[Floats]:
    """Evenly spread over the usual values; each radius adds more, for TEG's many local peaks."""
    space = binned.space
    radii = sum(name == "radius" for _, name in space.axes)
    count = 1 + len(space.axes) + 4 * radii + 2 * (space.axes[0][1] == "a")
    low, high = _usual_box(space)
    spread = scipy.stats.qmc.Halton(len(low), scramble=False).random(count + 1)[1:]
    return list(low + spread * (high - low))


def _model_free_start(binned: Objective, fit: MixingFit) -> Floats:
    """The parameters whose θx(h) and θy(h) are closest to the model-free curves."""
    space, distance = binned.space, binned.terms.distance
    a = float(np.clip(fit.a, 0.1, 0.9)) if space.axes[0][1] == "a" else float(not space.candidate.y)
    target = np.concatenate(fit.theta(distance, a))

    def misfit(point: Floats) -> Floats:
        return np.nan_to_num(np.concatenate(space.model(point).theta(distance)) - target)

    low, high = _usual_box(space)
    start = scipy.optimize.least_squares(
        misfit, (low + high) / 2, bounds=(low - 1e-9, high), max_nfev=20
    ).x
    if 0 < a < 1:
        start[0] = np.log(a / (1 - a))
    return np.clip(start, *space.bounds)
