"""Daily rainfall from NOAA's Global Historical Climatology Network, by id or by region."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from io import BytesIO

import numpy as np
import pandas as pd

from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.readers.agencies import ghcn
from maxmix_core.readers.assembly.network import assemble
from maxmix_core.readers.common import limits
from maxmix_core.readers.common.account import Account
from maxmix_core.readers.common.options import Options
from maxmix_core.readers.download.fetch import Fetcher, FetchError, RefusedError
from maxmix_core.readers.layouts.records import Contents, StationSeries
from maxmix_core.support.threads import Progress
from maxmix_core.support.wording import counted, listed

NOAA_URL = "https://www.ncei.noaa.gov/pub/data/ghcn/daily/"
CREDIT = (
    "Data: Global Historical Climatology Network – Daily (GHCN-Daily), NOAA National Centers for "
    "Environmental Information. Converted to mm, with flagged values removed; NOAA does not "
    "endorse this use."
)
DEFAULT_LIMIT = 100

_SOURCE = "GHCN-Daily (NOAA)"
_LEAST_COVER = 0.8  # share of the chosen years that a station's record must span


@dataclass(frozen=True)
class Request:
    """Stations by id, or the `limit` longest records in `region` (west, south, east, north)."""

    ids: Sequence[str] = ()
    region: Sequence[float] | None = None
    years: Sequence[int] | None = None
    months: Sequence[int] | None = None
    limit: int = DEFAULT_LIMIT


_EAST_AUSTRALIA = """
    040020 040051 040094 040138 041025 041128 041310 053033 055002 055017 055049 060013 061130
    062021 064009 065000 072056 073007 073110 084015 084025 084096 084122 035205 044001 040013
    043052 052067 048027 048025 048176 051049 036040 052003 050108 060085 058019 066013 062003
"""
PRESETS = {
    "east-australia": Request(
        ids=tuple(f"ASN00{number}" for number in _EAST_AUSTRALIA.split()),
        years=range(1972, 2017),
        months=range(4, 10),
    )
}


def default_url() -> str:
    """MAXMIX_GHCN_URL, for a mirror, or else NOAA's own address."""
    return os.environ.get("MAXMIX_GHCN_URL") or NOAA_URL


def download_network(
    request: Request, fetcher: Fetcher, progress: Progress = lambda done, label: None
) -> Network:
    """Fetch and read the stations. One that fails is named in the notes, and the rest are kept."""
    ids = _checked_ids(request)
    account = Account()
    listing = _index(fetcher, "ghcnd-stations.txt", ghcn.is_station_list, progress, 0)
    if request.region is not None:
        inventory = _index(fetcher, "ghcnd-inventory.txt", ghcn.is_inventory, progress, 0.05)
        ids = _in_region(inventory, request, account)
    records: list[StationSeries] = []
    failed: dict[str, list[str]] = {}
    advice = " Check the ids and the internet connection."
    for number, station in enumerate(ids):
        progress(0.1 + 0.9 * number / len(ids), f"Station {number + 1} of {len(ids)}: {station}")
        try:
            text = fetcher.get(f"all/{station}.dly", _is_whole_record)
            found = ghcn.read_dly(station, text, Options(), account, request.years)
        except InputError as error:
            failed.setdefault(str(error).removesuffix("."), []).append(station)
            advice = "" if isinstance(error, RefusedError) else advice
        else:
            records += found
    failures = "; ".join(f"{listed(stations, 40)} ({why})" for why, stations in failed.items())
    if not records:
        raise InputError(
            f"No station could be fetched from {fetcher.base_url}: {failures}.{advice}"
        )
    if failed:
        account.warn(_SOURCE, f"could not fetch {failures}. Try again: the rest are cached")
    if fetcher.stale:
        account.warn(_SOURCE, f"old copies stand in for {listed(fetcher.stale, 3)}")
    if fetcher.unverified:
        account.warn(
            _SOURCE,
            f"{listed(fetcher.unverified, 3)} may be cut short: the server sent no length, and "
            "no two copies agreed. Check the last dates, or try again",
        )
    contents = Contents(
        [replace(record, source=_SOURCE) for record in records],
        [ghcn.read_station_list("ghcnd-stations.txt", listing)],
    )
    network = assemble(contents, Options(), account)
    return network.select(months=request.months, years=request.years)


