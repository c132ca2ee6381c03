"""`maxmix backtest`: fit on a quarter of the years, and predict rarer events in the rest."""

from argparse import ArgumentParser, Namespace

from maxmix_core.cli.arguments import add_pooled_arguments, pooled_settings
from maxmix_core.cli.inputs import add_input_arguments, load_analysis

NAME = "backtest"
HELP = "Fit on a quarter of the years, and predict rarer events in the rest."


def configure(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_pooled_arguments(parser)
    parser.add_argument(
        "--quarter", type=int, metavar="1", help="which of every four years is fitted, 1 to 4"
    )


def run(args: Namespace) -> None:
    from maxmix_core.cli.output import emit, table_text
    from maxmix_core.topics.backtest.words import describe_backtest

    analysis = load_analysis(args, backtest_quarter=args.quarter, **pooled_settings(args))
    result = analysis.backtest()
    table = result.to_frame()
    payload = {
        "levels": result.levels,
        "return_periods": table.return_period.tolist(),
        "observed": result.observed,
        "low": result.low,
        "high": result.high,
        "predicted": result.predicted,
        "a": result.fit.a,
        "pairs": len(result.pairs),
    }
    shown = table_text(table.assign(level=table.level.map("{:g}".format)))
    emit(args, payload, f"{describe_backtest(result)}\n{shown}", (*analysis.notes, *result.notes))
