"""From a peak to a fit: its status, its standard errors and its CLIC (Varin and Vidoni 2005)."""

from dataclasses import dataclass

import numpy as np

from maxmix_core.estimation.likelihood.candidates import Space
from maxmix_core.estimation.likelihood.results import ParametricFit, Status, parameter_label
from maxmix_core.estimation.likelihood.search import TOLERANCE, Peak, newton_step, on_bound
from maxmix_core.support.arrays import Floats
from maxmix_core.support.wording import listed

# Curvatures are in log parameters: at 0.02, a factor of e costs 0.01 of log-likelihood.
_FLAT, _FLAT_SHARE = 0.02, 1e-7
_SADDLE, _SADDLE_SHARE = 1.0, 1e-4  # judged: an upward bend beyond this is no peak
# At a kink the gradient never vanishes; a step this small a share of the error is immaterial.
_IMMATERIAL_STEP = 0.05
_VAGUE_ERROR = 1.0  # judged: a range known only to a factor of e gets a note


@dataclass(frozen=True, eq=False)
class Sandwich:
    """H, and blocks × (log-likelihood, gradient) with the margins known and estimated."""

    curvature: Floats
    known: Floats
    estimated: Floats


def judge(space: Space, peak: Peak, sandwich: Sandwich) -> ParametricFit:
    free = ~on_bound(space, peak.point)
    sizes, directions = np.linalg.eigh(sandwich.curvature[np.ix_(free, free)])
    largest = sizes.max(initial=0.0)
    firm = sizes > max(_FLAT, _FLAT_SHARE * largest)
    inverse = (directions[:, firm] / sizes[firm]) @ directions[:, firm].T
    scores = sandwich.known[:, 1:][:, free]
    penalty = float(np.sum(scores @ inverse * scores))
    errors = np.full((2, len(free)), np.nan)
    for row, blocks in zip(errors, (sandwich.estimated, sandwich.known), strict=True):
        row[free] = np.linalg.norm(blocks[:, 1:][:, free] @ inverse, axis=0)

    step = newton_step(space, peak, sandwich.curvature)
    settled = peak.gradient @ step / 2 < 10 * TOLERANCE
    settled |= (np.abs(step) <= _IMMATERIAL_STEP * np.nan_to_num(errors[0])).all()
    saddle = sizes.min(initial=0.0) < -max(_SADDLE, _SADDLE_SHARE * largest)

    name, labels = space.candidate.short_name, np.array([*map(parameter_label, space.names)])
    status: Status = "ok"
    notes = []
    if not np.isfinite(peak.value) or saddle or not settled:
        status, penalty = "not converged", np.nan
        notes.append(
            f"{name} did not converge, so it has no standard errors or CLIC and its estimates "
            "should not be used. Try a simpler model or another threshold."
        )
    elif not free.all() or not firm.all():
        status = "singular" if free.all() else "on a bound"
        faults = [_bound_fault(space, peak, int(axis)) for axis in np.flatnonzero(~free)]
        if not firm.all():
            loose = (directions[:, ~firm] ** 2).sum(axis=1) > 0.1
            unknown = listed(labels[free][loose])
            faults.append(f"the Hessian is singular, as the data do not determine {unknown}")
        notes.append(
            f"{name}: {'; '.join(faults)}. It has no standard errors, and its CLIC charges only "
            "for the parameters that are determined."
        )
    elif (vague := errors[0] > _VAGUE_ERROR).any():
        notes.append(
            f"{name}: the data barely determine {listed(labels[vague])}, so the standard errors "
            "are only a rough guide."
        )
    errors = errors * space.slopes(peak.point) if status == "ok" else errors * np.nan
    values, estimated, known = (
        dict(zip(space.names, row.tolist(), strict=True))
        for row in (space.values(peak.point), *errors)
    )
    return ParametricFit(
        name=space.candidate.name,
        model=space.model(peak.point),
        parameters=values,
        standard_errors=estimated,
        known_margin_errors=known,
        log_likelihood=peak.value,
        clic=-2 * (peak.value - penalty),
        status=status,
        block_values=sandwich.estimated[:, 0],
        notes=tuple(notes),
    )


def _bound_fault(space: Space, peak: Peak, axis: int) -> str:
    role, parameter = space.axes[axis]
    upper = bool(peak.point[axis] > space.bounds[:, axis].mean())
    meanings = {
        ("a", False): "so Y alone would do",
        ("a", True): "so X alone would do",
        ("radius", False): f"so {role.upper()} links no two gauges",
        ("radius", True): "so the disks play no part",
        ("range", False): "far below the spacing of the gauges",
        ("range", True): "far beyond the size of the network",
    }
    fault = f"{parameter_label(space.names[axis])} is at its {'upper' if upper else 'lower'} bound"
    return ", ".join(filter(None, (fault, meanings.get((parameter, upper)))))
