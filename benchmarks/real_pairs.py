"""Named pairs, places, areas, the backtest and the geometries, on the real daily networks."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks import real_rain
from benchmarks.markdown import print_table
from benchmarks.real_rain import DAILY, FOUR_DAILY, Rows
from maxmix_core.data.geometry import Pairs, nearest_pairs, pairs_between
from maxmix_core.data.network import Network
from maxmix_core.estimation.exceedances import count_exceedances
from maxmix_core.estimation.geometry import fit_geometry
from maxmix_core.estimation.intervals import wilson
from maxmix_core.estimation.local.fit import links_between, local_fit
from maxmix_core.estimation.local.places import heights_of
from maxmix_core.estimation.pair_spread import widened
from maxmix_core.estimation.pooled.fit import fit_pooled
from maxmix_core.estimation.pooled.result import PooledFit
from maxmix_core.models.families import Smith
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.synthetic import simulate_network
from maxmix_core.prediction.backtest_verdict import judge_backtests
from maxmix_core.prediction.baseline import Baseline
from maxmix_core.prediction.catchment.pairs import targets_for
from maxmix_core.prediction.geometry_trial import try_geometries
from maxmix_core.prediction.second_place import distances_from
from maxmix_core.support.arrays import Floats

LEVELS = np.array([0.99, 0.995])


def halves(network: Network) -> Iterator[tuple[Network, Network]]:
    """Odd years to fit and even ones to predict, and the reverse."""
    odd = network.series.index.year % 2 == 1
    for rows in (odd, ~odd):
        yield (
            replace(network, series=network.series[rows]),
            replace(network, series=network.series[~rows]),
        )


@cache
def fitted_halves(network: Network) -> list[tuple[PooledFit, Network]]:
    fits = [(fit_pooled(known), unseen) for known, unseen in halves(network)]
    assert all(fit.network.ids == network.ids for fit, _ in fits)
    return fits


def named_pairs(network: Network, pairs: Pairs | None = None) -> Rows:
    """By default each gauge with its three nearest neighbours."""
    pairs = pairs or network.pairs[nearest_pairs(network.pairs, 3)]
    errors, inside = [], []
    for fit, unseen in fitted_halves(network):
        own, distance = local_fit(fit).of_pairs(pairs)[:, None], pairs.distance[:, None]
        typical = fit.conditional_probability(distance, LEVELS)
        local, low, high = (
            own.moved(chance, LEVELS)
            for chance in (typical, *fit.probability_band(distance, LEVELS))
        )
        raw, later = (count_exceedances(part, LEVELS, pairs) for part in (fit.network, unseen))
        errors.append(np.array([typical, raw.conditional, local]) - later.conditional)
        low, high = widened(local, low, high, own.doubt)
        least, most = wilson(later.conditional, (later.first + later.second) / 2)
        room = np.where(
            local > later.conditional,
            np.hypot(local - low, most - later.conditional),
            np.hypot(high - local, later.conditional - least),
        )
        inside.append((np.abs(errors[-1][2]) <= room)[~np.isnan(room)])
    yield {
        **_mean_errors(errors, "Typical pair", "Its raw share (no model)", "Local"),
        "Within its band and sampling": f"{np.concatenate(inside).mean():.0%}",
    }


def far_pairs(network: Network) -> Rows:
    """Pairs drawn from those that lie beyond each gauge's eight nearest neighbours."""
    far = np.setdiff1d(nearest_pairs(network.pairs, 40), nearest_pairs(network.pairs, 8))
    return named_pairs(network, network.pairs[far[:: len(far) // 400]])


def places(network: Network) -> Rows:
    """Held-out gauges in held-out years, so that no storm is shared with the fit."""
    errors, levels = [], np.array([0.9, 0.95, 0.98, 0.99])
    order = np.random.default_rng(0).permutation(len(network.ids))
    for known, unseen in halves(network):
        for held in np.array_split(order, 5):
            kept = np.setdiff1d(order, held)
            rest = known.select(stations=[network.ids[column] for column in kept])
            fit, spots = fit_pooled(rest, resamples=0), network.coordinates[held]
            nearest = np.array([distances_from(rest, spot).argmin() for spot in spots])
            pairs = pairs_between(network.coordinates, network.geographic, kept[nearest], held)
            local, distance = local_fit(fit), pairs.distance[:, None]
            predicted = [Baseline(rest).conditional_probability(distance, levels)]
            predicted.append(fit.conditional_probability(distance, levels))
            for heights in (heights_of(network)[held], None):
                ends = local.gauges[nearest], local.terrain.places(spots, heights)
                found = local.departures(links_between(fit, *ends))
                predicted.append(found[:, None].moved(predicted[1], levels))
            seen = count_exceedances(unseen, levels, pairs).conditional
            errors.append(np.array(predicted) - seen)
    yield _mean_errors(errors, "No model", "Pooled", "Local", "Local, height guessed")


def areas(network: Network) -> Rows:
    """The mean chance over the pairs of ten neighbouring gauges, as a catchment takes it."""
    errors = []
    for fit, unseen in fitted_halves(network):
        for centre in network.coordinates[:: len(network.ids) // 30]:
            columns = np.sort(distances_from(network, centre).argsort()[:10])
            ends = columns[np.array(np.triu_indices(10, 1))]
            pairs = pairs_between(network.coordinates, network.geographic, *ends)
            seen = count_exceedances(unseen, LEVELS, pairs).conditional
            raw = count_exceedances(fit.network, LEVELS, pairs).conditional
            typical = fit.conditional_probability(pairs.distance[:, None], LEVELS)
            local = targets_for(fit, columns.tolist()).departure.moved(typical, LEVELS)
            errors.append(np.nanmean(np.array([typical, raw, local]) - seen, axis=1))
    yield _mean_errors(errors, "Typical pairs", "Their raw share (no model)", "Local")


def backtests(network: Network) -> Rows:
    verdict = judge_backtests(network)
    assert verdict
    rows = verdict.table
    rare = rows[rows.level == 0.999].mean()
    misses = {name: (rows[name] - rows.observed).abs().mean() for name in ("local", "pooled")}
    yield {
        "Observed at 0.999": f"{rare.observed:.2f}",
        "Local": f"{rare.local:.2f}",
        "Pooled": f"{rare.pooled:.2f}",
        "a = 0": f"{rare.asymptotic_independence:.2f}",
        "Max-stable": f"{rare.max_stable:.2f}",
        "Miss, local / pooled": "{local:.3f} / {pooled:.3f}".format(**misses),
        "Runs": " / ".join(replace(verdict, method=name).leaning or "–" for name in misses),
    }


def false_alarms() -> Rows:
    """The backtest's verdict where the model is true."""
    model = MaxMixture(0.3, Smith(0.8), Smith(0.5))
    networks = (
        simulate_network(model, 20, 5500, extent=2, dry_share=0.6, seed=seed) for seed in range(40)
    )
    leanings = [verdict.leaning for verdict in map(judge_backtests, networks) if verdict]
    yield {"Data sets": len(leanings), **{side: leanings.count(side) for side in ("low", "high")}}


def _mean_errors(errors: list[Floats], *names: str) -> dict[str, object]:
    means = np.nanmean(np.abs(np.concatenate(errors, axis=1)).reshape(len(names), -1), axis=1)
    return {name: f"{mean:.3f}" for name, mean in zip(names, means, strict=True)}


def geometries(network: Network) -> Rows:
    turned, raised = fit_geometry(network, True, False), fit_geometry(network, False, True)
    fitted = {
        "anisotropy": "{:.2f} ({:.2f}–{:.2f}) along {:.0f}°".format(
            turned.ratio, *(turned.ratio_interval or ()), turned.bearing
        ),
        "elevation": "100 m as {:.1f} km ({:.1f}–{:.1f})".format(
            raised.height_distance, *(raised.height_interval or ())
        ),
    }
    for row in try_geometries(network).table.itertuples():
        yield {
            "Option": row.option,
            "Fitted": fitted[row.option],
            "Error without": f"{row.mae_without:.3f}",
            "Error with": f"{row.mae_with:.3f}",
            "Recommended": "yes" if row.favoured else "no",
        }


if __name__ == "__main__":
    chosen: dict[Callable[..., Rows], tuple[str, ...]]
    chosen = dict.fromkeys((named_pairs, far_pairs, places, areas), FOUR_DAILY)
    chosen |= {backtests: (*FOUR_DAILY, "danube_daily_flow"), geometries: DAILY}
    for measure, names in chosen.items():
        found = (
            {"Network": f"`{name}`", **row}
            for name in names
            for row in measure(real_rain.in_season(name))
        )
        print_table(measure.__name__.replace("_", " ").capitalize(), found)
    print_table("False alarms", false_alarms())
