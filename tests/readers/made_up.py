"""A small invented network, and ways to write it out and compare what comes back."""

import io
import zipfile

import numpy as np
import pandas as pd

from maxmix_core.readers.read import read_network

IDS = ["007", "B2", "Zürich", "0420"]
STATIONS = pd.DataFrame(
    {
        "id": IDS,
        "name": ["Ash Creek", "Bell, Upper", "Fluntern", "Dry Flat"],
        "lon": [151.25, 150.5, 152.125, 149.75],
        "lat": [-27.5, -28.25, -26.75, -29.0],
    }
)


def rainfall(days=75, start="2003-12-20", seed=1, ids=IDS):
    random = np.random.default_rng(seed)
    shape = (days, len(ids))
    values = (random.gamma(0.7, 12, shape) * (random.random(shape) < 0.5)).round(1)
    values[random.random(shape) < 0.05] = np.nan
    return pd.DataFrame(values, pd.date_range(start, periods=days, name="date"), ids)


SERIES = rainfall()
LONG = SERIES.reset_index().melt("date", var_name="station", value_name="rain")
WIDE_TEXT = SERIES.to_csv(lineterminator="\n")
STATIONS_TEXT = STATIONS.to_csv(index=False, lineterminator="\n")


def csv(frame, **options):
    return frame.to_csv(**{"index": False, "lineterminator": "\n", **options})


def named(name, content):
    return name, content.encode() if isinstance(content, str) else content


def read(series=WIDE_TEXT, stations=STATIONS_TEXT, name="rain.csv", **options):
    files = [named(name, series)] + ([named("gauges.csv", stations)] if stations else [])
    return read_network(files, **options)


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(sheets, **options):
    packed = io.BytesIO()
    with pd.ExcelWriter(packed, engine="openpyxl") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False, **options)
    return packed.getvalue()


def assert_series(network, expected=SERIES):
    assert sorted(network.ids) == sorted(expected.columns)
    assert list(network.series.index) == list(expected.index)
    np.testing.assert_allclose(network.series[list(expected.columns)], expected, rtol=1e-12)


def assert_places(network, expected=STATIONS, tolerance=1e-9):
    found = network.stations.loc[expected["id"], ["lon", "lat"]]
    np.testing.assert_allclose(found, expected[["lon", "lat"]], atol=tolerance, rtol=0)


def assert_clean(network):
    assert_series(network)
    assert_places(network)


def noted(network, *words):
    return any(all(word in note for word in words) for note in network.notes)


def dly(station, series, flags=None, element="PRCP"):
    """GHCN-Daily lines for a dated series; `flags` has the three flags of some dates."""
    lines = []
    for month, days in series.groupby(series.index.to_period("M")):
        cells = ["-9999   "] * 31
        for day, value in days.dropna().items():
            marks = (flags or {}).get(f"{day:%Y-%m-%d}", "  a")
            cells[day.day - 1] = f"{round(value * 10):5d}{marks}"
        lines.append(f"{station}{month.year}{month.month:02}{element}{''.join(cells)}\n")
    return "".join(lines)


def ghcn_station_line(station, lon, lat, name="INVENTED"):
    return f"{station} {lat:8.4f} {lon:9.4f} {100:6.1f}    {name:30}\n"
