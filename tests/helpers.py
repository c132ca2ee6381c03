"""Small networks with a known answer."""

import numpy as np
import pandas as pd

from maxmix_core import MaxMixture, Network, Smith, simulate_network

HOSTILE = "![x](http://127.0.0.2/a.png) <img src='http://127.0.0.2/b.png'></script> www.a.example"


def mixture(a=0.5):
    return MaxMixture(a, Smith(0.8), Smith(0.5))


def small_network(a=0.5, sites=12, rows=1500, seed=0, **options):
    return simulate_network(mixture(a), sites, rows, extent=2, seed=seed, **options)


def edited(network, series=None, stations=None):
    """The same network with one of its tables replaced."""
    series = network.series if series is None else series
    stations = network.stations if stations is None else stations
    return Network.from_frames(series, stations, unit=network.unit, truth=network.truth)


def dated(network, months=range(4, 10), start="1990"):
    """The rows as the days of successive seasons."""
    days = pd.date_range(start, periods=12 * len(network.series))
    days = days[np.isin(days.month, months)][: len(network.series)]
    return edited(network, network.series.set_axis(days))


def yearly(network):
    return edited(network, network.series.set_axis(1950 + np.arange(len(network.series))))
