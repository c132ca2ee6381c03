"""`maxmix catchment`: how often many gauges are hit at once, and how hard."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from maxmix_core.cli.arguments import names
from maxmix_core.cli.inputs import add_input_arguments, analysis_of, load_inputs
from maxmix_core.data.errors import InputError

NAME = "catchment"
HELP = "How often at least k gauges of an area are hit at once, its areal depth, and event sets."

_NEEDS = {
    "polygon": "boundary",
    "boundary_epsg": "boundary",
    "event_years": "events",
    "event_level": "events",
}
_SHOWN_AREAL = (
    "return_period",
    "depth",
    "depth_low",
    "depth_high",
    "factor",
    "factor_low",
    "factor_high",
)


def configure(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    group = parser.add_argument_group("the area (default: the ten closest gauges)")
    add = group.add_mutually_exclusive_group().add_argument
    add("--gauges", type=names, metavar="ID,ID", help="they count equally")
    add("--boundary", metavar="FILE", help="GeoJSON, GeoPackage, zipped shapefile or KML")
    add = group.add_argument
    add("--polygon", metavar="NAME", help="its name or number, where the file has several")
    add("--boundary-epsg", type=int, metavar="CODE", help="the boundary's coordinate system")
    group = parser.add_argument_group("the event")
    add = group.add_mutually_exclusive_group().add_argument
    add("--return-period", type=float, metavar="T", help="of each gauge's amount (default 10)")
    add("--level", type=float, metavar="Q", help="the same as a quantile level, such as 0.99")
    add = group.add_argument
    add("--k", type=int, help="the number of gauges in the headline (default: half)")
    add("--a", type=float, help="the mixing coefficient (default: the fitted one)")
    add("--seed", type=int, help="of the simulation (default 0)")
    add = parser.add_argument_group("a simulated event set").add_argument
    add("--events", metavar="FILE", help="write it to this .csv or .parquet file")
    add("--event-years", type=int, metavar="N", help="default 1000")
    add("--event-level", type=float, metavar="Q", help="that some gauge exceeds (default 0.99)")


def run(args: Namespace) -> None:
    from maxmix_core.cli.output import emit
    from maxmix_core.topics.catchment import words
    from maxmix_core.topics.catchment.event_files import EVENT_FORMATS

    for flag, needed in _NEEDS.items():
        if getattr(args, flag) is not None and getattr(args, needed) is None:
            raise InputError(
                f"--{flag.replace('_', '-')} needs --{needed}. Add it, or leave this out."
            )
    out = None if args.events is None else _event_path(args, list(EVENT_FORMATS))
    flags = _settings(args)
    data, settings = load_inputs(args, None, **flags)
    if args.gauges is not None:
        settings["catchment_boundary"] = None
    if args.k is None and (args.gauges is not None or args.boundary):
        settings["catchment_k"] = None  # a saved one was for another area
    analysis = analysis_of(data, settings, flags)
    analysis.network.positions(args.gauges or ())
    risk = analysis.catchment()

    payload: dict[str, Any] = {
        "gauges": risk.weights.reset_index(),
        "area": risk.area.size,
        "level": risk.q,
        "return_period": risk.return_period,
        "k": risk.k,
        "a": risk.a,
        "rejected": risk.rejected,
        "unit": risk.network.unit,
        "at_least": risk.at_least,
        "areal": risk.areal,
        "check": risk.check,
        "files": [],
    }
    lines = [
        words.describe_area(risk.network, risk.area),
        words.describe_catchment(risk),
        words.describe_rivals(risk),
        _text(risk.at_least.loc[:, :"expected_count"]),
    ]
    if len(risk.areal):
        lines += [words.describe_depth(risk), _text(risk.areal[list(_SHOWN_AREAL)])]
    lines += [words.catchment_assumptions(risk), words.describe_check(risk)]
    notes = (*analysis.notes, *risk.notes)
    if out:
        events = analysis.event_set()
        out.write_bytes(EVENT_FORMATS[out.suffix.lower()](events))
        payload["files"], notes = [str(out)], (*notes, *events.notes)
        lines.append(f"Wrote {out}: {words.describe_events(events)}")
    emit(args, payload, "\n".join(lines), notes)


def _settings(args: Namespace) -> dict[str, Any]:
    from maxmix_core.prediction.catchment.boundary_files import read_boundary

    flags = ("gauges", "return_period", "k", "a", "seed", "event_years", "event_level")
    chosen = {flag: getattr(args, flag) for flag in flags} | {"q": args.level}
    chosen["event"] = next(
        (size for size in ("q", "return_period") if chosen[size] is not None), None
    )
    if args.boundary is not None:
        boundary = read_boundary(args.boundary, args.polygon, epsg=args.boundary_epsg)
        chosen["boundary"] = boundary.to_geojson()
    return {f"catchment_{name}": value for name, value in chosen.items()}


def _event_path(args: Namespace, suffixes: list[str]) -> Path:
    path = Path(args.events)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"Cannot write {path}: its name must end in {' or '.join(suffixes)}.")
    inputs = [Path(name).resolve() for name in (*args.files, args.stations) if name]
    # In a folder of data it would be read as a record next time, or replace one.
    if not path.parent.is_dir() or any(path.resolve().is_relative_to(each) for each in inputs):
        raise InputError(f"Cannot write {path}: its folder is missing, or it is among the inputs.")
    return path


def _text(table: Any) -> str:
    return table.to_string(index=False, na_rep="–", float_format="{:.4g}".format)
