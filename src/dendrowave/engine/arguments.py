"""Check and complete the arguments that `reproduce` and `prune` pass on to Snakemake."""

import io
import json
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

from snakemake.cli import parse_args, parse_config
from snakemake.settings.types import ConfigSettings
from snakemake_interface_common.exceptions import WorkflowError
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

from dendrowave.planning import paths
from dendrowave.planning.config.loading import check_file
from dendrowave.support.installation import ROOT


def parse_arguments(arguments: list[str], is_quick: bool) -> tuple[list[str], Namespace]:
    """Return the complete arguments for running our Snakefile, and Snakemake's parsed options."""
    arguments, printed = ["--snakefile", str(ROOT / "Snakefile"), *arguments], io.StringIO()
    try:
        with redirect_stderr(printed):  # hides "Using profile ...", and captures any error
            _, options = parse_args(arguments)
    except WorkflowError as error:
        raise ValueError(error) from None
    except SystemExit as stop:
        if not stop.code:
            raise
        problem = printed.getvalue().strip().rpartition("error: ")[2]
        raise ValueError(_missing_plugin_advice(problem) or problem) from None
    repeated = _merged_config_flags(arguments)
    options.configfile = repeated.configfile or list(options.configfile or ())
    options.config = repeated.config or options.config
    for word in (*options.targets, *(options.config or ())):
        if word.endswith((".yaml", ".yml")) and "=" not in word and word != paths.CONFIG:
            raise ValueError(f"to run a config, write --configfile {word}")
    for file in options.configfile:
        _check_config_file(file, is_only_file=len(options.configfile) == 1)
    if is_quick:
        options.configfile.insert(0, ROOT / "config/quick.yaml")
    if options.configfile:
        arguments = with_flags(arguments, ["--configfile", *map(str, options.configfile)])
    if options.config:
        options.config = [_expand_dotted_key(setting) for setting in options.config]
        arguments = with_flags(arguments, ["--config", *options.config])
    return arguments, options


def with_flags(arguments: list[str], flags: list[str]) -> list[str]:
    """Add flags at the end, but before any `--`. They override earlier flags of the same name."""
    end = arguments.index("--") if "--" in arguments else len(arguments)
    return [*arguments[:end], *flags, *arguments[end:]]


def given_config(options: Namespace) -> Any:
    """The config that --configfile and --config give, merged as Snakemake merges them."""
    files = list(options.configfile or ())
    return ConfigSettings(config=parse_config(options.config), configfiles=files).overwrite_config


def working_folder(options: Namespace) -> Path:
    return Path(options.directory or ".")


def _merged_config_flags(arguments: list[str]) -> Namespace:
    """The values of every --configfile and every --config, in order.

    Snakemake keeps only the last of each flag. Losing a file that says `paper: false` would start
    the whole paper.
    """
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", type=Path)
    parser.add_argument("--config", "-C", nargs="*", action="extend")
    return parser.parse_known_args(arguments)[0]


def _check_config_file(file: Path, is_only_file: bool) -> None:
    """--configfile takes all the words up to the next flag, so a bad file may be a target."""
    try:
        check_file(file)
    except ValueError as error:
        is_named_like_config = Path(file).suffix in (".yaml", ".yml", ".json")
        if is_only_file or (is_named_like_config and str(file) != paths.CONFIG):
            raise
        advice = f"If {file} is a target, put -- before it: --configfile FILE -- {file}"
        raise ValueError(f"{error}. {advice}") from None


def _missing_plugin_advice(problem: str) -> str:
    """If the parser's error is about a plugin that is not installed, say how to install it."""
    for name in ("slurm", "cluster-generic"):
        is_named = f"--{name}-" in problem or f"invalid choice: '{name}'" in problem
        if is_named and not ExecutorPluginRegistry().is_installed(name):
            remedy = f"`pip install snakemake-executor-plugin-{name}`"
            return f"this needs dendrowave's extra `cluster`; install that, or run {remedy}"
    return ""


def _expand_dotted_key(setting: str) -> str:
    """Turn a.b=1 into a={b: 1}, the only form that Snakemake reads."""
    path, equals, value = setting.partition("=")
    if not equals:
        raise ValueError(f"--config takes KEY=VALUE, not {setting}; put a target after --")
    key, *inner = path.split(".")
    if inner and not value.lstrip().startswith(("[", "{", '"', "'")):
        value = json.dumps(value)
    for name in reversed(inner):
        value = f"{{{json.dumps(name)}: {value}}}"
    return f"{key}={value}"
