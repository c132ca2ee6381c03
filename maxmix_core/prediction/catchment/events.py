"""An event set: every extreme event of many simulated years, in the data's unit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.data.return_periods import events_per_period, period_unit
from maxmix_core.prediction.catchment.depths import PointDepths
from maxmix_core.prediction.catchment.process import Blend
from maxmix_core.prediction.catchment.sampling import TailSampler, sampler_for
from maxmix_core.support.arrays import Floats
from maxmix_core.support.blas import single_threaded_blas
from maxmix_core.support.displayed import Displayed
from maxmix_core.support.threads import Progress, slices, thread_map
from maxmix_core.support.wording import counted

_MOST_VALUES = 50_000_000  # 400 MB
_BATCH = 5000  # changing it changes every seeded event set
_STREAM = 1 << 20  # apart from the streams of the chances


@dataclass(frozen=True, eq=False, repr=False)
class EventSet(Displayed):
    """Simulated events, on each of which at least one gauge exceeds level `q`.

    Attributes
    ----------
    depths
        Events × gauges, in the data's unit, in the order of their `year`, which counts from 1.
    areal
        Each event's weighted mean over the gauges.
    exceeding
        How many gauges exceed level `q` in each.

    Examples
    --------
    >>> risk = mm.catchment_risk(mm.fit_mixing(mm.load_sample(), resamples=0), ["SIM01", "SIM02"])
    >>> risk.events(10).to_frame().columns[0]
    'simulated_event'
    """

    network: Network
    gauges: tuple[str, ...]
    years: int
    q: float
    year: Floats
    depths: Floats
    areal: Floats
    exceeding: Floats
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        length = counted(self.years, period_unit(self.network))
        events = counted(len(self.year), "event")
        return f"<simulated event set: {events} in {length} at {len(self.gauges)} gauges>"

    def to_frame(self) -> pd.DataFrame:
        """One row an event, and one column a gauge after four that describe it."""
        about = {
            "simulated_event": np.arange(1, len(self.year) + 1),
            f"simulated_{period_unit(self.network)}": self.year,
            "gauges_exceeding": self.exceeding,
            "areal_depth": self.areal,
        }
        names = [f"gauge {gauge}" if gauge in about else gauge for gauge in self.gauges]
        frame = pd.DataFrame(about | dict(zip(names, self.depths.T, strict=True)))
        frame.attrs = {"simulated": True, "unit": self.network.unit, "notes": list(self.notes)}
        return frame


@single_threaded_blas()
def draw_events(
    network: Network,
    gauges: tuple[str, ...],
    points: Floats,
    depths: PointDepths,
    blend: Blend,
    years: int,
    q: float,
    seed: int,
    progress: Progress | None = None,
) -> EventSet:
    per_year, rate = events_per_period(network), -np.log(q)
    samplers = [sampler_for(process, points) for process in blend.processes]
    shares = np.array([-np.expm1(-weight * rate) for weight, _ in samplers[0].parts])
    # No more days than this can hold an event, so only they are drawn.
    candidates = min(len(gauges) * shares.sum(), 1.0)
    most = int(_MOST_VALUES / (per_year * candidates * len(gauges)))
    if years > most:
        raise InputError(
            f"For these gauges and this level, the limit of an event set is "
            f"{counted(most, period_unit(network))}. Ask for fewer, or raise the level."
        )
    random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(_STREAM,)))
    days = random.binomial(round(years * per_year), candidates)

    def draw(rows: slice) -> Floats:
        stream = np.random.default_rng(
            np.random.SeedSequence(seed, spawn_key=(_STREAM, rows.start))
        )
        counts = stream.multinomial(rows.stop - rows.start, np.array(blend.tenths) / 10)
        rates = np.concatenate(
            [
                _thinned(sampler, stream, count, shares)
                if candidates < 1
                else sampler.mixed(sampler.ordinary(stream, count))
                for sampler, count in zip(samplers, counts, strict=True)
            ]
        )
        return rates[(rates < rate).any(axis=1)]

    drawn = thread_map(draw, slices(days, _BATCH), progress, "Simulating events")
    rates = random.permutation(np.concatenate([np.empty((0, len(gauges))), *drawn]))
    levels = np.exp(-np.maximum(rates, 1e-14))
    amounts = np.column_stack(
        [each.quantiles(column) for each, column in zip(depths.amounts, levels.T, strict=True)]
    )
    decimals = 3 - int(np.floor(np.log10(depths.mean(np.array([q]))[0])))
    notes = (
        f"These events are simulated, with seed {seed}; none of them happened. Each has a gauge "
        f"above its level {q:g}. They are independent of each other, and have no date or duration "
        "beyond that of one value of the data.",
    )
    return EventSet(
        network,
        gauges,
        years,
        q,
        np.sort(random.integers(1, years + 1, len(rates))),
        amounts.round(decimals),
        (amounts @ depths.weights).round(decimals),
        (rates < rate).sum(axis=1),
        notes,
    )


def _thinned(
    sampler: TailSampler, random: np.random.Generator, count: int, shares: Floats
) -> Floats:
    """Make X or Y exceed at one gauge. A day with m such exceedances is kept 1 time in m."""
    fields, limits = sampler.ordinary(random, count), -np.log1p(-shares)
    chosen = random.choice(len(shares), count, p=shares / shares.sum())
    for part, share in enumerate(shares):
        rows = np.flatnonzero(chosen == part)
        fields[part][rows] = sampler.rare(
            random, part, -np.log1p(-share * random.random(len(rows)))
        )
    ways = sum((rates < limit).sum(axis=1) for rates, limit in zip(fields, limits, strict=True))
    return sampler.mixed(fields)[random.random(count) * ways < 1]
