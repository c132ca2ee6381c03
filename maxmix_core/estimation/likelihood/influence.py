"""What each block of days adds to the log-likelihood and its gradient (Genest et al. 1995)."""

import numpy as np
from numba import njit

from maxmix_core.data.geometry import Pairs
from maxmix_core.estimation.likelihood.lanes import COLUMNS
from maxmix_core.estimation.likelihood.levels import GAP, Levels
from maxmix_core.estimation.likelihood.objective import Evaluation
from maxmix_core.estimation.likelihood.terms import Batch, Small, merge_days
from maxmix_core.support.arrays import Floats, Ints
from maxmix_core.support.threads import thread_map

_NUDGE = 1e-6  # the step of a finite difference
_GROUPS = 8  # fixed, so that the sums do not depend on the number of threads


def block_influence(
    evaluation: Evaluation, levels: Levels, pairs: Pairs, blocks: Ints
) -> tuple[Floats, Floats]:
    """Two arrays of blocks × (log-likelihood, gradient).

    The first is each block's own terms. The second is its effect on all other terms through the
    margins, which are estimated from the same days.
    """
    plain, nudged = evaluation.table(), evaluation.table(1 + _NUDGE)
    shape = (int(blocks.max()) + 1, evaluation.chain.shape[2])

    def gather(batches: tuple[Batch, ...]) -> tuple[Floats, Floats]:
        own, by_level = np.zeros(shape), np.zeros((len(plain), shape[1]))
        for batch in batches:
            detail = np.empty((3, len(batch.cells), COLUMNS))
            sides = ((plain, plain), (nudged, plain), (plain, nudged))
            for (left, right), cells in zip(sides, detail, strict=True):
                evaluation.sums(batch, left, right, cells)
            of_day = merge_days(levels, pairs[batch.pairs])[2]
            chain = evaluation.chain[batch.pairs].transpose(0, 2, 1).copy()
            _add(batch.starts, batch.cells, of_day, blocks, detail, chain, own, by_level)
        return own, by_level

    batches = evaluation.terms.batches
    parts = thread_map(gather, [batches[start::_GROUPS] for start in range(_GROUPS)])
    own, by_log_rate = (np.sum(part, axis=0) for part in zip(*parts, strict=True))
    # Parted terms hold three copies of each level.
    by_log_rate = by_log_rate.reshape(-1, len(levels.rate), shape[1]).sum(axis=0)
    by_share = by_log_rate / _NUDGE / (levels.share * np.log(levels.share))[:, None]
    return own, _through_margins(levels, by_share, blocks)


def _through_margins(levels: Levels, by_share: Floats, blocks: Ints) -> Floats:
    """A day raises the empirical distribution function at every level from its own upwards."""
    effect = np.zeros((len(blocks), by_share.shape[1]))
    for station, of_day in enumerate(levels.of_day):
        own = slice(levels.starts[station], levels.starts[station + 1])
        slopes = by_share[own]
        upwards = slopes[::-1].cumsum(axis=0)[::-1] - slopes * ~levels.censored[own, None] / 2
        seen = of_day != GAP
        daily = upwards[of_day[seen] - own.start]
        effect[seen] += (daily - daily.mean(axis=0)) / seen.sum()
    return np.column_stack([np.bincount(blocks, column) for column in effect.T])


@njit(nogil=True, cache=True, fastmath={"contract", "reassoc"})
def _add(
    starts: Ints,
    cells: Small,
    of_day: Small,
    blocks: Ints,
    detail: Floats,
    chain: Floats,
    own: Floats,
    by_level: Floats,
) -> None:
    width = own.shape[1]
    by_block, nudged = np.empty((len(own), COLUMNS)), np.empty(COLUMNS)
    for pair in range(len(of_day)):
        slopes = chain[pair]
        # Unsigned indices spare Numba a test for negative ones.
        for cell in range(np.uint32(starts[pair]), np.uint32(starts[pair + 1])):
            for side in range(2):
                level, days = np.uint32(cells[cell, side]), cells[cell, 2]
                for column in range(COLUMNS):
                    nudged[column] = detail[1 + side, cell, column] - detail[0, cell, column]
                for k in range(width):
                    change = 0.0
                    for column in range(COLUMNS):
                        change += nudged[column] * slopes[k, column]
                    by_level[level, k] += days * change
        # Most days share the pair's first cell, on which neither site exceeds.
        quiet, quiet_days = starts[pair], np.zeros(len(own))
        by_block[:] = 0.0
        for day in range(len(blocks)):
            cell = of_day[pair, day]
            if cell == quiet:
                quiet_days[blocks[day]] += 1
            elif cell != GAP:
                into, row = np.uint32(blocks[day]), np.uint32(cell)
                for column in range(COLUMNS):
                    by_block[into, column] += detail[0, row, column]
        for block in range(len(own)):
            for k in range(width):
                total = 0.0
                for column in range(COLUMNS):
                    summed = by_block[block, column] + quiet_days[block] * detail[0, quiet, column]
                    total += summed * slopes[k, column]
                own[block, k] += total
