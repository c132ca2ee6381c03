"""`maxmix simulate`: a network with a known a."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from maxmix_core.cli.arguments import add_simulation_arguments, chosen_preset
from maxmix_core.data.errors import InputError

NAME = "simulate"
HELP = "Simulate a network, and write series.csv, stations.csv and truth.json."


def configure(parser: ArgumentParser) -> None:
    add_simulation_arguments(parser)
    parser.add_argument("--a", type=float, help="the mixing coefficient (default: the preset's)")


def run(args: Namespace) -> None:
    from maxmix_core.cli.output import emit
    from maxmix_core.models.synthetic import simulate_network
    from maxmix_core.output.exports import network_files

    preset, folder = chosen_preset(args), Path(args.out)
    if not (folder / "truth.json").exists() and any(
        (folder / name).exists() for name in ("series.csv", "stations.csv")
    ):
        raise InputError(
            f"{folder} holds data that maxmix did not simulate. Choose another folder."
        )
    model = preset.mixture(args.a)
    network = simulate_network(
        model,
        args.sites,
        args.replicates,
        extent=preset.extent,
        seed=args.seed,
        dry_share=args.dry_share,
        gap_share=args.gap_share,
    )
    folder.mkdir(parents=True, exist_ok=True)
    files = network_files(network)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    text = (
        f"Simulated {args.sites} sites × {network.counted_rows} ({model.describe()}) in {folder}."
    )
    emit(
        args,
        {"model": network.truth, "files": [str(folder / name) for name in files]},
        text,
        network.notes,
    )
