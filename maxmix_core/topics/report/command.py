"""`maxmix report`: the whole analysis as files to take away."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from maxmix_core.cli.arguments import add_geometry_arguments, names
from maxmix_core.cli.inputs import add_input_arguments, analysis_of, load_inputs
from maxmix_core.data.errors import InputError

NAME = "report"
HELP = "Write the whole analysis as one HTML file."


def configure(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add = parser.add_argument
    add("--out", required=True, metavar="FILE.html", help="the report")
    add("--tables", metavar="FILE.zip", help="also write every result table")
    add("--geojson", metavar="FILE.geojson", help="also write the stations with their errors")
    add("--save", metavar="FILE.maxmix", help="also save the analysis, for the dashboard")
    add("--hold-out", type=names, metavar="ID,ID", help="default: three gauges")
    add("--lowest-level", type=float, metavar="LEVEL", help="of the pooled fit")
    add("--models", type=names, metavar="NAME,NAME", help="also compare these parametric models")
    add("--cross-validate", action="store_true", help="even on a large network, where it is slow")
    add_geometry_arguments(add)


def run(args: Namespace) -> None:
    from maxmix_core.cli.output import emit
    from maxmix_core.report.saved import analysis_bytes
    from maxmix_core.report.writing import write_files

    paths = {
        flag: Path(name)
        for flag in ("out", "tables", "geojson", "save")
        if (name := getattr(args, flag))
    }
    inputs = {Path(name).resolve() for name in [*args.files, args.stations] if name}
    for path in paths.values():
        if not path.parent.is_dir() or path.resolve() in inputs:
            raise InputError(
                f"Cannot write {path}: its folder is missing, or it is one of the inputs."
            )
    flags = {
        "held_out": args.hold_out,
        "lowest_level": args.lowest_level,
        "anisotropy": args.anisotropy,
        "elevation": args.elevation,
        "models": args.models,
        "cross_validate": args.cross_validate or None,
    }
    loaded, chosen = load_inputs(args, None, **flags)
    analysis = analysis_of(loaded, chosen, flags)
    results = write_files(analysis, args.out, args.tables, args.geojson)
    if args.save:
        paths["save"].write_bytes(analysis_bytes(analysis, chosen))
    found, files = results.findings(), [str(path) for path in paths.values()]
    text = "\n".join(
        [*(f"{title}: {finding}" for title, finding in found.items()), f"Wrote {', '.join(files)}."]
    )
    emit(args, {"findings": found, "files": files}, text, results.notes)
