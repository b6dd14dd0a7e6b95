"""The `dendrowave` command."""

import argparse
import sys
from importlib import import_module
from pathlib import Path

from dendrowave.support.messages import EXPECTED_ERRORS, plain_warnings
from dendrowave.support.version import __version__

_REPRODUCE = """Run the workflow, writing under ./results, and end with results/report.html.
Without arguments it rebuilds the whole paper on all cores."""
_SNAKEMAKE = """Every other argument goes to Snakemake, such as:
  --configfile FILE   your own experiments, or changes to the paper's
  --config seed=1     one key
  --cores N           fewer cores
  --directory DIR     another working folder
  --profile DIR       a cluster
  --dry-run           only list the jobs
  --unlock            clear the lock that a killed run left"""


def main(arguments: list[str] | None = None) -> int:
    parser = _parser()
    options, rest = parser.parse_known_args(arguments)
    options.snakemake_arguments = rest
    if rest and options.command != "reproduce":
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    try:
        with plain_warnings():
            command = import_module(f"dendrowave.commands.{options.command}")
            return int(command.run(options))
    except EXPECTED_ERRORS as error:
        print(f"dendrowave: {error}", file=sys.stderr)
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dendrowave",
        description="Dendritic trees as excitable media, after Gollo, Kinouchi & Copelli (2012).",
    )
    parser.add_argument("--version", action="version", version=f"dendrowave {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    reproduce = commands.add_parser(
        "reproduce",
        help="run the workflow in this folder",
        description=_REPRODUCE,
        epilog=_SNAKEMAKE,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    reproduce.add_argument("--quick", action="store_true", help="every figure, on small trees")

    init = commands.add_parser("init", help="copy out the configs, examples and cluster profiles")
    init.add_argument("folder", nargs="?", type=Path, default=Path(), help="default: this folder")

    fit = commands.add_parser("fit", help="fit a theory to measured responses")
    fit.add_argument("table", type=Path, metavar="TABLE", help="a CSV or TSV file")
    fit.add_argument("--stimulus", metavar="COL", help="needless with two numeric columns")
    fit.add_argument("--response", metavar="COL", help="likewise")
    fit.add_argument(
        "--group", metavar="COL", action="append", default=[], help="fit each value apart"
    )
    fit.add_argument(
        "--out", metavar="DIR", type=Path, help="save parameters, residuals and a plot"
    )
    fit.add_argument(
        "--G", type=float, nargs="+", help="a size, or sizes to search (default: 1 to 20)"
    )
    fit.add_argument("--method", default="ew", help="ew (default), 1s, 2s, pair or pair_cause")
    return parser
