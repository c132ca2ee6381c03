"""maxmix download: GHCN-Daily stations from NOAA, saved as two tables."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from maxmix_core.cli.inputs import parse_months, parse_years
from maxmix_core.data.errors import InputError

NAME = "download"
HELP = "Fetch daily rainfall from NOAA's GHCN-Daily, by station id, region or preset."


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("ids", nargs="*", metavar="ID", help="station ids, such as ASN00040020")
    add(
        "--region",
        nargs=4,
        type=float,
        metavar=("WEST", "SOUTH", "EAST", "NORTH"),
        help="the stations in this box, in degrees",
    )
    add("--preset", metavar="NAME", help="east-australia: 39 gauges, April–September 1972–2016")
    add("--years", metavar="1972-2016", help="years to keep")
    add("--months", metavar="4-9", help="months to keep")
    add("--limit", type=int, metavar="N", help="most stations from a region (default 100)")
    add("--out", required=True, type=Path, metavar="DIR", help="folder to write the tables in")
    add("--base-url", metavar="URL", help="a mirror to use instead of NOAA (or MAXMIX_GHCN_URL)")
    add("--json", action="store_true", help="print one JSON object")


def run(args: Namespace) -> None:
    from maxmix_core.cli.output import emit, progress
    from maxmix_core.output.exports import csv_bytes
    from maxmix_core.readers.download import ghcn_daily
    from maxmix_core.readers.download.request import download_ghcn
    from maxmix_core.support.wording import counted

    series, stations, readme = (args.out / n for n in ("series.csv", "stations.csv", "README.txt"))
    ours = readme.exists() and readme.read_bytes().startswith(ghcn_daily.CREDIT.encode())
    if not ours and (taken := [path for path in (series, stations, readme) if path.exists()]):
        raise InputError(f"{taken[0]} exists and is not from a download. Choose another --out.")
    where = {
        "region": args.region,
        "preset": args.preset,
        "limit": args.limit,
        "base_url": args.base_url,
    }
    years, months = parse_years(args.years), parse_months(args.months)
    network = download_ghcn(args.ids, years=years, months=months, progress=progress, **where)

    args.out.mkdir(parents=True, exist_ok=True)
    readme.write_text("\n".join([ghcn_daily.CREDIT, *network.notes, ""]), encoding="utf-8")
    series.write_bytes(csv_bytes(network.series.reset_index()))
    stations.write_bytes(csv_bytes(network.stations.rename_axis("id").reset_index()))
    payload = {
        "stations": network.to_frame(),
        "files": [str(series), str(stations)],
        "credit": ghcn_daily.CREDIT,
    }
    summary = f"{counted(len(network.ids), 'gauge')} × {network.counted_rows}, in mm"
    emit(args, payload, f"Wrote {summary}, to {args.out}.\n{ghcn_daily.CREDIT}", network.notes)
