"""`maxmix chi`: χ and χ̄ of every pair, and whether direction matters."""

from argparse import ArgumentParser, Namespace

from maxmix_core.cli.inputs import add_input_arguments, load_network

HELP = "Estimate χ and χ̄ for every pair of gauges, and test whether direction matters."

_PAIRS_SHOWN = 15


def configure(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("--threshold", type=float, default=0.97, help="quantile (default 0.97)")


def run(args: Namespace) -> None:
    from maxmix_core.cli.output import emit, progress, table_text
    from maxmix_core.estimation.direction import compare_directions
    from maxmix_core.report.findings import describe_dependence

    directions = compare_directions(load_network(args), args.threshold, progress=progress)
    network, pairs = directions.pairs.network, directions.pairs.to_frame()
    payload = {
        "threshold": args.threshold,
        "distance_unit": network.distance_unit,
        "direction_p_value": directions.p_value,
        "pairs": pairs,
    }
    lines = [
        describe_dependence(directions),
        f"The closest of {len(pairs):,} pairs (--json gives all):",
        table_text(pairs.nsmallest(_PAIRS_SHOWN, "distance").drop(columns="joint_exceedances")),
    ]
    emit(args, payload, "\n".join(lines), directions.notes)