def split_ids(texts: Iterable[str]) -> list[str]:
    """Ids separated by commas or spaces."""
    return [station for text in texts for station in re.split(r"[\s,;]+", text) if station]


def _checked_ids(request: Request) -> list[str]:
    if bool(request.ids) == (request.region is not None):
        raise InputError("Choose the stations in one way: by id, by region or by preset.")
    if request.region is not None:
        west, south, east, north = request.region
        if not (-90 <= south < north <= 90 and abs(west) <= 180 and abs(east) <= 180):
            raise InputError(
                "A region is west, south, east, north in degrees, with longitudes from -180 to "
                f"180 and south below north; not {listed(f'{side:g}' for side in request.region)}."
            )
        if not 1 <= request.limit <= limits.MOST_STATIONS:
            raise InputError(
                f"Ask for 1 to {limits.MOST_STATIONS:,} stations, not {request.limit}."
            )
    ids = [station[:3].upper() + station[3:] for station in request.ids]
    if wrong := [station for station in ids if not re.fullmatch(ghcn.STATION_ID, station)]:
        raise InputError(
            f"{listed(wrong)} is not a GHCN-Daily id. They have 11 characters, like ASN00040020."
        )
    limits.check_stations(len(ids), "the request")
    return list(dict.fromkeys(ids))


def _index(
    fetcher: Fetcher, name: str, is_kind: Callable[[bytes], bool], progress: Progress, start: float
) -> bytes:
    progress(start, f"Fetching {name}")
    try:
        return fetcher.get(
            name,
            lambda text: is_kind(text) and text.endswith(b"\n"),
            lambda share: progress(start + round(share, 1) / 20, f"Fetching {name}"),
        )
    except RefusedError as error:
        raise InputError(
            f"Could not fetch {name} from {fetcher.base_url}: {error}. Files downloaded by hand "
            "can be loaded too."
        ) from None
    except FetchError as error:
        raise InputError(
            f"Could not fetch {name} from {fetcher.base_url} ({error}). You may be offline: check "
            "the internet connection or proxy and try again. Files downloaded by hand can be "
            "loaded too."
        ) from None


def _is_whole_record(text: bytes) -> bool:
    return ghcn.is_dly(text) and len(text.rstrip().rsplit(b"\n", 1)[-1]) >= ghcn.SHORTEST_LINE


def _in_region(inventory: bytes, request: Request, account: Account) -> list[str]:
    assert request.region is not None
    west, south, east, north = request.region
    rain = b"".join(re.findall(rb"(?m)^\S{11} +[-\d.]+ +[-\d.]+ PRCP \d{4} \d{4}\s", inventory))
    names = ["id", "lat", "lon", "element", "first", "last"]
    table = pd.read_csv(BytesIO(rain), sep=r"\s+", names=names)
    # West of its east side, or across the 180° meridian.
    span = east - west if east >= west else east - west + 360
    table = table[table["lat"].between(south, north) & ((table["lon"] - west) % 360 <= span)]
    table = table.assign(length=table["last"] - table["first"], cover=1.0)
    if request.years is not None and len(table):
        years = np.array(request.years)
        spanned = (table[["first"]].to_numpy() <= years) & (years <= table[["last"]].to_numpy())
        table = table.assign(cover=spanned.mean(axis=1))
    table = table[table["cover"] >= _LEAST_COVER]
    if table.empty:
        raise InputError(
            "GHCN-Daily has no rain gauge in that region whose record spans those years. Widen "
            "the region or choose fewer years; west and south are negative."
        )
    if len(table) > request.limit:
        account.warn(
            _SOURCE,
            f"the region has {counted(len(table), 'station')}; the {request.limit} with the "
            "longest records were fetched. Raise the limit (--limit) for more",
        )
    longest = table.sort_values(["cover", "length"], ascending=False, kind="stable")
    return sorted(longest["id"][: request.limit])
