"""The spread between pairs, and the band that it widens, on scores with a known spread."""

import numpy as np
import pytest
from scipy.special import expit

from maxmix_core.estimation import pair_spread as module
from maxmix_core.estimation.pair_shares import PairShares, pair_shares, some_gauges
from tests.helpers import small_network


@pytest.mark.parametrize(("spread", "noise"), [(0.5, 0.1), (0.5, 0.4), (0.2, 0.1)])
def test_the_spread_is_recovered_from_under_a_trend_and_sampling_noise(spread, noise, monkeypatch):
    network, random = small_network(sites=60, rows=20), np.random.default_rng(0)

    def shares(network, pairs):
        scatter = random.normal(0, np.hypot(spread, noise), len(pairs))
        errors = random.choice([-1, 1], (len(pairs), 4)) * noise / 2
        return PairShares(pairs, None, 2 - 5 * pairs.distance + scatter, errors)

    monkeypatch.setattr(module, "mean_shares", shares)
    found = module.pair_spread(network, network.pairs)
    assert found.spread.mean() == pytest.approx(spread, rel=0.1)


def test_the_widened_band_holds_19_pairs_in_20():
    centre, error, spread = -1.0, 0.2, 0.4  # in log odds
    band = expit([centre, centre - 1.96 * error, centre + 1.96 * error])
    low, high = module.widened(*band, spread)
    chances = expit(
        centre + np.random.default_rng(0).normal(0, [error, spread], (20_000, 2)).sum(1)
    )
    assert [(chances < low).mean(), (chances > high).mean()] == pytest.approx(
        [0.025] * 2, abs=0.004
    )


def test_a_part_that_borrows_its_ranks_has_the_shares_of_one_that_ranks_itself():
    whole = small_network(sites=7, dry_share=0.5, gap_share=0.2)
    borrowing, alone = some_gauges(whole, whole.ids[2:]), whole.select(stations=whole.ids[2:])
    first, second = (pair_shares(part, part.pairs) for part in (borrowing, alone))
    np.testing.assert_array_equal(first.score, second.score)
    np.testing.assert_array_equal(first.block_errors, second.block_errors)
