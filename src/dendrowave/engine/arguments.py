"""Check and complete the arguments that `reproduce` and `prune` pass on to Snakemake."""

import io
import json
from argparse import Namespace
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
    for word in (*options.targets, *(options.config or ())):
        if word.endswith((".yaml", ".yml")) and "=" not in word and word != paths.CONFIG:
            raise ValueError(f"to run a config, write --configfile {word}")
    for file in options.configfile or ():
        check_file(file)
    if is_quick:
        options.configfile = [ROOT / "config/quick.yaml", *(options.configfile or ())]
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
