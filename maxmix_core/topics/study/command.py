"""`maxmix study`: the paper's simulation study, at any size."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from maxmix_core.cli.arguments import add_simulation_arguments, chosen_preset, numbers

NAME = "study"
HELP = "Run a simulation study of both methods. Run it again to resume after an interruption."


def configure(parser: ArgumentParser) -> None:
    add_simulation_arguments(parser)
    add = parser.add_argument
    add("--a", type=numbers, default=(0, 0.25, 0.5, 0.75, 1), metavar="0,0.5,1", help="true values")
    add("--datasets", type=int, default=100, metavar="N", help="for each a (default 100)")
    add("--no-intervals", action="store_true", help="skip the pooled intervals, which is faster")
    add("--workers", type=int, metavar="N", help="local processes (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="use this Dask cluster instead")


def run(args: Namespace) -> None:
    from maxmix_core.cli.output import emit, progress, table_text
    from maxmix_core.study.design import StudyDesign
    from maxmix_core.study.runner import TrialFolder, run_study, worker_pool
    from maxmix_core.topics.study.files import study_files

    preset, folder = chosen_preset(args), Path(args.out)
    design = StudyDesign(
        preset.x,
        preset.y,
        preset.extent,
        a_values=args.a,
        datasets=args.datasets,
        sites=args.sites,
        replicates=args.replicates,
        dry_share=args.dry_share,
        gap_share=args.gap_share,
        intervals=not args.no_intervals,
        seed=args.seed,
    )
    design.network(design.a_values[0], 0)  # bad settings fail here, before the folder is claimed
    finished = TrialFolder(folder, design)
    resumed = sum(task in finished for task in design.tasks)
    with worker_pool(args.workers, args.scheduler) as executor:
        study = run_study(design, finished, executor=executor, progress=progress)
    for name, content in study_files(study).items():
        (folder / name).write_bytes(content)
    summary = study.to_frame()
    kept = f" {resumed} data sets were already there." if resumed else ""
    text = f"{table_text(summary)}\nSimulated data. Tables and figures are in {folder}.{kept}"
    emit(
        args,
        {"design": design.to_dict(), "summary": summary, "resumed": resumed},
        text,
        study.notes,
    )
