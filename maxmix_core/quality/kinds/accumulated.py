"""Rain of several days written on the last of them: after weekends, gaps or unread days."""

from collections.abc import Iterator

import numpy as np

from maxmix_core.quality import dryness
from maxmix_core.quality.findings import Finding
from maxmix_core.quality.mends import WEEKDAYS, weekday
from maxmix_core.quality.record import Suspicion, WorkingCopy, earlier
from maxmix_core.quality.stretches import run_sums, runs, stretches
from maxmix_core.support.arrays import Bools, Floats, Ints

_PATTERNS = [np.roll(np.arange(7) < count, day) for count in (1, 2) for day in range(7)]
_WEEKLY_EVIDENCE = 18  # log-likelihood ratio, for days of the week that are never wet
_UNREAD_SHARE = 0.95  # not 1, so that one wet Sunday does not clear a gauge
_GAP_EVIDENCE = 10  # log-likelihood ratio, for totals after gaps
_ZERO_EVIDENCE = 25  # higher, for totals after zeros, which are mostly true dry days
_MOST_A_TOTAL = 2.5  # caps one total's evidence, so that no single storm decides
_HOLDS_MORE = 1.5  # times one day's share of the rain: halfway to holding two days'
_LONGEST_GAP = 31  # days: a longer gap is a break in the record, not an unread gauge


def find_weekly(record: WorkingCopy) -> list[Finding]:
    """A gauge that is not read on certain days of the week."""
    found = record.worst_first(lambda _, gauge: _weekly(record, gauge, record.around(gauge)))
    # Neighbours that keep the same hours hide the fault, but the gauge's own weeks show it.
    unknown = np.ones(len(record.days))
    return found + record.each_alone(
        lambda _, gauge: (f for _, f in _weekly(record, gauge, unknown))
    )


def find(record: WorkingCopy) -> list[Finding]:
    """Totals after gaps or zeros on any day. Whole-day shifts must be settled first."""
    return record.worst_first(_examine_totals)


def _weekly(record: WorkingCopy, gauge: int, around: Floats) -> Iterator[Suspicion]:
    values = record.values[gauge]
    rows = np.flatnonzero(~np.isnan(values) & (around > 0))
    dry, days = values[rows] == 0, weekday(record.days[rows])
    classes = dryness.wetness_classes(around)[rows]
    cells = (days * 2 + dry) * dryness.CLASSES + classes
    counts, candidates = _tally(cells), []
    for unread in _PATTERNS:
        on = np.flatnonzero(unread[days])
        for found in stretches(_cell_scores(counts, unread).ravel()[cells[on]], _WEEKLY_EVIDENCE):
            # Judged again by the other days of the same period, in case all its days are drier.
            part = slice(on[found.start], on[found.stop - 1] + 1)
            inside = _tally(cells[part])
            candidates.append((float((inside * _cell_scores(inside, unread)).sum()), part))
    taken = np.zeros(len(rows), dtype=bool)
    for strength, part in sorted(candidates, key=lambda candidate: -candidate[0]):
        wet = np.bincount(days[part], ~dry[part], 7) / np.bincount(days[part], minlength=7).clip(1)
        silent = wet < 0.25 * np.sort(wet)[-3]
        collecting = np.roll(silent, 1) & ~silent
        if strength < _WEEKLY_EVIDENCE or taken[part].any() or collecting.sum() != 1:
            continue
        taken[part] = True
        last = int(collecting.argmax())
        names = tuple(WEEKDAYS[day % 7] for day in range(last - silent.sum(), last + 1))
        totals = np.bincount(days[part], values[rows[part]], 7)
        message = _weekly_message(
            names, wet[silent].mean(), wet[~silent].mean(), totals[last] / totals.sum()
        )
        period = record.period(gauge, slice(rows[part][0], rows[part][-1] + 1), widen=True)
        yield (
            strength,
            record.finding(gauge, "accumulated", period, message, "blank", weekdays=names),
        )


