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
    from maxmix_core.topics.backtest.words import (
        backtest_warnings,
        describe_backtest,
        describe_verdict,
    )

    analysis = load_analysis(args, backtest_quarter=args.quarter, **pooled_settings(args))
    result, verdict = analysis.backtest(), analysis.backtest_verdict()
    table = result.to_frame()
    payload = {
        "levels": result.levels,
        "return_periods": table.return_period.tolist(),
        "aep": table.aep.tolist(),
        "observed": result.observed,
        "low": result.low,
        "high": result.high,
        "predicted": result.predicted,
        "a": result.fit.a,
        "pairs": len(result.pairs),
        "runs": verdict and verdict.leaning,
        "quarters": verdict and verdict.table,
    }
    shown = table_text(table.assign(level=table.level.map("{:g}".format)))
    notes = (*analysis.notes, *result.notes)
    # In the text the verdict comes first, so it is a note only in JSON.
    notes += backtest_warnings(verdict) if args.json else ()
    text = f"{describe_verdict(verdict)} {describe_backtest(result)}".strip()
    emit(args, payload, f"{text}\n{shown}", notes)
