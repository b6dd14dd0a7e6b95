"""The `dendrowave` command."""

import argparse
import atexit
import gc
import io
import re
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from dendrowave.analysis.fitting.arguments import DEFAULT_METHOD, NUMBERS
from dendrowave.commands.animate_flags import add_animate
from dendrowave.support.messages import EXPECTED_ERRORS, plain_warnings
from dendrowave.support.version import __version__

_REPRODUCE = """Run the workflow, writing under ./results, and end with results/index.html.
Without arguments it rebuilds the whole paper on all cores."""
_SNAKEMAKE = """Every other argument goes to Snakemake, such as:
  --configfile FILE   your own experiments, or changes to the paper's; several are merged in order
  --config seed=1     one key, or a.b=1 for one within another; these override the files
  --cores N           fewer cores
  --directory DIR     another working folder
  --profile DIR       a cluster
  --dry-run           only list the jobs
  --unlock            clear the lock that a killed run left
  -- TARGET           only that file or rule"""
_PRUNE = """List the files of results/raw that a config does not use: that of the last run, or the
one given as to `reproduce`. Nothing is removed without --delete."""


def main(arguments: list[str] | None = None) -> int:
    # Collect garbage rarely, and not at exit. It would take a quarter of a short command's time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    parser = _parser()
    # If the console cannot encode a character, such as λ, print an escape for it and go on.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    words = sys.argv[1:] if arguments is None else arguments
    # argparse would take values like -log10 and -1e-3 for flags, so join them to their flag by =.
    signed = "(^|\0)(--scale|--baseline|--amplitude|--a)\0-"
    words = re.sub(signed, r"\1\2=-", "\0".join(words)).split("\0") if words else []
    # argparse would drop the -- before a target, so pass it and what follows on without parsing.
    split = words.index("--") if "--" in words and words[0] == "reproduce" else len(words)
    options, rest = parser.parse_known_args(words[:split])
    options.snakemake_arguments = rest + words[split:]
    if rest and options.command not in ("reproduce", "prune", "findings"):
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
    reproduce.add_argument("--verbose", action="store_true", help="show Snakemake's own output")

    prune = commands.add_parser(
        "prune", help="list or delete unused raw results", description=_PRUNE, allow_abbrev=False
    )
    prune.add_argument("--quick", action="store_true", help="keep those of the quick run")
    prune.add_argument("--delete", action="store_true", help="remove what is listed")

    findings = commands.add_parser(
        "findings",
        help="remake the tables and verdicts of our own findings, under ./findings",
        epilog="Every other argument goes to Snakemake, as in `reproduce`.",
        allow_abbrev=False,
    )
    findings.add_argument(
        "--cells", type=Path, metavar="FOLDER", help="look for the cells and tables here first"
    )
    findings.add_argument("--offline", action="store_true", help="download nothing")
    findings.add_argument(
        "--studies", type=Path, metavar="FILE", help="in place of config/findings.yaml"
    )
    findings.add_argument("--directory", type=Path, default=Path(), help="where results/ lies")
    findings.add_argument("--verbose", action="store_true", help="show Snakemake's own output")

    verify = commands.add_parser("verify", help="compare a run of the paper with the published one")
    verify.add_argument("--directory", type=Path, default=Path(), help="where results/ lies")

    init = commands.add_parser("init", help="copy out the configs, examples and cluster profiles")
    init.add_argument("folder", nargs="?", type=Path, default=Path(), help="default: this folder")

    fit = commands.add_parser("fit", help="fit the model to measured responses")
    fit.add_argument("table", type=Path, metavar="TABLE", help="a CSV, TSV or Excel file")
    fit.add_argument("--stimulus", metavar="COL", help="needless with two numeric columns")
    repeated: dict[str, Any] = {"metavar": "COL", "action": "append"}
    fit.add_argument("--response", **repeated, help="likewise; repeat it for replicates")
    fit.add_argument("--error", **repeated, help="the errors of each response, as weights")
    fit.add_argument("--sheet", help="a workbook's sheet, by name or number")
    fit.add_argument("--scale", help="of the stimulus column: linear, log10, -log10 or dB")
    fit.add_argument("--group", **repeated, default=[], help="each value in it is a curve")
    fit.add_argument(
        "--shared",
        metavar="NAME",
        nargs="*",
        action="extend",
        help="fit the groups together, sharing the tree and any of p_lambda, h_scale, amplitude "
        "and baseline; the first group is the control",
    )
    fit.add_argument(
        "--out", metavar="DIR", type=Path, help="save parameters, residuals and a plot"
    )
    fit.add_argument(
        "--G", type=float, nargs="+", help="a size, or sizes to search (default: 1 to 20)"
    )
    fit.add_argument(
        "--tree", metavar="CELL", type=Path, help="an SWC or ASC file, in place of --G"
    )
    number: dict[str, Any] = {"metavar": "X", "type": float}
    fit.add_argument("--site-length", "--site_length", **number, help="cut it into sites this long")
    methods = f"{DEFAULT_METHOD} (default), simulation, ew, 1s, 2s, pair or pair_cause"
    fit.add_argument("--method", default=DEFAULT_METHOD, help=methods)
    for name, (default, _, meaning, *_) in NUMBERS.items():
        spellings = dict.fromkeys([f"--{name.replace('_', '-')}", f"--{name}"])
        meaning += " (default: fitted)" if default is None else f" (default: {default:g})"
        fit.add_argument(*spellings, **number, default=default, help=meaning)
    add_animate(commands)
    return parser
