"""Snakemake's arguments, as `reproduce` and `prune` take them."""

import io
import json
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stderr
from pathlib import Path

from snakemake.cli import parse_args

from dendrowave.planning import paths
from dendrowave.planning.config.loading import check_file


def parsed(arguments: list[str], is_quick: bool) -> tuple[ArgumentParser, Namespace]:
    said = io.StringIO()
    try:
        with redirect_stderr(said):  # it names the profiles, which is no news
            parser, options = parse_args(["--snakefile", str(paths.ROOT / "Snakefile"), *arguments])
    except SystemExit as stop:
        if not stop.code:
            raise
        raise ValueError(said.getvalue().strip().rpartition("error: ")[2]) from None
    for word in (*options.targets, *(options.config or ())):
        if word.endswith((".yaml", ".yml")) and "=" not in word and word != paths.CONFIG:
            raise ValueError(f"to run a config, write --configfile {word}")
    for file in options.configfile or ():
        check_file(file)
    if is_quick:
        options.configfile = [paths.ROOT / "config/quick.yaml", *(options.configfile or ())]
    options.config = options.config and [_nested(setting) for setting in options.config]
    return parser, options


def working_folder(options: Namespace) -> Path:
    return Path(options.directory or ".")


def is_locked(options: Namespace) -> bool:
    return any((working_folder(options) / ".snakemake/locks").glob("*"))


def _nested(setting: str) -> str:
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
