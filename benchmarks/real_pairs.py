"""Named pairs, the band, the backtest and the geometries, on the real daily networks."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import expit

from benchmarks.markdown import print_table
from benchmarks.real_rain import DAILY, real_network
from maxmix_core.data.geometry import nearest_pairs
from maxmix_core.data.network import Network
from maxmix_core.estimation.exceedances import count_exceedances
from maxmix_core.estimation.geometry import fit_geometry
from maxmix_core.estimation.intervals import wilson
from maxmix_core.estimation.pair_spread import safe_logit, widened
from maxmix_core.estimation.pooled.departures import departures
from maxmix_core.estimation.pooled.fit import fit_pooled
from maxmix_core.prediction.backtesting import backtest
from maxmix_core.prediction.cross_validation import cross_validate, error_summary
from maxmix_core.prediction.geometry_trial import try_geometries

LEVELS = np.array([0.99, 0.995])
Rows = Iterator[dict[str, object]]


def named_pairs(network: Network) -> Rows:
    """Fit on odd years and predict even ones, and the reverse."""
    pairs, odd = network.pairs[nearest_pairs(network.pairs, 3)], network.series.index.year % 2 == 1
    errors, inside = [], []
    for rows in (odd, ~odd):
        known, unseen = (replace(network, series=network.series[part]) for part in (rows, ~rows))
        fit = fit_pooled(known)
        assert fit.network.ids == network.ids
        own, distance = departures(fit, pairs), pairs.distance[:, None]
        typical = fit.conditional_probability(distance, LEVELS)
        shifted, low, high = (
            expit(safe_logit(chance) + own.shift[:, None])
            for chance in (typical, *fit.probability_band(distance, LEVELS))
        )
        raw, later = (count_exceedances(part, LEVELS, pairs) for part in (known, unseen))
        errors.append(np.array([typical, raw.conditional, shifted]) - later.conditional)
        low, high = widened(shifted, low, high, own.doubt[:, None])
        least, most = wilson(later.conditional, (later.first + later.second) / 2)
        above = shifted > later.conditional
        room = np.where(
            above,
            np.hypot(shifted - low, most - later.conditional),
            np.hypot(high - shifted, later.conditional - least),
        )
        inside.append((np.abs(errors[-1][2]) <= room)[~np.isnan(room)])
    typical, raw_error, own_error = np.nanmean(np.abs(np.concatenate(errors, axis=1)), axis=(1, 2))
    yield {
        "Typical pair": f"{typical:.3f}",
        "Its raw share (no model)": f"{raw_error:.3f}",
        "Own pair": f"{own_error:.3f}",
        "Within its band and sampling": f"{np.concatenate(inside).mean():.0%}",
        "τ of neighbours": f"{fit.pair_spread.at(fit.spacing):.2f}",
    }


def band(network: Network) -> Rows:
    rows = cross_validate(network, ["pooled"]).predictions.dropna()
    sampled = rows.predicted.between(rows.sampling_low, rows.sampling_high)
    summary = error_summary(rows).iloc[0]
    yield {
        "Inside the band": f"{summary.within_band:.0%}",
        "Mean width": f"{summary.band_width:.2f}",
        "Sampling alone: inside": f"{sampled.mean():.0%}",
        "Sampling alone: width": f"{(rows.sampling_high - rows.sampling_low).mean():.2f}",
    }


def backtests(network: Network) -> Rows:
    for quarter in (1, 2, 3, 4):
        row = backtest(network, quarter=quarter).to_frame().set_index("level").loc[0.999]
        yield {
            "Quarter": quarter,
            "Observed": f"{row.observed:.2f} ({row.low:.2f}–{row.high:.2f})",
            "Pooled": f"{row.pooled:.2f}",
            "a = 0": f"{row.asymptotic_independence:.2f}",
            "Max-stable": f"{row.max_stable:.2f}",
        }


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
    networks = {name: real_network(name).select(months=range(4, 10)) for name in DAILY}
    for measure in (named_pairs, band, backtests, geometries):
        found = (
            {"Network": f"`{name}`", **row} for name in DAILY for row in measure(networks[name])
        )
        print_table(measure.__name__.replace("_", " ").capitalize(), found)
