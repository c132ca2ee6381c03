"""A candidate's pairwise log-likelihood (Padoan, Ribatet and Sisson 2010), over its space."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maxmix_core.estimation.likelihood import kernel
from maxmix_core.estimation.likelihood.candidates import Space
from maxmix_core.estimation.likelihood.terms import Batch, Terms
from maxmix_core.models.families import Family
from maxmix_core.support.arrays import Floats
from maxmix_core.support.threads import thread_map

_LAW_STEP = 1e-6  # judged, as is the next: steps of finite differences
_CURVATURE_STEP = 1e-5
# TEG's likelihood has a kink wherever its diameter equals a distance: step over several.
_RADIUS_STEP = 0.02


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A model set up for the kernel. `chain` turns a pair's columns into value and gradient."""

    terms: Terms
    a: float
    x: kernel.Component
    y: kernel.Component
    chain: Floats

    def table(self, factor: float = 1.0) -> Floats:
        return kernel.level_table(self.terms.rate * factor, self.a, self.y)

    def sums(
        self, batch: Batch, left: Floats, right: Floats, detail: Floats = kernel.NO_DETAIL
    ) -> Floats:
        x, y = self.x.rows(batch.pairs), self.y.rows(batch.pairs)
        censored = self.terms.censored
        return kernel.pair_sums(
            batch.starts, batch.cells, left, right, censored, self.a, x, y, detail
        )


@dataclass(frozen=True, eq=False)
class Objective:
    """`tick` is called before each evaluation, so that a caller can show progress or stop."""

    space: Space
    terms: Terms
    tick: Callable[[], None] = lambda: None

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        """The log-likelihood and its gradient; −∞ where the data are impossible."""
        evaluation = self.prepare(point)
        table, batches = evaluation.table(), self.terms.batches
        if len(batches) == 1:
            sums = evaluation.sums(batches[0], table, table)
        else:
            sums = np.vstack(
                thread_map(lambda batch: evaluation.sums(batch, table, table), batches)
            )
        if not np.isfinite(sums).all():
            return -np.inf, np.zeros(len(point))
        total = np.einsum("pc,pck->k", sums, evaluation.chain)
        return float(total[0]), total[1:]

    def prepare(self, point: Floats) -> Evaluation:
        self.tick()
        model, distance = self.space.model(point), self.terms.distance
        parts = {"x": kernel.component(model.x, distance), "y": kernel.component(model.y, distance)}
        chain = np.zeros((len(distance), kernel.COLUMNS, len(point) + 1))
        chain[:, 0, 0] = 1
        for axis, (role, _) in enumerate(self.space.axes):
            if not role:
                chain[:, 1, axis + 1] = model.a * (1 - model.a)
                continue
            # A family defines only its pair law, which is cheap enough to difference.
            ahead, behind = self._around(point, axis, _LAW_STEP)
            rise = self._law(role, ahead) - self._law(role, behind)
            columns = slice(2, 5) if role == "x" else slice(5, 8)
            chain[:, columns, axis + 1] = rise / (ahead[axis] - behind[axis])
        return Evaluation(self.terms, model.a, parts["x"], parts["y"], chain)

    def curvature(self, point: Floats, gradient: Floats) -> Floats:
        """H, the negative Hessian, from differences of the gradient."""
        rows = []
        for axis, (_, name) in enumerate(self.space.axes):
            if name == "radius":
                ahead, behind = self._around(point, axis, _RADIUS_STEP)
                rows.append((self(behind)[1] - self(ahead)[1]) / (ahead[axis] - behind[axis]))
            else:
                moved = max(
                    self._around(point, axis, _CURVATURE_STEP),
                    key=lambda side: round(abs(side[axis] - point[axis]), 9),
                )
                rows.append((gradient - self(moved)[1]) / (moved[axis] - point[axis]))
        return (np.array(rows) + np.array(rows).T) / 2

    def _around(self, point: Floats, axis: int, step: float) -> tuple[Floats, Floats]:
        ahead, behind = point.copy(), point.copy()
        ahead[axis] = min(point[axis] + step, self.space.bounds[1, axis])
        behind[axis] = max(point[axis] - step, self.space.bounds[0, axis])
        return ahead, behind

    def _law(self, role: str, point: Floats) -> Floats:
        family = self.space.family(role, point)
        assert isinstance(family, Family)
        return kernel.law_rows(family, self.terms.distance)