def _weekly_message(names: tuple[str, ...], wet: float, others_wet: float, held: float) -> str:
    """`held` is the share of all rain that is dated on the last of the days in `names`."""
    *unread, last = (f"{name}s" for name in names)
    silence = (
        f"It reports rain on {wet:.0%} of {' and '.join(unread)}, against {others_wet:.0%} of the "
        "other days."
    )
    if held < _HOLDS_MORE / 7:
        return f"{silence} {last} do not make up for it, so that rain seems lost or misdated."
    return (
        f"{silence} {last} have {held:.0%} of its rain, against 14% for any one day: they seem to "
        f"hold {len(names)} days' rain."
    )


def _tally(cells: Ints) -> Ints:
    """Days of the week × (wet, dry) × the neighbours' wetness."""
    return np.bincount(cells, minlength=14 * dryness.CLASSES).reshape(7, 2, -1)


def _cell_scores(counts: Ints, unread: Bools) -> Floats:
    """The evidence that a day in each cell of the tally gives for these unread days."""
    wet, dry = counts[~unread].sum(axis=0)
    chances = np.maximum((dry + 1) / (wet + dry + 2), 0.05)
    scores = dryness.missed_rain_scores(np.array([[False], [True]]), chances, _UNREAD_SHARE)
    return unread[:, None, None] * scores


def _examine_totals(record: WorkingCopy, gauge: int) -> Iterator[Suspicion]:
    values, around = record.values[gauge], record.around(gauge) ** 2
    own = record.roots[gauge].astype(float)
    both = ~np.isnan(own + around)
    if not around[both].sum():
        return
    around *= (own[both] ** 2).sum() / around[both].sum()
    wet = both & (own + around > 0)
    noise = 2 * max(float(np.mean((own - np.sqrt(around))[wet] ** 2)), 0.02)

    def evidence(starts: Ints, ends: Ints, sound: Floats, line: tuple[float, float]) -> Floats:
        """Whether the neighbours' total since each start predicts the value better than `sound`."""
        whole = run_sums(around, starts, ends + 1).clip(0)
        misfits = [(own[ends] - np.polyval(line, np.sqrt(each))) ** 2 for each in (sound, whole)]
        return ((misfits[0] - misfits[1]) / noise).clip(-_MOST_A_TOTAL, _MOST_A_TOTAL)

    starts, ends = _short_runs(np.isnan(values) & record.in_season, 1)
    scores = evidence(starts, ends, around[ends], (1, 0))
    for part in stretches(scores, _GAP_EVIDENCE):
        # An end is known only roughly, and a sound value after a gap is a small loss.
        first, last = ends[max(part.start - 2, 0)], ends[min(part.stop + 1, len(ends) - 1)]
        message = _message(record, gauge, ends[part], "gaps")
        period = record.period(gauge, slice(first, last + 1))
        finding = record.finding(gauge, "accumulated", period, message, "blank_after_gaps")
        yield scores[part].sum(), finding

    starts, ends = _short_runs(values == 0, 2)
    # Another reading hour would explain the rain of the day before, but no more.
    today, two_days = around[ends], around[ends] + earlier(around)[ends]
    sound = np.clip(own[ends] ** 2, today, two_days)
    # A run of zeros ends on a wet day by definition, so the prediction is that for a wet day.
    scores = evidence(starts, ends, sound, (0.65, 0.35))
    for part in stretches(scores, _ZERO_EVIDENCE):
        message = _message(record, gauge, ends[part], "runs of zeros")
        period = record.period(gauge, slice(starts[part][0], ends[part][-1] + 1))
        yield scores[part].sum(), record.finding(gauge, "accumulated", period, message, "blank")


def _short_runs(marked: Bools, shortest: int) -> tuple[Ints, Ints]:
    """The first row of each run, and the row that follows it."""
    starts, stops = runs(marked)
    kept = (stops - starts >= shortest) & (stops - starts <= _LONGEST_GAP) & (stops < len(marked))
    return starts[kept], stops[kept]


def _message(record: WorkingCopy, gauge: int, ends: Ints, what: str) -> str:
    own, around = record.values[gauge, ends], record.around(gauge, amounts=True)[ends]
    own_mean, their_mean = (record.amount(np.nanmean(each), 2) for each in (own, around))
    return (
        f"On the day after each of {len(ends):,} {what} it averages {own_mean}, "
        f"against {their_mean} at its neighbours: those values seem to include the "
        "rain of the days before."
    )
