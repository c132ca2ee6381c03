"""The entry point: parse the command line and turn bad input into exit code 2."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from maxmix_core import __version__
from maxmix_core.cli import dashboard
from maxmix_core.data.errors import InputError
from maxmix_core.topics import modules


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="maxmix",
        description="Joint extremes at rain gauges. With no command, opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"maxmix {__version__}")
    dashboard.configure(parser)
    parser.set_defaults(run=dashboard.run)
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in modules("command"):
        # Abbreviated flags would break as soon as a later release added a similar one.
        subparser = subparsers.add_parser(
            command.NAME,
            help=command.HELP,
            description=command.HELP,
            allow_abbrev=False,
        )
        command.configure(subparser)
        subparser.set_defaults(run=command.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # Redirected output on Windows defaults to a code page without χ or θ.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    args = build_parser().parse_args(argv)
    try:
        args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        print(f"maxmix: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
